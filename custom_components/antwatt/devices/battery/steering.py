"""From a battery's planned power to the few modes that every inverter has."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf

import numpy as np

from ...model.batteries import power_range_kw, self_use_kw, stored_kwh
from ...model.clock import Period
from ...model.outlook import Outlook
from ...model.problem import build_problem
from ...model.signals import Mode
from ...model.slots import Draw
from ...planner.meter import slot_costs
from ...planner.problem import Battery, Bools, Floats

SMALLEST_KW = 0.1
SMALLEST_KWH = 0.05
# Leaving self-use has to gain the price of this much energy, and staying away from it a little.
COMMAND_KWH = 0.05
AWAY_KWH = 1e-4


@dataclass(frozen=True)
class Order(Period):
    """What the battery is to do in one slot."""

    mode: Mode
    set_kw: float
    """The power to ask for when charging or exporting."""
    power_kw: float
    """What it is expected to draw, with charging positive."""
    others_kw: float
    """What the rest of the home is expected to draw, less generation."""
    room_kw: float
    """The most that it can charge within the limit and the planned peak."""


def expected_draws(battery: Battery, orders: list[Order], outlook: Outlook, others: list[Draw]) -> list[Draw]:
    """Return what a battery will draw. In self-use it follows the other devices, whose runs are cut to the minute."""
    slots = outlook.slots
    demand_kw = outlook.base_kw - outlook.generation_kw + slots.mean_kw(others)
    for slot, order in enumerate(orders):
        if order.mode is not Mode.SELF_USE:
            demand_kw[slot] = -order.power_kw
    return slots.draws(self_use_kw(replace(battery, min_kwh=battery.final_kwh), demand_kw, slots.hours).round(3))


@dataclass(frozen=True, kw_only=True)
class Steering:
    """Follows a plan as closely as the modes allow, and picks the next mode by playing each to the end."""

    battery: Battery
    """Its `final_kwh` is the reserve."""
    outlook: Outlook
    planned_kw: Floats
    others_kw: Floats
    spared: Bools
    """The slots in which it may not discharge."""
    modes: Collection[Mode]
    adjustable: bool
    """Its power can be set. Otherwise it charges and exports at full power."""

    def orders(self, present: Mode, set_kw: float, locked: int, dwell: int) -> list[Order]:
        """Return an order for each slot. The present mode holds for `locked` slots, and a new one for `dwell`."""
        count = self.outlook.slots.count
        kept = dict.fromkeys(range(locked), present)
        choices = [kept | dict.fromkeys(range(locked, count), Mode.SELF_USE)] + [
            kept | dict.fromkeys(range(locked, locked + (1 if mode is present else dwell)), mode) for mode in self.modes
        ]
        return min((self._play(choice, set_kw) for choice in choices), key=lambda orders: self._cost(orders, present))

    @cached_property
    def _peak_kw(self) -> Floats:
        """The peak that the plan keeps to, in the slots where it counts."""
        charge = self.outlook.peak_charge
        counted = np.full(len(self.others_kw), bool(charge.per_kw)) & (charge.counted is None or charge.counted)
        return np.where(
            counted, np.max(self.others_kw + self.planned_kw, where=counted, initial=charge.already_kw), inf
        )

    def _play(self, fixed: Mapping[int, Mode], set_kw: float) -> list[Order]:
        battery, slots = replace(self.battery, min_kwh=self.battery.final_kwh), self.outlook.slots
        rooms_kw = np.minimum(self.outlook.limit_kw, self._peak_kw) - self.others_kw
        rows = np.column_stack([slots.hours, self.planned_kw, self.others_kw, rooms_kw]).tolist()
        level_kwh = goal_kwh = battery.initial_kwh
        orders = []
        for slot, (hours, planned_kw, others_kw, room_kw) in enumerate(rows):
            goal_kwh += stored_kwh(battery, planned_kw * hours)
            least_kw, most_kw = power_range_kw(battery, level_kwh, hours)
            alone_kw = min(max(-others_kw, least_kw), most_kw)
            mode = fixed.get(slot) or self._nearest(slot, alone_kw, goal_kwh - level_kwh, room_kw)
            if mode in (Mode.CHARGE, Mode.EXPORT):
                set_kw = self._set_kw(mode, planned_kw, set_kw)
            power_kw = {
                Mode.SELF_USE: alone_kw,
                Mode.HOLD: 0.0,
                Mode.CHARGE: min(set_kw, most_kw, max(room_kw, 0)) if self._can_charge(room_kw) else 0.0,
                Mode.EXPORT: max(-set_kw, least_kw),
            }[mode]
            level_kwh += stored_kwh(battery, power_kw * hours)
            orders.append(Order(slots.start(slot), slots.edges[slot + 1], mode, set_kw, power_kw, others_kw, room_kw))
        return orders

    def _can_charge(self, room_kw: float) -> bool:
        return room_kw + 1e-6 >= (SMALLEST_KW if self.adjustable else self.battery.charge_kw)

    def _set_kw(self, mode: Mode, planned_kw: float, before_kw: float) -> float:
        full_kw = self.battery.charge_kw if mode is Mode.CHARGE else self.battery.discharge_kw
        wanted_kw = planned_kw if mode is Mode.CHARGE else -planned_kw
        return (
            min(wanted_kw if wanted_kw >= SMALLEST_KW else before_kw or full_kw, full_kw)
            if self.adjustable
            else full_kw
        )

    def _nearest(self, slot: int, alone_kw: float, behind_kwh: float, room_kw: float) -> Mode:
        """Return the mode that is most like the plan. At full power, it takes only some of the planned slots."""
        planned_kw, others_kw = float(self.planned_kw[slot]), float(self.others_kw[slot])
        buys = planned_kw >= max(-others_kw, 0) + SMALLEST_KW and (self.adjustable or behind_kwh > SMALLEST_KWH)
        if buys and Mode.CHARGE in self.modes and self._can_charge(room_kw):
            return Mode.CHARGE
        sells = -planned_kw >= max(others_kw, 0) + SMALLEST_KW and (self.adjustable or -behind_kwh > SMALLEST_KWH)
        if sells and Mode.EXPORT in self.modes:
            return Mode.EXPORT
        rests = abs(planned_kw) + 1e-6 < abs(planned_kw - alone_kw) and abs(alone_kw) > 1e-6 and room_kw > -1e-6
        spared = self.spared[slot] and alone_kw < 0
        return Mode.HOLD if Mode.HOLD in self.modes and (rests or spared) else Mode.SELF_USE

    def _cost(self, orders: list[Order], present: Mode) -> float:
        battery, outlook, hours = self.battery, self.outlook, self.outlook.slots.hours
        power_kw = np.array([order.power_kw for order in orders])
        grid_kw, given_kwh = self.others_kw + power_kw, np.maximum(-power_kw, 0) * hours
        level_kwh = battery.initial_kwh + sum(stored_kwh(battery, kwh) for kwh in (power_kw * hours).tolist())
        modes = [present, *(order.mode for order in orders)]
        away = [mode is not before for before, mode in pairwise(modes) if mode is not Mode.SELF_USE]
        return float(
            slot_costs(build_problem(outlook, []), grid_kw).sum()
            + np.maximum(grid_kw - outlook.limit_kw, 0) @ hours * outlook.overload_cost
            + np.max(grid_kw - self._peak_kw, initial=0) * outlook.peak_charge.per_kw
            + given_kwh.sum() * battery.wear_cost
            + (given_kwh @ self.spared + max(battery.final_kwh - level_kwh, 0)) * outlook.unmet_cost
            - level_kwh * battery.left_value
            + (sum(away) * COMMAND_KWH + len(away) * AWAY_KWH) * outlook.mean_price
        )
