"""From the planner's plan to the figures that people see."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import numpy as np

from ..planner.meter import slot_costs
from ..planner.plan import Plan
from ..planner.problem import Floats, Problem
from .batteries import self_use_kw
from .clock import DAY, Period
from .outlook import Outlook
from .slots import Draw, Slots


@dataclass(frozen=True, kw_only=True)
class Measures:
    """The paper's measures of the next 24 hours."""

    cost: float
    peak_to_average: float | None


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """A plan, with the problem that it answers and each device's draws to the minute."""

    outlook: Outlook
    problem: Problem
    plan: Plan
    draws: Mapping[str, list[Draw]]
    unscheduled_draws: Mapping[str, list[Draw]]
    waiting: timedelta
    """How long the programmes wait, in all."""

    @property
    def slots(self) -> Slots:
        """The slots that the plan covers."""
        return self.outlook.slots

    @cached_property
    def grid_kw(self) -> Floats:
        """The mean draw from the grid in each slot."""
        return self._grid_kw(self.draws)

    @cached_property
    def planned(self) -> Measures:
        """The measures of this plan."""
        return self._measures(self.grid_kw)

    @cached_property
    def unscheduled(self) -> Measures:
        """The measures of the same needs without Antwatt."""
        batteries = {battery.id: battery for battery in self.problem.batteries}
        grid_kw = self._grid_kw({key: draws for key, draws in self.unscheduled_draws.items() if key not in batteries})
        for battery in batteries.values():
            grid_kw = grid_kw + self_use_kw(battery, grid_kw, self.slots.hours)
        return self._measures(grid_kw)

    def cost(self, grid_kw: Floats) -> float:
        """Return what the meter would charge for a draw."""
        return float(slot_costs(self.problem, grid_kw).sum())

    def _grid_kw(self, draws: Mapping[str, list[Draw]]) -> Floats:
        devices_kw = self.slots.mean_kw(draw for each in draws.values() for draw in each)
        return self.outlook.base_kw + devices_kw - self.outlook.generation_kw

    def _measures(self, grid_kw: Floats) -> Measures:
        day = self.slots.shares(Period(self.slots.now, self.slots.now + DAY))
        imported = np.maximum(grid_kw, 0)
        mean_kw = float(np.average(imported, weights=day * self.slots.hours))
        return Measures(
            cost=float(slot_costs(self.problem, grid_kw) @ day),
            peak_to_average=float(imported[day > 0].max()) / mean_kw if mean_kw > 0 else None,
        )
