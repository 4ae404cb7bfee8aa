"""Places a thermal load by dynamic programming over its temperature."""

from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .placement import Placement
from .problem import Floats, Ints, Problem, Thermal
from .view import View

CELLS = 128
MARGIN_C = 0.3
SUMS_PER_CELL = 10


class _Grid(NamedTuple):
    """For each slot, the temperatures that are worth reaching, and where each level leads from those before it."""

    low_c: Floats
    cell_c: Floats
    penalty: NDArray[np.float32]
    moves: list[tuple[float, list[float]]]
    below: NDArray[np.intp]
    weight: NDArray[np.float32]


class ThermalPlacer:
    """Values a grid of temperatures backwards, then walks forwards on the true temperature."""

    is_cheap = False

    def __init__(self, load: Thermal, problem: Problem) -> None:
        self.ids: tuple[str, ...] = (load.id,)
        self.most_kw = load.most_kw
        self.reach = range(problem.slots)
        self.load = load
        self._hours = hours = problem.hours
        self._levels = np.array([0, *range(load.min_steps, load.max_steps + 1)])
        self._kept = np.maximum(1 - hours * load.loss_per_hour, 0)
        drift = (1 - self._kept) * load.ambient_c - load.draw_c * hours * 60 / problem.slot_minutes
        self._rise = drift[:, None] + np.outer(hours * load.gain_c_per_kwh, self._levels * load.step_kw)
        self._least_price = max(float(problem.import_price.min()), 0)
        self.work = SUMS_PER_CELL * CELLS * self._rise.size

    @cached_property
    def _grid(self) -> _Grid:
        """It is most of the time and memory, so a load that is only placed quickly has none."""
        load = self.load
        low, high = self._tracking(load.min_c - MARGIN_C) - 0.01, self._tracking(load.max_c + MARGIN_C) + 0.01
        cell = (high - low) / (CELLS - 1)
        penalty = self._penalties(low + cell * np.arange(CELLS)[:, None]).T.astype(np.float32)
        stretch = self._kept * np.append(0, cell[:-1]) / cell
        shift = ((self._kept * np.append(load.initial_c, low[:-1]) - low)[:, None] + self._rise) / cell[:, None]
        moves = list(zip(stretch.tolist(), shift.tolist(), strict=True))
        position = (stretch[:, None, None] * np.arange(CELLS) + shift[:, :, None]).astype(np.float32)
        below = np.floor(position).clip(0, CELLS - 2)
        return _Grid(low, cell, penalty, moves, below.astype(np.intp), position - below)

    def _tracking(self, goal_c: Floats) -> Floats:
        """Return the temperatures of a load that stays as near to the goal as its power allows."""
        now, path = self.load.initial_c, []
        slots = np.stack([goal_c, self._kept, self._rise.min(axis=1), self._rise.max(axis=1)], axis=1)
        for goal, kept, least, most in slots.tolist():
            now = min(max(goal, now * kept + least), now * kept + most)
            path.append(now)
        return np.array(path)

    def _penalties(self, temperature_c: Floats) -> Floats:
        load = self.load
        outside = np.maximum(np.maximum(load.min_c - temperature_c, temperature_c - load.max_c), 0)
        cost: Floats = outside * load.discomfort_cost
        if load.target_c is not None:
            over = temperature_c - load.target_c
            cost += np.maximum(over * load.above_target_cost, -over * load.below_target_cost)
        cost *= self._hours
        if load.target_c is not None and load.gain_c_per_kwh[-1]:
            cost[..., -1] -= self._spare_kwh(temperature_c[..., -1]) * self._least_price
        return cost

    def _spare_kwh(self, last_c: Floats) -> Floats:
        """Return what the last step gave beyond the band's edge. Unless that is refunded, rounding sways the plan."""
        load, gain = self.load, self.load.gain_c_per_kwh[-1]
        edge_c = load.min_c[-1] if gain > 0 else load.max_c[-1]
        spare: Floats = np.clip((last_c - edge_c) / gain, 0, load.min_steps * load.step_kw * self._hours[-1])
        return spare

    def place(self, view: View) -> Placement:
        """Return the best levels for each ant."""
        energy, power = view.costs(self._levels[:, None] * self.load.step_kw, slice(None))
        costs = energy + power
        values = self._values(np.ascontiguousarray(costs.T, np.float32))
        walks = np.array([self._walk(values[:, :, ant], costs[ant].T.tolist()) for ant in range(view.ants)])
        steps = self._levels[walks[:, 0].astype(int)]
        kw = steps.astype(float) * self.load.step_kw
        path_c = self._grid.low_c + walks[:, 1] * self._grid.cell_c
        return Placement(steps, kw, kw, self._penalties(path_c).sum(axis=1))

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

    def _values(self, costs: NDArray[np.float32]) -> NDArray[np.float32]:
        """Return the least cost from the end of each slot on, by slot, cell and ant."""
        grid, ants = self._grid, costs.shape[2]
        values = np.repeat(grid.penalty[:, :, None], ants, axis=2)
        weights, slot_costs = grid.weight[..., None], costs[:, :, None]
        for slot in range(len(costs) - 1, 0, -1):
            value, below = values[slot], grid.below[slot]
            onward = (value[1:] - value[:-1]).take(below, axis=0)
            onward *= weights[slot]
            onward += value.take(below, axis=0)
            onward += slot_costs[slot]
            values[slot - 1] += np.minimum.reduce(onward)
        return values

    def _walk(self, values: NDArray[np.float32], costs: list[list[float]]) -> tuple[list[float], list[float]]:
        """Return one ant's pick among the levels in each slot, and where on the grid that leaves it."""
        value = np.ascontiguousarray(values).ravel().data
        picks: list[float] = []
        path, now, last, row = [], 0.0, CELLS - 2, 0
        for (stretch, shifts), level_costs in zip(self._grid.moves, costs, strict=True):
            now *= stretch
            least, best = inf, 0
            for pick, shift in enumerate(shifts):
                position = now + shift
                cell = 0 if position < 0 else last if position > last else int(position)
                below = value[row + cell]
                cost = level_costs[pick] + below + (value[row + cell + 1] - below) * (position - cell)
                if cost < least:
                    least, best = cost, pick
            now += shifts[best]
            row += CELLS
            picks.append(best)
            path.append(now)
        return picks, path

    def powers(self, choice: Ints) -> dict[str, Floats]:
        """Return the draw at these levels."""
        return {self.load.id: choice.astype(float) * self.load.step_kw}

    def temperatures(self, steps: Ints) -> Floats:
        """Return the temperature at the end of each slot of one schedule."""
        rises = self._rise[np.arange(len(steps)), np.searchsorted(self._levels, steps)]
        now, path = self.load.initial_c, []
        for kept, rise in zip(self._kept.tolist(), rises.tolist(), strict=True):
            now = now * kept + rise
            path.append(now)
        return np.array(path)
