"""From a band to the planner's thermal load, and from its plan back to a few setpoints.

An offset is a distance from the user's setpoint. It is positive where the device runs more, in cooling too. The planner
sees only the offset of the stored heat from what holding the setpoint gives, so doing nothing is always a valid plan.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

import numpy as np

from ..clock import HOUR
from ..const import SLOT
from ..learning.heat import Course, HeatModel
from ..outlook import Outlook
from ..planner.problem import Floats, Ints, Thermal

POWER_STEPS = 4
# Being colder uses less, which is no saving. It is charged for at this quantile of the prices, so only peaks beat it.
DEAR_QUANTILE = 0.8
SMALLEST_SHIFT_C = 0.25
# The plan may not end by using up the stored heat for nothing.
CLOSING_SLOTS = 8

# The costs of choosing setpoints, in slots at full power by which the thermostat would miss the plan.
WRITE_COST = 0.4
AWAY_COST = 0.02
BARRED_COST = 1000.0


@dataclass(frozen=True, kw_only=True)
class Temper:
    """How a kind of device weighs its temperature against money."""

    reluctance: float
    """The share of its price that each hour of moving a kWh must save."""
    strictness: float
    """The share of an unmet kWh's cost for each hour that one is missing. Too much blurs the planner's grid."""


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

    model: HeatModel
    power_kw: float
    leeway: Leeway
    held: Course
    """What holding the setpoint does."""
    stored_c: float
    """The offset of the stored heat at the start."""
    hours: Floats

    def load(self, load_id: str, outlook: Outlook, temper: Temper, priority: int) -> Thermal:
        """State the load."""
        leeway, count = self.leeway, len(self.hours)
        kwh_per_c = self.power_kw / self._rate_c_per_hour
        dear_price = max(float(np.quantile(outlook.rates.import_price, DEAR_QUANTILE)), outlook.mean_price)
        fussiness = 0.9 + outlook.comfort / max(1 - outlook.comfort, 1e-3)  # About 1 at the default.
        bother = kwh_per_c * outlook.mean_price * temper.reluctance * fussiness
        lowest_c = np.minimum(leeway.lowest_c - self._held_c, 0)
        lowest_c[-CLOSING_SLOTS:] = 0
        return Thermal(
            id=load_id,
            step_kw=self.power_kw / POWER_STEPS,
            max_steps=POWER_STEPS,
            initial_c=self.stored_c,
            loss_per_hour=self._loss_per_hour,
            gain_c_per_kwh=np.full(count, 1 / kwh_per_c),
            ambient_c=np.zeros(count),
            draw_c=self.held.shares * self._rate_c_per_hour * (SLOT / HOUR),
            min_c=lowest_c - self._grain_c / 2,
            max_c=np.maximum(leeway.highest_c - self._held_c, 0) + self._grain_c / 2,
            discomfort_cost=kwh_per_c * outlook.unmet_cost * temper.strictness * (1 + priority / 10),
            target_c=np.maximum(leeway.preferred_c, lowest_c),
            below_target_cost=bother + kwh_per_c * self._loss_per_hour * dear_price,
            above_target_cost=bother,
        )

    def offsets_c(self, steps: Ints, planned_c: Floats, *, present_c: float, locked: int, least: int) -> Floats:
        """Return the offsets that make the thermostat draw most nearly what was planned.

        The present one stays for `locked` slots, and each later one for at least `least`.
        """
        offsets = np.array(self.leeway.offsets_c)
        before_c = np.append(self.stored_c, planned_c[:-1]) * (1 - self._loss_per_hour * self.hours)
        lack_c = offsets[:, None] - self._held_c - before_c
        shares = np.clip(self.held.shares + lack_c / (self._rate_c_per_hour * self.hours), 0, 1)
        costs = np.abs(shares - steps / POWER_STEPS) * self.hours / (SLOT / HOUR) + AWAY_COST * (offsets != 0)[:, None]
        barred = (offsets[:, None] < self.leeway.lowest_c - 1e-6) | (offsets[:, None] > self.leeway.highest_c + 1e-6)
        path = _cheapest_path(costs + BARRED_COST * barred, int(np.abs(offsets - present_c).argmin()), locked, least)
        chosen_c: Floats = offsets[path]
        chosen_c[locked:] = self._without_trifles(chosen_c, planned_c)[locked:]
        return chosen_c

    def _without_trifles(self, chosen_c: Floats, planned_c: Floats) -> Floats:
        """Drop each move that only mirrors the planner's coarse steps of power."""
        kept_c, start = chosen_c.copy(), 0
        for offset_c, run in groupby(chosen_c.tolist()):
            span = slice(start, start := start + len(list(run)))
            enough_c = min(max(1.5 * self._grain_c, SMALLEST_SHIFT_C), max(0.8 * abs(offset_c), self._grain_c))
            if (np.sign(offset_c) * planned_c[span]).max() < enough_c:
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

    @property
    def _grain_c(self) -> float:
        """What one step of power does in one slot."""
        return self._rate_c_per_hour * (SLOT / HOUR) / POWER_STEPS


def _cheapest_path(costs: Floats, level: int, locked: int, least: int) -> list[int]:
    """Choose a level for each slot, given the cost of each level in each slot."""
    count = costs.shape[1]
    totals = np.vstack([np.zeros(len(costs)), costs.T.cumsum(axis=0)])
    # The least cost from a slot on, for each level that is free to change, counted as if held from the first slot.
    onward = totals.copy()
    moves: dict[int, tuple[int, list[bool]]] = {}
    for slot in range(count - 1, locked - 1, -1):
        moving = WRITE_COST + onward[min(slot + least, count)] - totals[slot]
        best = int(moving.argmin())
        moved = moving[best] + totals[slot]
        moves[slot] = best, (moved < onward[slot + 1] - 1e-9).tolist()
        onward[slot] = np.minimum(moved, onward[slot + 1])
    path = [level] * locked
    while len(path) < count:
        best, better = moves[len(path)]
        path += [level := best] * least if better[level] else [level]
    return path[:count]
