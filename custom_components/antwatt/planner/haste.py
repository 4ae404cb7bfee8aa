"""A schedule that keeps every rule and takes one pass over the slots, for when there is no time to find the best."""

import numpy as np

from .problem import Floats
from .run_rules import SLACK, RunRules, whole


def hasty_steps(rules: RunRules, costs: Floats) -> list[int]:
    """Return an elastic load's levels: it runs in its cheapest slots where its rules allow, and wherever they ask."""
    load, left = rules.load, rules.load.need_steps
    is_cheap = np.zeros(rules.slots, bool)
    is_cheap[costs.argsort(kind="stable")[: whole(left / load.max_steps)]] = True
    steps_ahead = ((is_cheap.sum() - is_cheap.cumsum()) * load.max_steps + SLACK).tolist()
    steps, is_on, starts = [0] * rules.slots, rules.running, rules.first_starts
    owed, last_start = 0 if starts else rules.owed + 1, rules.slots - rules.min_on
    for slot, ahead in enumerate(steps_ahead):
        # What the rules kept from a cheap slot is made up for at once.
        wants = left > (SLACK if slot == last_start and not is_on else ahead)
        if is_on:
            goes_on = slot == 0 or owed > 0 or wants or _must_go_on(rules, slot)
            if not goes_on:
                is_on, starts = False, range(slot + rules.min_off, slot + (load.max_off or rules.slots) + 1)
        elif slot in starts and slot <= last_start:
            has_rested_enough = starts[-1] < rules.slots and slot == min(starts[-1], last_start)
            owed = rules.min_on if slot else rules.owed + 1
            is_on = (wants or has_rested_enough) and slot + owed <= rules.slots
        if is_on:
            owed = max(owed - 1, 0)
            steps[slot] = min(max(whole(left) - owed * load.min_steps, load.min_steps), load.max_steps)
            left -= steps[slot] * (1 if slot else rules.first_share)
    return steps


def _must_go_on(rules: RunRules, slot: int) -> bool:
    """Tell whether a rest from here on would be too long, with no room for another run."""
    longest = rules.load.max_off
    return longest is not None and slot + longest < rules.slots < slot + rules.min_off + rules.min_on
