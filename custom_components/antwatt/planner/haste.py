"""Schedules that keep every rule and take one pass over the slots, for when there is no time to find the best."""

import numpy as np

from .placement import Placement
from .problem import Floats, Ints, Problem, Thermal
from .run_rules import SLACK, RunRules, whole
from .thermal import CELLS, ThermalPlacer
from .view import View

SUMS_PER_CELL = 10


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


class LazyThermalPlacer(ThermalPlacer):
    """Lays its grid only when it is first placed with care, as that is most of its time and memory."""

    is_cheap = False

    def __init__(self, load: Thermal, problem: Problem) -> None:
        super().__init__(load, problem)
        self.work, self._has_grid = SUMS_PER_CELL * CELLS * self._rise.size, False

    def _lay_grid(self) -> None:
        """Wait."""

    def place(self, view: View) -> Placement:
        """Return the best levels for each ant."""
        if not self._has_grid:
            super()._lay_grid()
            self._has_grid = True
        return super().place(view)

    def place_quickly(self, view: View) -> Placement:
        """Return the levels of a plain thermostat, which runs only to stay in its band."""
        steps = np.tile(self._thermostat(), (view.ants, 1))
        kw = self.powers(steps)[self.load.id]
        return Placement(steps, kw, kw, np.full(view.ants, self._penalties(self.temperatures(steps[0])).sum()))

    def _thermostat(self) -> Ints:
        load, runs = self.load, []
        now = load.initial_c
        slots = np.stack([self._kept, self._rise[:, 0], self._rise[:, -1], load.min_c, load.max_c], axis=1)
        for kept, resting, running, low, high in slots.tolist():
            now = now * kept + resting
            runs.append(now < low if running > resting else now > high)
            now += (running - resting) * runs[-1]
        return np.where(runs, load.max_steps, 0)
