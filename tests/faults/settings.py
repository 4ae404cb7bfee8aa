"""Which homes are run, and for how long."""

import os

from tests.home import MINUTE

SEEDS = range(*map(int, os.environ.get("FAULT_SEEDS", "2:4").split(":")))
DAYS = int(os.environ.get("FAULT_DAYS", "2"))
# A run that was asked for by its seeds does without the detection of blocking calls.
CHOSEN = "FAULT_SEEDS" in os.environ
TRACED = os.environ.get("FAULT_TRACE")

STEP = 5 * MINUTE
HOUR = 60 * MINUTE
# After three tries, a command is repeated every half hour.
RECOVERY = 45 * MINUTE


def is_fault_free(seed):
    return seed % 4 == 3


def is_in_full(seed):
    """Tell whether a home keeps all of Antwatt's entities, and plans of the usual length and fineness."""
    return seed % 25 == 2
