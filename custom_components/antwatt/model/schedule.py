"""From the planner's plan to the figures that people see."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import numpy as np

from ..planner.meter import slot_costs
from ..planner.plan import Plan
from ..planner.problem import Battery, Floats, Problem, Programme, Thermal
from .answer import Answer
from .batteries import self_use_kw, stored_kwh
from .clock import DAY, HOUR, SLOT, Period
from .outlook import Outlook, owner_of
from .same_energy import first, matched
from .slots import Draw, Slots, runs_of


@dataclass(frozen=True, kw_only=True)
class Measures:
    """The paper's measures of the next 24 hours."""

    cost: float
    peak_kw: float
    peak_to_average: float | None


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """A plan, with the problem that it answers and each device's draws to the minute."""

    outlook: Outlook
    problem: Problem
    plan: Plan
    draws: Mapping[str, list[Draw]]
    unscheduled_draws: Mapping[str, list[Draw]]
    waits: Mapping[str, timedelta]
    """How long each device makes somebody wait."""

    @property
    def waiting(self) -> timedelta:
        """How long the programmes wait, in all."""
        return sum(self.waits.values(), timedelta())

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
        """The measures of this plan. A programme that it puts off beyond the day still counts."""
        put_off_kw = sum(map(self._put_off_kwh, self._programmed), np.zeros(self.slots.count)) / self.slots.hours
        return self._measures(self.grid_kw, self._days_bill(self.grid_kw) - self.cost_of_change(-put_off_kw))

    @cached_property
    def unscheduled(self) -> Measures:
        """The measures of the same needs without Antwatt. The cost is that of the energy which `planned` counts."""
        hours, batteries = self.slots.hours, self.problem.batteries
        loads = {key: draws for key, draws in self.unscheduled_draws.items() if key not in self._batteries}
        same_kwh = sum(map(self._same_energy_kwh, loads), np.zeros(self.slots.count))
        same_kw = self._grid_kw({}) + same_kwh / np.where(self.day > 0, hours * self.day, np.inf)
        grid_kw, stored_cost = self._grid_kw(loads), sum(map(self._stored_heat_cost, self._heat_stores.values()))
        for battery in batteries:
            grid_kw = grid_kw + self_use_kw(battery, grid_kw, hours)
            own_kw = self_use_kw(battery, same_kw, hours)
            same_kw = same_kw + own_kw
            ahead_kwh = self._stored_kwh(battery, self.power_kw(battery.id)) - self._stored_kwh(battery, own_kw)
            stored_cost += ahead_kwh * battery.left_value
        return self._measures(grid_kw, self._days_bill(same_kw) + stored_cost)

    def power_kw(self, owner: str) -> Floats:
        """Return a device's mean draw in each slot."""
        if owner not in self._powers_kw:
            self._powers_kw[owner] = self.slots.mean_kw(self.draws.get(owner, []))
        return self._powers_kw[owner]

    @cached_property
    def _powers_kw(self) -> dict[str, Floats]:
        return {}

    @cached_property
    def spare_sun_kw(self) -> Floats:
        """What the loads leave of the generation. It is negative where they take more."""
        return sum(map(self.power_kw, self._batteries), -self.grid_kw)

    def cost_of_change(self, change_kw: Floats, owner: str | None = None) -> float:
        """Return what a change in a device's draw adds to the bill, with each battery answering as best it can."""
        if not change_kw.any():
            return 0.0
        if owner in self._batteries:
            return self._answered(change_kw, owner) - self._answered(0 * change_kw, owner)
        return self._answered(change_kw, owner) - self._unchanged_cost

    @cached_property
    def _unchanged_cost(self) -> float:
        return self._answered(np.zeros(self.slots.count), None)

    def _answered(self, change_kw: Floats, owner: str | None) -> float:
        others_kw, barred = self.grid_kw + change_kw, {}
        for key, battery in self._batteries.items():
            if key != owner:
                unfed = set(map(owner_of, battery.never_feeds))
                unfed_kw = sum(map(self.power_kw, unfed), change_kw * (owner in unfed))
                others_kw, barred[key] = others_kw - self.power_kw(key), unfed_kw > 1e-6
        return self._answer.cost(others_kw, barred)

    @cached_property
    def _answer(self) -> Answer:
        return Answer(self.problem, self.plan)

    @cached_property
    def day(self) -> Floats:
        """How much of each slot lies within the next 24 hours."""
        return self.slots.shares(Period(self.slots.now, self.slots.now + DAY))

    @cached_property
    def _batteries(self) -> dict[str, Battery]:
        return {each.id: each for each in self.problem.batteries}

    @cached_property
    def _programmed(self) -> set[str]:
        return {owner_of(load.id) for load in self.problem.loads if isinstance(load, Programme)}

    @cached_property
    def _heat_stores(self) -> dict[str, Thermal]:
        return {load.id: load for load in self.problem.loads if isinstance(load, Thermal)}

    def _days_kwh(self, draws: list[Draw]) -> Floats:
        return self.slots.mean_kw(draws) * self.slots.hours * self.day

    def _put_off_kwh(self, owner: str) -> Floats:
        """Return the part of a machine's programmes that would have run within the day, and is planned after it."""
        missing_kwh = self._days_kwh(self.unscheduled_draws[owner]).sum() - self._days_kwh(self.draws[owner]).sum()
        return first(self.power_kw(owner) * self.slots.hours * (1 - self.day), missing_kwh)

    def _same_energy_kwh(self, owner: str) -> Floats:
        """Return where the energy that counts for a device would go unscheduled."""
        draws = self.unscheduled_draws[owner]
        if owner in self._heat_stores or draws == self.draws[owner]:
            return self._days_kwh(draws)  # A store's losses are part of the price of moving its heat.
        planned_kwh = self._days_kwh(self.draws[owner])
        if owner in self._programmed:
            return first(self._days_kwh(draws), planned_kwh.sum() + self._put_off_kwh(owner).sum())
        return matched(planned_kwh, self._days_kwh(draws), [self.slots.floor(run.start) for run in runs_of(draws)])

    def _stored_heat_cost(self, store: Thermal) -> float:
        """Return the worth of the heat that a room or a tank gains within the day, beyond one that is not steered."""
        gained_c = self.plan.temperature_c[store.id][self.slots.floor(self.slots.now + DAY) - 1] - store.initial_c
        gained_kwh = float(gained_c / store.gain_c_per_kwh[0])
        # The planner's steps of power alone make it miss by this much.
        is_noise = abs(gained_kwh) <= store.step_kw * (SLOT / HOUR)
        is_steered = self.draws[store.id] != self.unscheduled_draws[store.id]
        return gained_kwh * float(self.problem.import_price.mean()) if is_steered and not is_noise else 0.0

    def _stored_kwh(self, battery: Battery, power_kw: Floats) -> float:
        return sum(stored_kwh(battery, each) for each in (power_kw * self.slots.hours * self.day).tolist())

    def _grid_kw(self, draws: Mapping[str, list[Draw]]) -> Floats:
        devices_kw = self.slots.mean_kw(draw for each in draws.values() for draw in each)
        return self.outlook.base_kw + devices_kw - self.outlook.generation_kw

    def _days_bill(self, grid_kw: Floats) -> float:
        return float(slot_costs(self.problem, grid_kw) @ self.day)

    def _measures(self, grid_kw: Floats, cost: float) -> Measures:
        imported = np.maximum(grid_kw, 0)
        mean_kw = float(np.average(imported, weights=self.day * self.slots.hours))
        peak_kw = float(imported[self.day > 0].max())
        return Measures(cost=cost, peak_kw=peak_kw, peak_to_average=peak_kw / mean_kw if mean_kw > 0 else None)
