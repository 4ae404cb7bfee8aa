"""Places an elastic load: its first slot here, as that may be part used, and the rest by a sort or a table."""

import numpy as np

from .haste import hasty_steps
from .placement import Placement
from .problem import Elastic, Floats, Ints, Problem, ProblemError
from .run_rules import SLACK, RunRules, whole
from .run_sort import RunSort
from .run_table import RunTable, table_cells
from .view import View

# Tables that fit the processor's cache are filled faster, and a small board has little memory.
CELLS_AT_ONCE = 600_000
MOST_CELLS = 30_000_000


class ElasticPlacer:
    """Finds the cheapest levels that cover the need and keep the run rules."""

    def __init__(self, load: Elastic, problem: Problem) -> None:
        self.ids: tuple[str, ...] = (load.id,)
        self.most_kw = load.most_kw
        self.reach = load.window
        self.load = load
        self.rules = rules = RunRules(load, problem)
        self.runs_now = rules.running and load.window.start == 0 and rules.slots > 0
        self._window = slice(load.window.start, load.window.start + rules.slots)
        self._lengths = problem.hours * 60 / problem.slot_minutes
        # What the window cannot hold is missed alike by every plan, so the table need not count it.
        room = rules.slots * load.max_steps + rules.spare_steps + 1
        wanted = rules.wanted - max(whole(rules.wanted) - room, 0)
        left = np.maximum(wanted - rules.first_share * np.append(0, rules.levels), -rules.most_extra)
        self._steps_left = np.ceil(left - SLACK).astype(int)
        """The whole steps that are left after each level in the first slot, from off upwards."""
        surplus = np.maximum(self._steps_left - left, 0)
        # Running in a part-used slot changes where in its last slot the need ends, so it takes a second search.
        self._surplus = surplus[:1] if rules.first_share == 1 else surplus[[0, -1]]
        cells = table_cells(rules, int(self._steps_left[0])) * len(self._surplus)
        self._sort = RunSort(rules) if rules.is_free else None
        self.is_cheap = rules.is_free
        self._needs_table = self._sort is None or not self._sort.is_exact
        if cells > MOST_CELLS and self._needs_table:
            raise ProblemError(f"{load.id}: need_steps, min_on and the window are together too large to plan")
        self.work = cells * len(rules.levels) if self._needs_table else rules.slots
        self._ants_at_once = max(CELLS_AT_ONCE // cells, 1)
        self._misfit = (self._surplus[-1] - surplus[1:]) * (self._steps_left[1:] > 0)
        """The part of a step that each first level leaves to do, beyond what the table reckons with."""
        self._first_step_cost = rules.step_kwh * problem.import_price[0]
        self._opening_share = np.minimum(rules.wanted / (rules.first_share * rules.levels), 1)
        too_soon = (load.on_for or 0) + rules.wanted / rules.levels < load.min_on - SLACK
        self._opening_share[too_soon | load.exact | (rules.wanted <= SLACK)] = 1

    def place(self, view: View) -> Placement:
        """Return the best levels for each ant."""
        return self._placement(self._steps(view, carry_on=False)) if self._needs_table else self.place_quickly(view)

    def place_quickly(self, view: View) -> Placement:
        """Return levels for each ant without a table."""
        steps = np.zeros(view.grid_kw.shape, int)
        if not self.rules.slots:
            return self._placement(steps)
        energy, power = view.costs(np.array([[self.most_kw]], float), self._window)
        costs = (energy + power)[:, 0]
        if self._sort is None:
            steps[:, self._window] = [hasty_steps(self.rules, row / self._lengths[self._window]) for row in costs]
            return self._placement(steps)
        steps[:, self._window], ending = self._sort.steps(costs)
        if self._needs_table:
            return self._placement(steps)
        kw = steps * float(self.load.step_kw)
        return Placement(steps, kw, kw, ending)

    def carry_on(self, view: View, steps: Ints) -> Placement | None:
        """Return one ant's best levels that run on through a part-used slot, if `steps` drop it for one no cheaper."""
        planned = steps[0, self._window]
        if not self.runs_now or self.rules.first_share == 1 or planned[0] or not planned.any():
            return None
        levels = np.maximum(planned, self.load.min_steps)
        energy, power = view.costs(levels[None] * self.load.step_kw, self._window)
        prices = (energy + power)[0, 0] / (levels * self._lengths[self._window])
        if prices[0] > prices[planned > 0].max():
            return None
        kept = self._placement(self._steps(view, carry_on=True))
        return kept if kept.penalty[0] <= self._placement(steps).penalty[0] + self.load.start_cost + SLACK else None

    def _steps(self, view: View, *, carry_on: bool) -> Ints:
        steps = np.zeros(view.grid_kw.shape, int)
        if not self.rules.slots:
            return steps
        energy, power = view.costs(self.rules.levels[:, None] * self.load.step_kw, self._window)
        for first in range(0, view.ants, self._ants_at_once):
            ants = slice(first, first + self._ants_at_once)
            table = RunTable(self.rules, energy[ants], power[ants], self._surplus, self._steps_left[0])
            opening = self._opening_costs(table, energy[ants, :, 0], power[ants, :, 0])
            for ant, levels in enumerate(steps[ants, self._window]):
                for slot, level in self._path(table, ant, opening[ant], carry_on):
                    levels[slot] = level
        return steps

    def _opening_costs(self, table: RunTable, energy: Floats, power: Floats) -> Floats:
        """Return the cost of the whole window for each level in the first slot, by ant."""
        rules, rows = self.rules, slice(-len(energy), None)
        cells = table.done + self._steps_left[1:]
        onward, one_less = (table.running[1, rules.owed, rows][:, cells - less] for less in (0, 1))
        last_step = np.subtract(onward, one_less, out=np.zeros_like(onward), where=onward + one_less < np.inf)
        onward += self._misfit * np.maximum(last_step, self._first_step_cost)
        onward[:, self._opening_share < 1] = table.stopping[1, rows, table.done, None]
        costs: Floats = energy * self._opening_share + power + onward
        if not rules.running:
            costs += self.load.start_cost if 0 in rules.first_starts else np.inf
        return costs

    def _path(self, table: RunTable, ant: int, opening: Floats, carry_on: bool) -> list[tuple[int, int]]:
        rules, cell = self.rules, table.done + int(self._steps_left[0])
        first = max(rules.first_starts.start, 1)
        later = table.starting[first : rules.first_starts.stop, ant, cell]
        resting, pick = later.min(initial=np.inf), int(opening.argmin())
        if opening[pick] < np.inf and (carry_on or opening[pick] <= resting):
            row = ant + table.ants * (len(self._surplus) - 1)
            if self._opening_share[pick] < 1:
                return [(0, int(rules.levels[pick])), *table.rest(row, 1, table.done)]
            cell = table.done + int(self._steps_left[pick + 1])
            return [(0, int(rules.levels[pick])), *table.follow(row, 1, rules.owed, cell)]
        # Where no plan keeps every rule, as in a window shorter than the shortest run, the load stays off.
        return table.follow(ant, first + int(later.argmin()), rules.min_on, cell) if resting < np.inf else []

    def _placement(self, steps: Ints) -> Placement:
        """Price these levels, by ant and slot."""
        load, on = self.load, steps > 0
        share = np.ones(steps.shape) if load.exact else self._shares(steps)
        starts = (on[:, 1:] > on[:, :-1]).sum(axis=1) + on[:, 0]
        if self.rules.running and self.rules.slots:
            starts -= on[:, load.window.start]
        left = self.rules.wanted - (steps * share) @ self._lengths
        kw = steps.astype(float) * load.step_kw
        return Placement(steps, kw, kw * share, starts * load.start_cost + self.rules.ending_cost(left))

    def _shares(self, steps: Ints) -> Floats:
        """Find the slot in which the load has had enough. It stops there, unless its rules keep it running."""
        share, taken = np.ones(steps.shape), steps * self._lengths
        over = np.cumsum(taken, axis=1) - self.rules.wanted
        for ant, slot in zip(*np.nonzero((over > SLACK) & (over < taken - SLACK)), strict=True):
            if self._may_stop(steps[ant], slot):
                share[ant, slot] = 1 - over[ant, slot] / taken[ant, slot]
        return share

    def _may_stop(self, steps: Ints, slot: int) -> bool:
        load, opening = self.load, self.load.window.start
        if slot == opening:
            may = self._opening_share[steps[slot] - load.min_steps] < 1
        else:
            rests = np.flatnonzero(steps[opening:slot] == 0)
            ran = (
                slot - opening - rests[-1] - 1 if len(rests) else self._lengths[opening:slot].sum() + (load.on_for or 0)
            )
            may = ran >= load.min_on - SLACK
        return bool(may) and not steps[slot + 1 : slot + 2].any()

    def powers(self, choice: Ints) -> dict[str, Floats]:
        """Return the draw at these levels."""
        return {self.load.id: choice.astype(float) * self.load.step_kw}

    def shortfall_kwh(self, steps: Ints) -> float:
        """Return what one schedule leaves of the need."""
        short = self.load.need_steps - float(steps @ self._lengths)
        return short * self.rules.step_kwh if short > SLACK else 0.0
