"""An elastic load's rules, restated in whole slots of its window and whole steps of its need."""

from math import ceil, floor

import numpy as np

from .problem import Elastic, Floats, Problem

SLACK = 1e-7
EXTRA_PER_SHORTFALL = 0.1


def whole(amount: float) -> int:
    """Round up, but not for a rounding error."""
    return ceil(amount - SLACK)


class RunRules:
    """Slots are counted from the opening of the window."""

    def __init__(self, load: Elastic, problem: Problem) -> None:
        self.load = load
        self.slots = len(load.window)
        self.first_share = problem.first_share if load.window.start == 0 else 1.0
        self.step_kwh = load.step_kw * problem.slot_minutes / 60
        self.levels = np.arange(load.min_steps, load.max_steps + 1)
        self.spare_steps = min(load.spare_steps, self.slots * load.max_steps)
        self.wanted = load.need_steps + self.spare_steps
        self.min_on = min(max(load.min_on, 1), self.slots + 1)
        self.min_off = max(load.min_off, 1)
        self.running = load.on_for is not None
        self.owed = max(whole(load.min_on - (load.on_for or 0) - self.first_share), 0)
        """The slots that a run must still last after the first."""
        self.owed = min(self.owed, max(self.slots - 1, 0) if self.running else self.min_on)
        self.first_starts = self._first_starts()
        """The slots in which it may first start, if it does not carry on. One past the last means never."""
        # A need that is smaller than the shortest run gets that run, at no charge for taking too much.
        rounds_up = load.need_steps > SLACK and not (load.exact or self.running)
        self._rounded_up = max(self.min_on * load.min_steps - self.wanted, 0) * rounds_up

    def _first_starts(self) -> range:
        load = self.load
        if load.on_for is not None and whole(load.min_on - load.on_for) > 0:
            return range(0)
        rested = 0.0 if self.running else load.off_for
        earliest = 0
        if rested is not None and whole(load.min_off - rested) > 0:
            earliest = max(whole(load.min_off - rested - self.first_share), 0) + 1
        earliest, latest = max(earliest, int(self.running)), self.slots
        if load.max_off is not None:
            latest = max(floor(load.max_off - (rested or 0) - self.first_share + SLACK) + 1, earliest)
        return range(min(earliest, self.slots), min(latest, self.slots) + 1)

    @property
    def is_free(self) -> bool:
        """Whether the load has one level, and may take any set of its slots."""
        load = self.load
        if load.min_steps < load.max_steps or load.max_off is not None or not self.slots:
            return False
        if load.min_on == load.min_off == 0:
            return True
        lasted = load.on_for if self.running else load.off_for
        return self.min_on == self.min_off == self.first_share == 1 and (lasted is None or lasted >= 1)

    @property
    def most_extra(self) -> int:
        """The most steps beyond the need that the rules can force."""
        load = self.load
        runs = 0 if load.max_off is None else self.slots // (load.max_off + self.min_on) + 2
        return max(runs * self.min_on * load.min_steps - floor(self.wanted), 0) + self.min_on * load.min_steps

    def ending_cost(self, left: Floats) -> Floats:
        """Return the price of ending the window with `left` steps not taken, or with more taken than were wanted."""
        load = self.load
        short = np.maximum(left - self.spare_steps - SLACK, 0)
        spare = np.clip(self.spare_steps - left, 0, self.spare_steps)
        extra = np.maximum(np.floor(SLACK - left - self._rounded_up), 0)
        extra *= load.max_steps * max(load.min_on, 1) if load.exact else EXTRA_PER_SHORTFALL
        cost: Floats = ((short + extra) * load.shortfall_cost - spare * load.spare_value) * self.step_kwh
        return cost
