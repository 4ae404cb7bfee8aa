"""Places a thermal load by dynamic programming over its temperature."""

import numpy as np

from .placement import Placement
from .problem import Floats, Ints, Problem, Thermal
from .view import View

CELLS = 128
MARGIN_C = 0.3


class ThermalPlacer:
    """Values a grid of temperatures backwards, then walks forwards on the true temperature."""

    def __init__(self, load: Thermal, problem: Problem) -> None:
        self.id = load.id
        self.load = load
        self._hours = hours = problem.hours
        self._levels = np.array([0, *range(load.min_steps, load.max_steps + 1)])
        self._kept = 1 - hours * load.loss_per_hour
        drift = (1 - self._kept) * load.ambient_c - load.draw_c * hours * 60 / problem.slot_minutes
        self._rise = drift[:, None] + np.outer(hours * load.gain_c_per_kwh, self._levels * load.step_kw)
        low, high = self._tracking(load.min_c - MARGIN_C), self._tracking(load.max_c + MARGIN_C)
        self._low, self._cell = low - 1e-3, (high - low + 2e-3) / (CELLS - 1)
        grid = self._low[:, None] + self._cell[:, None] * np.arange(CELLS)
        self._grid_penalty = self._penalties(grid.T).T
        after = grid[:-1, None] * self._kept[1:, None, None] + self._rise[1:, :, None]
        position = (after - self._low[1:, None, None]) / self._cell[1:, None, None]
        self._index = position.astype(int).clip(0, CELLS - 2)
        self._weight = position - self._index

    def _tracking(self, goal_c: Floats) -> Floats:
        """Return the temperatures of a load that stays as near to the goal as its power allows."""
        now, path = self.load.initial_c, []
        for goal, kept, rise in zip(goal_c.tolist(), self._kept.tolist(), self._rise.tolist(), strict=True):
            now = now * kept + min(max(goal - now * kept, min(rise)), max(rise))
            path.append(now)
        return np.array(path)

    def _penalties(self, temperature_c: Floats) -> Floats:
        load = self.load
        cost: Floats = (
            np.maximum(np.maximum(load.min_c - temperature_c, temperature_c - load.max_c), 0) * load.discomfort_cost
        )
        if load.target_c is not None:
            over = temperature_c - load.target_c
            cost += np.maximum(over, 0) * load.above_target_cost + np.maximum(-over, 0) * load.below_target_cost
        return cost * self._hours

    def temperatures(self, steps: Ints) -> Floats:
        """Return the temperature at the end of each slot of one schedule."""
        rises = self._rise[np.arange(len(steps)), np.searchsorted(self._levels, steps)]
        now, path = self.load.initial_c, []
        for kept, rise in zip(self._kept.tolist(), rises.tolist(), strict=True):
            now = now * kept + rise
            path.append(now)
        return np.array(path)

    def place(self, view: View) -> Placement:
        """Return the best levels for each ant."""
        energy, power = view.costs(self._levels[:, None] * self.load.step_kw, slice(None))
        costs = (energy + power).transpose(2, 0, 1)
        values = np.zeros((len(costs), view.ants, CELLS))
        for slot in range(len(costs) - 1, 0, -1):
            value = values[slot] + self._grid_penalty[slot]
            below = value.take(self._index[slot - 1], axis=1)
            above = value.take(self._index[slot - 1] + 1, axis=1)
            values[slot - 1] = (below + (above - below) * self._weight[slot - 1] + costs[slot, :, :, None]).min(axis=1)
        values += self._grid_penalty[:, None]
        ants, now = np.arange(view.ants), np.full(view.ants, self.load.initial_c)
        picks, path = np.empty(view.grid_kw.shape, int), np.empty(view.grid_kw.shape)
        for slot, value in enumerate(values):
            after = now[:, None] * self._kept[slot] + self._rise[slot]
            position = (after - self._low[slot]) / self._cell[slot]
            index = position.astype(int).clip(0, CELLS - 2)
            below, above = value[ants[:, None], index], value[ants[:, None], index + 1]
            picks[:, slot] = (below + (above - below) * (position - index) + costs[slot]).argmin(axis=1)
            path[:, slot] = now = after[ants, picks[:, slot]]
        steps = self._levels[picks]
        return Placement(steps, steps * self.load.step_kw, np.ones(steps.shape), self._penalties(path).sum(axis=1))
