"""How a need is judged."""

from datetime import UTC, datetime

import pytest

from tests.faults.faults import Fault
from tests.faults.promise import Need
from tests.home import MINUTE

DEADLINE = datetime(2027, 1, 12, 7, tzinfo=UTC)


def before(minutes):
    return DEADLINE - minutes * MINUTE


@pytest.mark.parametrize(
    ("short", "warned", "fault_from", "down_from", "outcome"),
    [
        (5, None, None, None, "met"),
        (6, None, None, None, "silent"),
        (60, 5, None, None, "told"),
        (60, 0, None, None, "silent"),
        (20, None, 20, None, "too late to tell"),
        (20, None, 25, None, "silent"),
        (60, None, 20, None, "silent"),
        (60, None, 70, 60, "too late to tell"),
        (60, None, 90, 60, "silent"),
    ],
)
def test_silence_is_excused_only_by_a_fault_that_came_too_late(short, warned, fault_from, down_from, outcome):
    need = Need(before(600), DEADLINE)
    if warned is not None:
        need.warn(before(warned))
    faults = [Fault("is asleep", before(fault_from), DEADLINE)] if fault_from else []
    outages = [Fault("crash", before(down_from), DEADLINE)] if down_from else []

    assert need.outcome(short * MINUTE, faults, outages) == outcome
