"""From a band to the planner's thermal load, and from its plan back to a few setpoints.

An offset is a distance from the user's setpoint. It is positive where the device runs more, in cooling too. The planner
sees only the offset of the stored heat from what holding the setpoint gives, so doing nothing is always a valid plan.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from ...learning.heat import Course, HeatModel
from ...model.clock import HOUR, SLOT
from ...model.outlook import Outlook
from ...planner.plan import Plan
from ...planner.problem import Bools, Floats, Thermal

MOST_STEPS = 4
# Being colder uses less, which is no saving. It is charged for at this quantile of the prices, so only peaks beat it.
DEAR_QUANTILE = 0.8
SMALLEST_SHIFT_C = 0.25
# Prices that differ by less than this share of their mean count as flat.
FLAT_SHARE = 0.02
# People mind a room that is ready early less than one that falls short.
EARLY_SHARE = 0.25
# The plan may not end by using up the stored heat for nothing.
CLOSING_SLOTS = 8

# The costs of choosing setpoints, in slots at full power by which the thermostat would miss the plan.
AWAY_COST = 0.02
OVERLOAD_COST = 10.0
BARRED_COST = 1000.0


@dataclass(frozen=True, kw_only=True)
class Weights:
    """How a kind of device weighs its temperature against money."""

    reluctance: float
    """The share of its price that each hour of moving a kWh must save."""
    strictness: float
    """The share of an unmet kWh's cost for each hour that one is missing. Too much blurs the planner's grid."""
    write_cost: float
    """By how many slots at full power the plan may be missed to spare one change of setpoint."""
    felt: bool = True
    """People feel each degree, so the heat that is not lost while it is cooler is no saving."""
    swing_c: float = 0.0
    """How far its thermostat lets it heat without a break, where that takes a slot or more."""


@dataclass(frozen=True, kw_only=True)
class Leeway:
    """The setpoint in each slot, and the offsets that are allowed from it."""

    setpoint_c: Floats
    offsets_c: tuple[float, ...]
    """Those that may be sent, with 0 among them."""
    lowest_c: Floats
    highest_c: Floats
    preferred_c: Floats | float = 0.0


@dataclass(frozen=True, kw_only=True)
class HeatShift:
    """One device's part in one search."""

    id: str
    outlook: Outlook
    model: HeatModel
    power_kw: float
    weights: Weights
    leeway: Leeway
    held: Course
    """What holding the setpoint does."""
    stored_c: float
    """The offset of the stored heat at the start."""

    def load(self, priority: int) -> Thermal:
        """State the load."""
        leeway, outlook, count = self.leeway, self.outlook, self.outlook.slots.count
        kwh_per_c = self.power_kw / self._rate_c_per_hour
        dear_price = max(float(np.quantile(outlook.rates.import_price, DEAR_QUANTILE)), outlook.mean_price)
        fussiness = 0.9 + outlook.comfort / max(1 - outlook.comfort, 1e-3)  # About 1 at the default.
        bother = kwh_per_c * outlook.mean_price * self.weights.reluctance * fussiness
        lowest_c = np.minimum(leeway.lowest_c - self._held_c, 0)
        lowest_c[-CLOSING_SLOTS:] = 0
        return Thermal(
            id=self.id,
            step_kw=self.power_kw / self._steps,
            max_steps=self._steps,
            initial_c=self.stored_c,
            loss_per_hour=self._loss_per_hour,
            gain_c_per_kwh=np.full(count, 1 / kwh_per_c),
            ambient_c=np.zeros(count),
            draw_c=self.held.shares * self._rate_c_per_hour * (SLOT / HOUR),
            min_c=lowest_c - self._grain_c / 2,
            max_c=np.maximum(leeway.highest_c - self._held_c, 0) + self._grain_c / 2,
            discomfort_cost=kwh_per_c * outlook.unmet_cost * self.weights.strictness * (1 + priority / 10),
            target_c=np.maximum(leeway.preferred_c, lowest_c),
            below_target_cost=bother + self.weights.felt * kwh_per_c * self._loss_per_hour * dear_price,
            above_target_cost=bother * EARLY_SHARE,
        )

    def offsets_c(self, plan: Plan, *, present_c: float, locked: int, least: int) -> Floats:
        """Return the offsets that make the thermostat draw most nearly what was planned.

        The present one stays for `locked` slots, and each later one for at least `least`.
        """
        offsets, hours, planned_c = (
            np.array(self.leeway.offsets_c),
            self.outlook.slots.hours,
            plan.temperature_c[self.id],
        )
        before_c = np.append(self.stored_c, planned_c[:-1]) * (1 - self._loss_per_hour * hours)
        lack_c = offsets[:, None] - self._held_c - before_c
        shares = np.clip(self.held.shares + lack_c / (self._rate_c_per_hour * hours), 0, 1)
        costs = np.abs(shares - plan.steps[self.id] / self._steps) * hours / (SLOT / HOUR)
        costs += AWAY_COST * (offsets != 0)[:, None] + BARRED_COST * self._barred(offsets[:, None], plan)
        costs += OVERLOAD_COST * self._overloads(offsets[:, None], shares, plan)
        path = _cheapest_path(costs, self.weights.write_cost, int(np.abs(offsets - present_c).argmin()), locked, least)
        chosen_c: Floats = offsets[path]
        chosen_c[locked:] = self._without_trifles(chosen_c, plan)[locked:]
        return chosen_c

    def _barred(self, offsets: Floats, plan: Plan) -> Bools:
        """Tell which offset may not be used in which slot."""
        lowest_c, highest_c = self.leeway.lowest_c.copy(), self.leeway.highest_c
        if not self._pays_to_move(plan):
            lowest_c, highest_c = np.maximum(lowest_c, self.leeway.preferred_c), np.zeros_like(highest_c)
        lowest_c[-CLOSING_SLOTS:] = 0
        return (offsets < lowest_c - 1e-6) | (offsets > highest_c + 1e-6)

    def _pays_to_move(self, plan: Plan) -> bool:
        """Tell whether one time to run is in any way better than another."""
        outlook = self.outlook
        return bool(
            np.ptp(outlook.rates.import_price) > FLAT_SHARE * outlook.mean_price
            or outlook.rates.blocks
            or outlook.peak_charge.per_kw
            or (outlook.generation_kw > outlook.base_kw).any()
            or (self._room_kw(plan) < self.power_kw).any()
        )

    def _overloads(self, offsets: Floats, shares: Floats, plan: Plan) -> Bools:
        """Tell where a thermostat would pass the grid limit, for it runs at full power or not at all."""
        room_kw = self._room_kw(plan) + 1e-6
        catching_up = shares > self.held.shares + 1 / MOST_STEPS
        # What seldom runs can be kept off altogether by a lower setpoint.
        topping_up = (offsets >= 0) & (self.held.shares > 0) & (self.held.shares < 1 / MOST_STEPS)
        return (shares * self.power_kw > room_kw) | ((catching_up | topping_up) & (room_kw < self.power_kw))

    def _room_kw(self, plan: Plan) -> Floats:
        """Return what the rest of the home leaves of the grid limit, and of its phase's fuse."""
        room_kw = self.outlook.limit_kw - plan.grid_kw + plan.power_kw[self.id]
        return np.minimum(room_kw, plan.room_kw.get(self.id, np.inf))

    def _without_trifles(self, chosen_c: Floats, plan: Plan) -> Floats:
        """Drop each move that only mirrors the planner's coarse steps of power."""
        kept_c, planned_c, start = chosen_c.copy(), plan.temperature_c[self.id], 0
        crowded = (self._room_kw(plan) < self.power_kw) & (chosen_c < 0)
        for offset_c, run in groupby(chosen_c.tolist()):
            span = slice(start, start := start + len(list(run)))
            enough_c = min(max(1.5 * self._grain_c, SMALLEST_SHIFT_C), max(0.8 * abs(offset_c), self._grain_c))
            if (np.sign(offset_c) * planned_c[span]).max() < enough_c and not crowded[span].any():
                kept_c[span] = 0
        return kept_c

    @cached_property
    def _held_c(self) -> Floats:
        """The offset that the weather or a lack of power forces, even while the setpoint is held."""
        return self.model.sign * (self.held.sensed_c - self.leeway.setpoint_c)

    @property
    def _rate_c_per_hour(self) -> float:
        return abs(self.model.rate_c_per_hour) / self.model.inertia

    @property
    def _loss_per_hour(self) -> float:
        return self.model.loss_per_hour / self.model.inertia

    @cached_property
    def _steps(self) -> int:
        """Into how many steps the power is cut. With too many, the plan counts on a trickle that no element gives."""
        rise_c = self._rate_c_per_hour * (SLOT / HOUR)
        return next((steps for steps in range(1, MOST_STEPS) if rise_c <= steps * self.weights.swing_c), MOST_STEPS)

    @property
    def _grain_c(self) -> float:
        """What one step of power does in one slot."""
        return self._rate_c_per_hour * (SLOT / HOUR) / self._steps


def _cheapest_path(costs: Floats, write_cost: float, level: int, locked: int, least: int) -> list[int]:
    """Choose a level for each slot, given the cost of each level in each slot."""
    count = costs.shape[1]
    totals = np.vstack([np.zeros(len(costs)), costs.T.cumsum(axis=0)])
    # The least cost from a slot on, for each level that is free to change, counted as if held from the first slot.
    onward = totals.copy()
    moves: dict[int, tuple[int, list[bool]]] = {}
    for slot in range(count - 1, locked - 1, -1):
        moving = write_cost + onward[min(slot + least, count)] - totals[slot]
        best = int(moving.argmin())
        moved = moving[best] + totals[slot]
        moves[slot] = best, (moved < onward[slot + 1] - 1e-9).tolist()
        onward[slot] = np.minimum(moved, onward[slot + 1])
    path = [level] * locked
    while len(path) < count:
        best, better = moves[len(path)]
        path += [level := best] * least if better[level] else [level]
    return path[:count]
