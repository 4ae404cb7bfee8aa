"""Chooses the setpoints of a room or a tank, by what its thermostat would then cost beside the rest of a plan.

The colony shares out the sun and the limit in coarse steps of power. This follows the thermostat, with both masses.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...model.problem import build_problem
from ...planner.meter import Meter
from ...planner.plan import Plan
from ...planner.problem import Bools, Floats
from .heat_path import Ways
from .heat_shift import CLOSING_SLOTS, EARLY_SHARE, MOST_STEPS, HeatShift

CELLS = 17
SLACK_C = 0.1
NEAR_SLOTS = 64
# Prices that differ by less than this share of their mean count as flat.
FLAT_SHARE = 0.02
# A grid that is this near to zero is held there by the battery.
BALANCED_KW = 0.02
# What it has been warmer or cooler of late, by this much, doubles or ends its pull the other way.
EVENING_OUT_C = 0.2
# The share of what a warmer room loses that is not held against it, while it has been neither.
WARM_CREDIT = 0.25

# The costs of what must not be, in degree-hours outside the band.
OVERLOAD_COST = 10.0
BARRED_COST = 10_000.0
# That of a rise which may wake backup heat, in changes of setpoint.
HASTE_COST = 100.0


@dataclass(frozen=True)
class Offsets:
    """A shift, and the plan that it is part of. Tables are by slot, offset and how far the sensor is ahead."""

    shift: HeatShift
    plan: Plan

    def cheapest_c(self, *, present_c: float, locked: int, least: int) -> Floats:
        """Return an offset for each slot. The present one stays for `locked` slots, and each later one for `least`."""
        shift, offsets_c = self.shift, self._offsets_c.ravel()
        shares, ahead_c = self._thermostat
        ways = Ways(
            states=self._states_c,
            leads_to=ahead_c,
            costs=self._bills(shares) + self._comfort_costs(ahead_c) + self._forbidden_costs(shares),
            change_costs=self._change_costs(),
            end_costs=-self._heat_prices.mean() * self._states_c,
        )
        level = int(np.abs(offsets_c - present_c).argmin())
        chosen_c: Floats = offsets_c[ways.cheapest(level=level, state=shift.ahead.sensed_c, locked=locked, least=least)]
        return chosen_c

    @cached_property
    def _offsets_c(self) -> Floats:
        return np.array(self.shift.leeway.offsets_c)[:, None]

    @cached_property
    def _states_c(self) -> Floats:
        ends_c = (*self.shift.leeway.offsets_c, self.shift.ahead.sensed_c)
        return np.linspace(min(ends_c), max(*ends_c, min(ends_c) + 1), CELLS)

    @cached_property
    def _rises_c(self) -> Floats:
        """What the stated power adds in each slot."""
        shift = self.shift
        return abs(shift.model.rate_c_per_hour) * shift.conditions.efficiency * shift.outlook.slots.hours

    @cached_property
    def _thermostat(self) -> tuple[Floats, Floats]:
        """The share of power that it draws, and how far that leaves the sensor ahead."""
        shift, model, hours = self.shift, self.shift.model, self.shift.outlook.slots.hours
        mass_c = shift.ahead.mass_c * np.exp(-hours.cumsum() / model.mass_hours)
        kept = 1 - hours * (model.loss_per_hour + model.coupling_per_hour)
        free_c = _each(kept) * self._states_c
        free_c += _each(hours * model.coupling_per_hour * mass_c - shift.held.shares * self._rises_c)
        lack_c = self._offsets_c - _each(shift.held_c) - free_c
        shares = np.clip(lack_c / _each(self._rises_c), self._inlet_shares(), _each(shift.conditions.most))
        return shares, free_c + shares * _each(self._rises_c)

    def _inlet_shares(self) -> Floats | float:
        """Return what a tank in layers draws at the least."""
        shift, own_c = self.shift, _each(self.shift.leeway.setpoint_c)
        if shift.model.inlet_c is None:
            return 0.0
        taps = np.maximum(-shift.conditions.drift, 0) / shift.model.rate_c_per_hour
        return _each(taps) * shift.model.inlet_share(own_c + self._offsets_c, own_c + self._states_c)

    def _bills(self, shares: Floats) -> Floats:
        """Price the draw, less what the heat that goes into the slow mass saves later."""
        shift, model = self.shift, self.shift.model
        strained = shares * (1 + model.strain / 2 * (shares - shift.held.shares.mean()))
        stored_c = _each(shift.outlook.slots.hours / model.mass_hours) * self._states_c
        bills: Floats = self._bill(strained.T * shift.power_kw).T - _each(self._mass_worths()) * stored_c
        return bills

    def _bill(self, power_kw: Floats) -> Floats:
        """Return what a draw adds in each slot, which is the last axis. A battery passes its own price on."""
        meter, plan, rates = self._meter, self.plan, self.shift.outlook.rates
        others_kw = plan.grid_kw - plan.power_kw[self.shift.id]
        bill: Floats = (
            meter.bill(others_kw + power_kw) - meter.bill(others_kw) + self._cycling_cost(power_kw, others_kw)
        )
        if not plan.stored_worth:
            return bill
        worth = np.clip(np.max(list(plan.stored_worth.values()), axis=0), rates.export_price, rates.import_price)
        return np.where(np.abs(plan.grid_kw) < BALANCED_KW, power_kw * worth * meter.hours, bill)

    def _cycling_cost(self, power_kw: Floats, others_kw: Floats) -> Floats | float:
        """Return what is bought because a weak sun covers the mean draw, but not the full one of each run."""
        shift, rates = self.shift, self.shift.outlook.rates
        if shift.model.strain:
            return 0.0
        full_kw, spare_kw = shift.conditions.most * shift.power_kw, np.maximum(-others_kw, 0)
        bought_kw = power_kw / full_kw * np.maximum(full_kw - spare_kw, 0) - np.maximum(power_kw - spare_kw, 0)
        cost: Floats = bought_kw * np.maximum(rates.import_price - rates.export_price, 0) * self._meter.hours
        return cost

    @cached_property
    def _meter(self) -> Meter:
        return Meter(build_problem(self.shift.outlook, []))

    @cached_property
    def _heat_prices(self) -> Floats:
        """What it costs in each slot to raise the sensor by a degree."""
        shift = self.shift
        shares = np.maximum(shift.held.shares, 1 / MOST_STEPS)
        prices: Floats = self._bill(shares * shift.power_kw) / shares / self._rises_c
        return prices

    def _mass_worths(self) -> Floats:
        """Return what a degree in the slow mass saves after each slot. While the device rests, it only leaks."""
        shift, model = self.shift, self.shift.model
        coupling, pace = model.coupling_per_hour, 1 / model.mass_hours
        worth, worths = coupling / pace * float(self._heat_prices.mean()), []
        steps = np.stack([shift.outlook.slots.hours, self._heat_prices, shift.held.shares], axis=1)
        for hours, price, share in steps[::-1].tolist():
            worths.append(worth)
            returned = price if share else worth * pace / (model.loss_per_hour + coupling)
            worth += hours * (coupling * returned - pace * worth)
        return np.array(worths[::-1])

    def _comfort_costs(self, ahead_c: Floats) -> Floats:
        """Charge a cooler room what it spares, and credit a warmer one a part, so that its mean stays the user's."""
        shift, prices, pull = self.shift, self._heat_prices, -self.shift.warmth_c / EVENING_OUT_C
        loss, mean_price = shift.weights.felt * shift.model.loss_per_hour, max(float(prices.mean()), 0)
        # Only a peak is worth a cooler room, and not a whole day that is dearer than the next.
        near = np.ones(min(NEAR_SLOTS, len(prices)))
        near_prices = np.convolve(prices, near, "same") / np.convolve(np.ones(len(prices)), near, "same")
        charge = loss * np.maximum(mean_price * np.clip(1 + pull, 1, 1.6), near_prices)
        # Being warmer costs the user money, so that is pulled back twice as hard.
        credit = loss * mean_price * np.clip(WARM_CREDIT + min(pull, 2 * pull), -2, 1) * (shift.target_c == 0)
        over_c = ahead_c - _each(shift.target_c)
        above, below = _each(shift.bother_cost * EARLY_SHARE - credit), _each(shift.bother_cost + charge)
        outside_c = np.maximum(_each(shift.lowest_c) - ahead_c - SLACK_C, 0)
        costs = np.where(over_c > 0, over_c * above, -over_c * below) + outside_c * shift.discomfort_cost
        hourly: Floats = costs * _each(shift.outlook.slots.hours)
        return hourly

    def _forbidden_costs(self, shares: Floats) -> Floats:
        costs: Floats = BARRED_COST * self._barred() + OVERLOAD_COST * self._overloads(shares)
        return costs * self.shift.discomfort_cost

    def _change_costs(self) -> Floats:
        """Spare the device its commands, and keep a rise from waking its backup heat."""
        shift, offsets_c = self.shift, self._offsets_c
        write_cost = shift.weights.write_cost * shift.kwh_per_c * np.ptp(offsets_c) * shift.outlook.mean_price
        # Below the user's own setpoint, a room that lacks the power to follow is not kept waiting.
        sensed_c = self._states_c + _each(shift.held_c) * (offsets_c > 0)
        is_hasty = offsets_c - sensed_c > shift.leeway.lead_c + SLACK_C
        costs: Floats = write_cost * (1 + is_hasty * HASTE_COST)
        return costs

    def _barred(self) -> Bools:
        """Tell which offset may not be used in which slot."""
        leeway = self.shift.leeway
        lowest_c, highest_c = leeway.lowest_c.copy(), leeway.highest_c
        if not self._pays_to_move():
            lowest_c, highest_c = np.maximum(lowest_c, leeway.preferred_c), np.zeros_like(highest_c)
        lowest_c[-CLOSING_SLOTS:] = 0
        return (self._offsets_c < _each(lowest_c) - 1e-6) | (self._offsets_c > _each(highest_c) + 1e-6)

    def _pays_to_move(self) -> bool:
        """Tell whether one time to run is in any way better than another."""
        shift, outlook = self.shift, self.shift.outlook
        return bool(
            np.ptp(outlook.rates.import_price / shift.conditions.efficiency) > FLAT_SHARE * outlook.mean_price
            or outlook.rates.blocks
            or outlook.peak_charge.per_kw
            or (outlook.generation_kw > outlook.base_kw).any()
            or (self._room_kw < shift.conditions.most * shift.power_kw).any()
        )

    def _overloads(self, shares: Floats) -> Bools:
        """Tell where a thermostat would pass the grid limit, for it runs at full power or not at all."""
        shift, room_kw = self.shift, _each(self._room_kw) + 1e-6
        held, most = _each(shift.held.shares), _each(shift.conditions.most)
        catching_up = shares > held + most / MOST_STEPS
        # What seldom runs can be kept off altogether by a lower setpoint.
        topping_up = (shares > 0) & (held < most / MOST_STEPS)
        return (shares * shift.power_kw > room_kw) | ((catching_up | topping_up) & (room_kw < most * shift.power_kw))

    @cached_property
    def _room_kw(self) -> Floats:
        """What the rest of the home leaves of the grid limit, of the peak that is paid for, and of its phase's fuse."""
        plan, key, outlook = self.plan, self.shift.id, self.shift.outlook
        limit_kw = outlook.limit_kw
        if outlook.peak_charge.per_kw:
            paid_kw = self._meter.peak_kw(plan.grid_kw)
            limit_kw = np.where(self._meter.counted, np.minimum(limit_kw, paid_kw), limit_kw)
        return np.minimum(limit_kw - plan.grid_kw + plan.power_kw[key], plan.room_kw.get(key, np.inf))


def _each(values: Floats) -> Floats:
    """Give each slot's value to all its offsets and states."""
    return values[:, None, None]
