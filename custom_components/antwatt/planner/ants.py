"""The plans that the ants carry, and the moves that change them."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from .clock import Clock
from .home import Home
from .meter import ALL
from .placement import Placement
from .problem import Bools, Floats, Ints
from .view import CROWDING_PER_KW, STAYING_ON, Buffer, Loyalty, View, tie_price

NEGLIGIBLE = 1e-4
"""As a share of what the planned energy is worth."""
BY_DEVICE = "kw", "mean_kw", "battery_kw", "worth", "penalty", "circuit_kw"


class Ants:
    """One whole plan for each ant. Arrays run over devices, then ants, then slots."""

    def __init__(self, home: Home, count: int) -> None:
        self.home = home
        loads, batteries, slots = len(home.placers), len(home.batteries), home.problem.slots
        self.choices = [np.zeros((count, 0), int)] * loads
        self.kw, self.mean_kw = np.zeros((2, loads, count, slots))
        self.battery_kw, self.worth = np.zeros((2, batteries, count, slots))
        self.penalty = np.zeros((loads + batteries, count))
        self.circuit_kw = np.zeros((len(home.problem.circuits), count, slots))
        self.grid_kw = np.tile(home.meter.idle_kw, (count, 1))
        """Each ant's draw from the grid."""
        self._costs: Floats | None = None
        self.ceiling_kw: Floats | None = None
        """The peak that each ant means to stay under, where peaks are charged for."""

    def __len__(self) -> int:
        return int(self.penalty.shape[1])

    def take(self, which: Ints | list[int]) -> Ants:
        """Return copies of these ants."""
        taken = copy(self)
        taken.choices = [choice.take(which, axis=0) for choice in self.choices]
        for name in BY_DEVICE:
            setattr(taken, name, getattr(self, name).take(which, axis=1))
        taken.grid_kw = self.grid_kw.take(which, axis=0)
        taken._costs = None if self._costs is None else self._costs.take(which)  # noqa: SLF001
        taken.ceiling_kw = None if self.ceiling_kw is None else self.ceiling_kw[which]
        return taken

    def adopt(self, other: Ants, which: Bools) -> None:
        """Give some ants the plans of their counterparts in `other`, or of the only ant there."""
        self._costs = np.where(which, other.costs(), self.costs())
        pairs = zip(other.choices, self.choices, strict=True)
        self.choices = [np.where(which[:, None], theirs, own) for theirs, own in pairs]
        for name in BY_DEVICE:
            getattr(self, name)[:, which] = getattr(other, name)[:, which if len(other) > 1 else slice(None)]
        self.grid_kw = np.where(which[:, None], other.grid_kw, self.grid_kw)

    def hold_peak(self) -> None:
        """Where peaks are charged for, make each ant's present peak its ceiling."""
        if self.home.problem.peak_charge.per_kw:
            self.ceiling_kw = self.home.meter.peak_kw(self.grid_kw)

    def lift(self, loads: Ints, stay: Bools | bool = False) -> None:
        """Take loads out of the plans, but for those that `stay`, by load and ant."""
        self.kw[loads] *= np.expand_dims(stay, -1)
        self.add_up()

    def add_up(self) -> None:
        """Work out the draws on the grid and the circuits afresh."""
        self._costs = None
        self.grid_kw = self.home.meter.idle_kw + self.kw.sum(axis=0) + self.battery_kw.sum(axis=0)
        if self.home.circuits:
            self.circuit_kw = self.home.circuits.draws_kw(self.kw)

    def put(self, load: int, placement: Placement) -> None:
        """Give one load a new schedule."""
        self.choices[load], self._costs = placement.choice, None
        change_kw = placement.kw - self.kw[load]
        self.grid_kw = self.grid_kw + change_kw
        if self.home.circuits:
            self.circuit_kw += self.home.circuits.shares[:, load, None, None] * change_kw
        self.kw[load], self.mean_kw[load], self.penalty[load] = placement.kw, placement.mean_kw, placement.penalty

    def place(
        self, load: int, *, bend: Floats | float = 0, buffer: Buffer | None = None, blur_kw: Floats | None = None
    ) -> Placement:
        """Move one load to where each ant finds it cheapest."""
        placement = self.home.placers[load].place(self.view_of(load, bend, buffer, blur_kw))
        self.put(load, placement)
        return placement

    def place_quickly(self, load: int, bend: Floats | float = 0, buffer: Buffer | None = None) -> None:
        """Move one load without a table."""
        self.put(load, self.home.placers[load].place_quickly(self.view_of(load, bend, buffer)))

    def sweep(self, clock: Clock, loyalty: Floats | None = None) -> None:
        """Place every load in turn, and then the batteries. `loyalty` prices each kWh moved, by ant and slot."""
        for load in self.home.smallest_first:
            placer, view = self.home.placers[load], self.view_of(load)
            if loyalty is not None:
                view = replace(view, loyalty=Loyalty(kw=self.kw[load], price=loyalty))
            self.put(load, placer.place_quickly(view) if clock.is_overdue() else placer.place(view))
        self.dispatch(afresh=False, clock=clock)

    def view_of(
        self, load: int, bend: Floats | float = 0, buffer: Buffer | None = None, blur_kw: Floats | None = None
    ) -> View:
        """Return the costs that one load meets among all the others."""
        others_kw, meter = self.grid_kw - self.kw[load], self.home.meter
        if self.home.running[load]:
            bend = bend - (meter.order == 0) * (STAYING_ON * meter.price_scale)
        if buffer is not None:
            others_kw -= self.battery_kw[-1]
            if not set(self.home.placers[load].ids).isdisjoint(self.home.batteries[-1].battery.never_feeds):
                buffer = replace(buffer, feeds=False)
        room_kw = self.room_kw(self.home.placers[load].ids, self.kw[load])
        return self._view(others_kw, bend=bend, buffer=buffer, blur_kw=blur_kw, room_kw=room_kw)

    def room_kw(self, ids: Sequence[str], own_kw: Floats | float = 0.0) -> Floats | None:
        """Return what the other loads leave a device of its circuits, if there are any."""
        return self.home.circuits.room_kw(self.circuit_kw, ids, own_kw) if self.home.circuits else None

    def _view(self, grid_kw: Floats, **more: Any) -> View:
        meter = self.home.meter
        ceiling_kw = None if self.ceiling_kw is None else np.where(meter.counted, self.ceiling_kw[:, None], np.inf)
        return View(meter=meter, grid_kw=grid_kw, ceiling_kw=ceiling_kw, **more)

    def buffer(self, give_kw: Floats) -> Buffer | None:
        """Return how the last battery, which has the last word, would answer a change in the loads."""
        if not self.home.batteries:
            return None
        return self.home.batteries[-1].buffer(self._view(self.grid_kw), self.battery_kw[-1], self.worth[-1], give_kw)

    def dispatch(self, *, afresh: Bools | bool, clock: Clock | None = None) -> None:
        """Plan the batteries in turn. Ants that do not do so `afresh` stay near their last schedule."""
        grid_kw = self.home.meter.idle_kw + self.kw.sum(axis=0)
        for index, planner in enumerate(self.home.batteries):
            near_kw = np.where(np.reshape(afresh, (-1, 1)), np.nan, self.battery_kw[index])
            view = self._view(grid_kw, room_kw=self.room_kw([planner.battery.id]))
            barred, in_haste = self._running(planner.battery.never_feeds), clock is not None and clock.is_overdue()
            plan = planner.dispatch(view, barred, near_kw, in_haste=in_haste)
            self.battery_kw[index], self.worth[index] = plan.kw, plan.worth
            self.penalty[len(self.kw) + index] = plan.penalty
            grid_kw = grid_kw + plan.kw
        self.grid_kw, self._costs = grid_kw, None

    def _running(self, ids: Iterable[str]) -> Bools:
        running = np.zeros(self.kw.shape[1:], bool)
        for name in ids:
            load = self.home.placer_of[name]
            if self.choices[load].size:
                running |= self.home.placers[load].powers(self.choices[load])[name] > 0
        return running

    def costs(self) -> Floats:
        """Return each ant's objective."""
        if self._costs is None:
            self._costs = self._count_costs()
        return self._costs

    def _count_costs(self) -> Floats:
        meter, grid_kw = self.home.meter, self.grid_kw
        bill = meter.bill(grid_kw)
        costs: Floats = (bill + meter.overload(grid_kw)).sum(axis=1) + meter.peak_cost(grid_kw) + self.penalty.sum(0)
        if self.home.circuits:
            costs += self.home.circuits.overload(self.circuit_kw)
        for load in np.flatnonzero((self.mean_kw < self.kw).any(axis=(1, 2))):
            # Refund the part of each slot that the load leaves unused.
            kw, unused_kw = self.kw[load], self.kw[load] - self.mean_kw[load]
            grid_kw = grid_kw - kw * (unused_kw > 1e-9)
            without = meter.bill(grid_kw)
            costs -= ((bill - without) * unused_kw / np.maximum(kw, 1e-12)).sum(axis=1)
            bill = without
        return costs

    def guessed_costs(self, buffer: Buffer) -> Floats:
        """Return about what each plan would cost, but for a constant, if the last battery were planned again."""
        meter = self.home.meter
        grid_kw, answer_cost = buffer.answer(self.grid_kw - self.battery_kw[-1], ALL)
        by_slot = meter.bill(grid_kw) + meter.overload(grid_kw) + answer_cost
        costs: Floats = by_slot.sum(axis=1) + meter.peak_cost(grid_kw) + self.penalty.sum(axis=0)
        return costs

    def worth_planned(self) -> float:
        """Return what the energy that the first ant has planned is worth, at the mean price."""
        meter = self.home.meter
        used_kwh = (self.kw[:, 0].sum(axis=0) + np.abs(self.battery_kw[:, 0]).sum(axis=0)) @ meter.hours
        return float(meter.price_scale * max(used_kwh, 0.01))

    def negligible(self) -> float:
        """Return a gain that is too small to search on for, or to change a plan for."""
        return NEGLIGIBLE * self.worth_planned()

    def best(self) -> Ants:
        """Return the ant with the best plan."""
        return self.take([int(self._ranks().argmin())])

    def beats(self, other: Ants) -> bool:
        """Return whether this ant's plan is better than that one's."""
        return bool(self._ranks()[0] < other._ranks()[0])

    def _ranks(self) -> Floats:
        """Return the costs, plus the small amounts by which a crowded, late or restless plan loses to an equal one."""
        meter, total_kw = self.home.meter, self.mean_kw.sum(axis=0)
        overlap = (total_kw**2 - (self.mean_kw**2).sum(axis=0)) * (meter.price_scale * CROWDING_PER_KW / 2)
        staying = self.home.running @ self.mean_kw[:, :, 0] * (meter.price_scale * STAYING_ON * meter.hours[0])
        ties: Floats = (total_kw * tie_price(meter, meter.idle_kw) + overlap) @ meter.hours - staying
        return self.costs() + ties
