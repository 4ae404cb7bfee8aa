"""The dynamic programme behind an elastic load: the least cost from each slot, run state and need left."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .problem import Floats
from .run_rules import RunRules


def table_cells(rules: RunRules, steps: int) -> int:
    """Return how many numbers one row of a table holds."""
    return (rules.slots + 1) * (rules.min_on + 3) * (rules.load.max_steps + rules.most_extra + steps + 1)


class RunTable:
    """Covers the window from its second slot. Each row is one search; cell `done + n` has n steps left."""

    def __init__(self, rules: RunRules, energy: Floats, power: Floats, surplus: Floats, steps: int) -> None:
        """Take costs by ant, level and slot. An ant has a row for each `surplus`: a last step's unneeded part."""
        self.rules, self.ants = rules, len(energy)
        energy, power = np.tile(energy, (len(surplus), 1, 1)), np.tile(power, (len(surplus), 1, 1))
        surplus = surplus.repeat(self.ants)
        self.done = rules.load.max_steps + rules.most_extra
        self._costs = np.ascontiguousarray((energy + power).transpose(2, 0, 1))
        shape = len(energy), self.done + steps + 1
        ending = rules.ending_cost(np.arange(shape[1]) - self.done - surplus[:, None])
        ending[:, : rules.load.max_steps] = np.inf
        self.running = np.empty((rules.slots + 1, rules.min_on + 1, *shape))
        """By slot, and by the slots that the run must still last."""
        self.starting, self.stopping = np.empty((2, rules.slots + 1, *shape))
        self.running[..., : rules.load.max_steps] = self.running[-1] = np.inf
        self.running[-1, 0] = self.starting[-1] = self.stopping[-1] = ending
        self._finishes = 0 if rules.load.exact else min(rules.load.max_steps, steps)
        if self._finishes:
            self._price_finishes(energy, power, surplus)
        self._fill()

    def _price_finishes(self, energy: Floats, power: Floats, surplus: Floats) -> None:
        """Price a last slot in which the load stops as soon as it has had enough."""
        left = np.arange(1, self._finishes + 1) - surplus[:, None]
        share = (left[:, None, :] / self.rules.levels[:, None])[:, :, None]
        costs = np.where(share <= 1, energy[..., None] * share + power[..., None], np.inf)
        self._finish_level = costs.argmin(axis=1)
        self._finish = np.ascontiguousarray(costs.min(axis=1).transpose(1, 0, 2))

    def _fill(self) -> None:
        rules, load = self.rules, self.rules.load
        running, starting, stopping = self.running, self.starting, self.stopping
        guard, count = load.max_steps, len(rules.levels)
        # By slot, level from the highest down, slots owed, row and cell: where that level leads.
        leads = sliding_window_view(running[:, :-1], running.shape[-1] - guard, axis=-1)[..., :count, :]
        leads = leads.transpose(0, 3, 1, 2, 4)
        costs = self._costs[:, :, ::-1].transpose(0, 2, 1)[:, :, None, :, None]
        owing, free = running[:, 1:, :, guard:], running[:, 0]
        near_done = running[:, int(load.min_on == 0), :, self.done + 1 : self.done + 1 + self._finishes]
        scratch = np.empty(leads.shape[1:])
        for slot in range(rules.slots - 1, 0, -1):
            if count == 1:
                np.add(leads[slot + 1, 0], costs[slot, 0], out=owing[slot])
            else:
                np.minimum.reduce(np.add(leads[slot + 1], costs[slot], out=scratch), out=owing[slot])
            rested = min(slot + rules.min_off, rules.slots)
            if load.max_off is None:
                np.minimum(starting[rested], stopping[slot + 1], out=stopping[slot])
            else:
                np.minimum.reduce(starting[rested : slot + load.max_off + 1], out=stopping[slot])
            np.minimum(stopping[slot], running[slot, 1], out=free[slot])
            if self._finishes:
                self._finish[slot] += stopping[slot + 1, :, self.done, None]
                np.minimum(near_done[slot], self._finish[slot], out=near_done[slot])
                if load.min_on == 0:
                    np.minimum(free[slot], running[slot, 1], out=free[slot])
            np.add(running[slot, -1], load.start_cost, out=starting[slot])

    def follow(self, row: int, slot: int, owed: int, cell: int) -> list[tuple[int, int]]:
        """Return the slots and levels of the cheapest way on, for a load that runs into `slot`."""
        rules, path = self.rules, []
        while slot < rules.slots:
            value = self.running.item(slot, owed, row, cell)
            if self._ends_early(row, slot, owed, cell, value):
                path.append((slot, int(rules.levels[self._finish_level[row, slot, cell - self.done - 1]])))
                slot, owed, cell = self._next_start(row, slot + 1, self.done), rules.min_on, self.done
            elif owed or value == self.running.item(slot, 1, row, cell):
                owed = max(owed - 1, 0)
                level = self._best_level(row, slot, owed, cell)
                path.append((slot, level))
                slot, cell = slot + 1, cell - level
            else:
                slot, owed = self._next_start(row, slot, cell), rules.min_on
        return path

    def rest(self, row: int, slot: int, cell: int) -> list[tuple[int, int]]:
        """Return the same for a load that stops before `slot`."""
        return self.follow(row, self._next_start(row, slot, cell), self.rules.min_on, cell)

    def _ends_early(self, row: int, slot: int, owed: int, cell: int, value: float) -> bool:
        if not 0 < cell - self.done <= self._finishes or (owed and self.rules.load.min_on):
            return False
        return bool(value == self._finish.item(slot, row, cell - self.done - 1))

    def _best_level(self, row: int, slot: int, owed: int, cell: int) -> int:
        load = self.rules.load
        if load.min_steps == load.max_steps:
            return load.max_steps
        onward = self.running[slot + 1, owed, row, cell - load.max_steps : cell - load.min_steps + 1]
        return load.max_steps - int((onward + self._costs[slot, row, ::-1]).argmin())

    def _next_start(self, row: int, slot: int, cell: int) -> int:
        rules = self.rules
        rested = min(slot + rules.min_off, rules.slots)
        return rested + int(self.starting[rested : slot + (rules.load.max_off or rules.slots) + 1, row, cell].argmin())
