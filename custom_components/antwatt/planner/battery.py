"""Plans a battery around the loads, and tells the loads what its energy is worth."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .convex import is_bent, rough_flows, tangent
from .problem import Battery, Bools, Floats, Problem
from .storage import Offer, cheapest_flows
from .view import CROWDING_PER_KW, LATENESS_PER_SLOT, Buffer, View

# A cycle must gain this share of the mean price, which is more than any tie-break can offer.
LEAST_GAIN = 1e-5
SLACK = 1e-9


@dataclass(frozen=True)
class Dispatch:
    """One battery's schedule, by ant and slot."""

    kw: Floats
    worth: Floats
    """What one more stored kWh would save."""
    penalty: Floats


class BatteryPlanner:
    """Exact wherever the cost of a slot is convex in its draw."""

    def __init__(self, battery: Battery, problem: Problem) -> None:
        self.battery = battery
        self._problem = problem
        self._hours = problem.hours

    def dispatch(self, view: View, barred: Bools, near_kw: Floats, *, in_haste: bool = False) -> Dispatch:
        """Return each ant's best schedule. Costs that are not convex are matched at `near_kw`, unless it is NaN."""
        battery = self.battery
        least_kw, most_kw = self._power_range(view.grid_kw, barred)
        if view.room_kw is not None:
            most_kw = np.minimum(most_kw, view.room_kw + np.maximum(-view.grid_kw, 0))
        if battery.self_use:
            flows, worth = self._self_use(self._stored(np.clip(-view.grid_kw, least_kw, most_kw)))
        elif in_haste:
            flows, worth = self._least_flows(view.grid_kw, least_kw, most_kw)
        else:
            flows, worth = self._cheapest(view, least_kw, most_kw, near_kw)
        flows[np.abs(flows) < SLACK] = 0
        kw = np.where(flows > 0, flows / battery.efficiency, flows * battery.efficiency) / self._hours
        wear = np.maximum(-kw, 0) @ self._hours * battery.wear_cost
        return Dispatch(np.clip(kw, least_kw, most_kw), worth, wear - flows.sum(axis=1) * battery.left_value)

    def buffer(self, view: View, kw: Floats, worth: Floats, give_kw: Floats) -> Buffer:
        """Return how the battery would answer the loads, if it may move `give_kw` from its schedule."""
        battery = self.battery
        charge_worth, discharge_cost = worth * battery.efficiency, worth / battery.efficiency + battery.wear_cost
        fill_to = shave_to = np.zeros_like(kw)
        if not battery.self_use:
            edges, prices = view.bands()
            real = np.diff(edges, axis=1) > SLACK
            fill_to = np.where(real & (prices < charge_worth[:, None]), edges[:, 1:], edges[:, :1]).max(axis=1)
            shave_to = np.where(real & (prices <= discharge_cost[:, None]), edges[:, 1:], edges[:, :1]).max(axis=1)
            fill_to = fill_to if battery.may_charge_from_grid else np.minimum(fill_to, 0)
            shave_to = np.maximum(shave_to, fill_to if battery.may_export else np.maximum(fill_to, 0))
        return Buffer(
            fill_to_kw=fill_to,
            shave_to_kw=shave_to,
            least_kw=np.maximum(kw - give_kw, -battery.discharge_kw),
            most_kw=np.minimum(kw + give_kw, battery.charge_kw),
            charge_worth=charge_worth * self._hours,
            discharge_cost=discharge_cost * self._hours,
        )

    def _stored(self, kw: Floats) -> Floats:
        kwh: Floats = np.where(kw > 0, kw * self.battery.efficiency, kw / self.battery.efficiency) * self._hours
        return kwh

    def _power_range(self, draw_kw: Floats, barred: Bools) -> tuple[Floats, Floats]:
        battery = self.battery
        outlet_kw = draw_kw + (np.inf if battery.may_export else 0)
        source_kw = (np.inf if battery.may_charge_from_grid else 0) - draw_kw
        return -np.clip(outlet_kw, 0, battery.discharge_kw) * ~barred, np.clip(source_kw, 0, battery.charge_kw)

    def _fullest(self, draw_kw: Floats, most_kw: Floats) -> Floats:
        """Return what it could have stored by the end of each slot, without overload."""
        return np.cumsum(self._stored(np.clip(self._problem.import_limit_kw - draw_kw, 0, most_kw)), axis=1)

    def _least_flows(self, draw_kw: Floats, least_kw: Floats, most_kw: Floats) -> tuple[Floats, Floats]:
        """Move only as far as its levels demand, and at once."""
        floors, ceilings = self._level_range(draw_kw, least_kw, most_kw)
        levels = np.minimum(np.minimum(self._fullest(draw_kw, most_kw), floors[:, -1:].clip(0)), ceilings)
        return np.diff(levels, axis=1, prepend=0), np.full(levels.shape, self.battery.left_value)

    def _level_range(self, draw_kw: Floats, least_kw: Floats, most_kw: Floats) -> tuple[Floats, Floats]:
        """Return floors and ceilings, counted from the start, that can be kept without overload or forced export."""
        battery, fullest = self.battery, self._fullest(draw_kw, most_kw)
        emptiest = np.cumsum(self._stored(np.clip(-draw_kw, least_kw, 0)), axis=1)
        floors = np.minimum(battery.min_kwh - battery.initial_kwh, fullest)
        final_kwh = min(max(battery.final_kwh, battery.min_kwh), battery.max_kwh)
        floors[:, -1] = np.minimum(final_kwh - battery.initial_kwh, fullest[:, -1])
        return floors, np.maximum(battery.max_kwh - battery.initial_kwh, emptiest)

    def _cheapest(self, view: View, least_kw: Floats, most_kw: Floats, near_kw: Floats) -> tuple[Floats, Floats]:
        floors, ceilings = self._level_range(view.grid_kw, least_kw, most_kw)
        overfull = ceilings > self.battery.max_kwh - self.battery.initial_kwh
        prices, sizes = self._pieces(view, least_kw, most_kw * ~overfull)
        least = self._stored(least_kw)
        bent, near = is_bent(prices, sizes), self._stored(near_kw)
        if (lost := (bent & np.isnan(near)).any(axis=1)).any():
            terms = prices[lost], sizes[lost], least[lost], floors[lost], ceilings[lost]
            near[lost] = rough_flows(*terms, self.battery.left_value)
        if bent.any():
            prices[bent] = tangent(prices[bent], sizes[bent], (near - least)[bent])
        solved = [
            cheapest_flows(_offers(price, size), low.tolist(), floor.tolist(), top.tolist(), self.battery.left_value)
            for price, size, low, floor, top in zip(prices, sizes, least, floors, ceilings, strict=True)
        ]
        flows, worth = np.array(solved).transpose(1, 0, 2)
        return flows, worth

    def _pieces(self, view: View, least_kw: Floats, most_kw: Floats) -> tuple[Floats, Floats]:
        """Return the price and size of each piece from full discharge to full charge, by ant, slot and piece."""
        battery, meter = self.battery, view.meter
        edges, prices = view.bands()
        edges -= view.grid_kw[:, None]
        prices += meter.price_scale * CROWDING_PER_KW * view.grid_kw[:, None]
        friction = meter.price_scale * (LEAST_GAIN + LATENESS_PER_SLOT * meter.order)
        held = np.diff(np.minimum(np.maximum(edges, least_kw[:, None]), 0), axis=1) / battery.efficiency
        charged = np.diff(np.minimum(np.maximum(edges, 0), most_kw[:, None]), axis=1) * battery.efficiency
        sizes = np.concatenate([held, charged], axis=1) * self._hours
        sizes[sizes < SLACK * SLACK] = 0
        holding = (prices - battery.wear_cost - friction) * battery.efficiency
        prices = np.concatenate([holding, (prices + friction) / battery.efficiency], axis=1)
        return prices.transpose(0, 2, 1), sizes.transpose(0, 2, 1)

    def _self_use(self, wishes: Floats) -> tuple[Floats, Floats]:
        """Follow the home's draw. A kWh is worth what it saves when the battery next runs empty or full."""
        battery, problem = self.battery, self._problem
        flows, worth = np.empty((2, len(wishes), problem.slots + 1))
        for flow, wished in zip(flows, wishes.tolist(), strict=True):
            level = battery.initial_kwh
            for slot, wish in enumerate(wished):
                flow[slot] = kwh = min(max(wish, min(battery.min_kwh - level, 0)), max(battery.max_kwh - level, 0))
                level += kwh
        flows = flows[:, :-1]
        when_empty = (problem.import_price - battery.wear_cost) * battery.efficiency
        worth[:, :-1] = np.where(wishes < 0, when_empty, problem.export_price / battery.efficiency)
        worth[:, -1] = battery.left_value
        stopped = np.where(flows != wishes, np.arange(problem.slots), problem.slots)
        return flows, np.take_along_axis(worth, np.minimum.accumulate(stopped[:, ::-1], axis=1)[:, ::-1], axis=1)


def _offers(prices: Floats, sizes: Floats) -> list[list[Offer]]:
    slots, pieces = np.nonzero(sizes)
    offers = np.stack([prices[slots, pieces], sizes[slots, pieces], slots], axis=1).tolist()
    ends = np.searchsorted(slots, np.arange(len(sizes) + 1)).tolist()
    return [offers[start:end] for start, end in pairwise(ends)]
