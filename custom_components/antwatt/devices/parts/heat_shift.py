"""What a room or a tank may do in one search, and the thermal load that stands for it there.

An offset is a distance from the user's setpoint. It is positive where the device runs more, in cooling too. The planner
sees only the offset of the stored heat from what holding the setpoint gives, so doing nothing is always a valid plan.
"""

from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np

from ...learning.heat import Conditions, Course, HeatModel, Warmth
from ...model.clock import HOUR, SLOT
from ...model.outlook import Outlook
from ...planner.problem import Floats, Thermal

MOST_STEPS = 4
SMALLEST_SHIFT_C = 0.25
# People mind a room that is ready early less than one that falls short.
EARLY_SHARE = 0.25
# The plan may not end by using up the stored heat for nothing.
CLOSING_SLOTS = 8


@dataclass(frozen=True, kw_only=True)
class Weights:
    """How a kind of device weighs its temperature against money."""

    reluctance: float
    """The share of its price that each hour of moving a kWh must save."""
    strictness: float
    """The share of an unmet kWh's cost for each hour that one is missing. Too much blurs the planner's grid."""
    write_cost: float
    """The share of the price of the band's heat that a change of setpoint must save."""
    felt: bool = True
    """People feel each degree, so the heat that is not lost while it is cooler is no saving."""
    swing_c: float = 0.0
    """How far its thermostat lets it heat without a break, where that takes a slot or more."""


@dataclass(frozen=True, kw_only=True)
class Leeway:
    """The setpoint in each slot, and the offsets that are allowed from it."""

    setpoint_c: Floats
    offsets_c: tuple[float, ...]
    """Those that may be sent, in order and with 0 among them."""
    lowest_c: Floats
    highest_c: Floats
    preferred_c: Floats | float = 0.0
    floor_c: Floats | float = -inf
    """The offset under which the temperature itself may not fall, where the setpoint may."""
    lead_c: float = inf
    """How far past the temperature the setpoint may be put."""


@dataclass(frozen=True, kw_only=True)
class HeatShift:
    """One device's part in one search."""

    id: str
    outlook: Outlook
    model: HeatModel
    conditions: Conditions
    power_kw: float
    priority: int
    weights: Weights
    leeway: Leeway
    held: Course
    """What holding the setpoint does."""
    ahead: Warmth
    """The offsets of both masses at the start."""
    warmth_c: float = 0.0
    """The mean offset of the last days."""

    def load(self) -> Thermal:
        """State the load, with both masses as one."""
        leeway, count = self.leeway, self.outlook.slots.count
        lowest_c, grain_c = self.lowest_c, self._rate_c_per_hour * (SLOT / HOUR) * self._most / self._steps
        heat = self.conditions.efficiency * self._rate_c_per_hour
        return Thermal(
            id=self.id,
            step_kw=self.power_kw * self._most / self._steps,
            max_steps=self._steps,
            initial_c=self.model.stored_c(self.ahead),
            loss_per_hour=self.model.loss_per_hour / self.model.inertia,
            gain_c_per_kwh=heat / self.power_kw,
            ambient_c=np.zeros(count),
            draw_c=np.minimum(self.held.shares, self._most) * heat * (SLOT / HOUR),
            min_c=lowest_c - grain_c / 2,
            max_c=np.maximum(leeway.highest_c - self.held_c, 0) + grain_c / 2,
            discomfort_cost=self.discomfort_cost,
            target_c=self.target_c,
            below_target_cost=self.bother_cost + self.coolness_cost,
            above_target_cost=self.bother_cost * EARLY_SHARE,
        )

    @cached_property
    def held_c(self) -> Floats:
        """The offset that the weather or a lack of power forces, even while the setpoint is held."""
        return self.model.sign * (self.held.sensed_c - self.leeway.setpoint_c)

    @cached_property
    def lowest_c(self) -> Floats:
        """How far it may fall behind one that holds the setpoint."""
        lowest_c: Floats = np.minimum(np.maximum(self.leeway.lowest_c, self.leeway.floor_c) - self.held_c, 0)
        lowest_c[-CLOSING_SLOTS:] = 0
        return lowest_c

    @property
    def target_c(self) -> Floats:
        """The offset that is no bother."""
        return np.maximum(self.leeway.preferred_c, self.lowest_c)

    @property
    def kwh_per_c(self) -> float:
        """The electricity that a degree holds for a few hours."""
        return self.power_kw / self._rate_c_per_hour / float(self.conditions.efficiency.mean())

    @property
    def discomfort_cost(self) -> float:
        """The cost of a degree-hour outside the band."""
        return self.kwh_per_c * self.outlook.unmet_cost * self.weights.strictness * (1 + self.priority / 10)

    @property
    def bother_cost(self) -> float:
        """The cost of a degree-hour within it."""
        comfort = self.outlook.comfort
        fussiness = 0.9 + comfort / max(1 - comfort, 1e-3)  # About 1 at the default.
        return self.kwh_per_c * self.outlook.mean_price * self.weights.reluctance * fussiness

    @property
    def coolness_cost(self) -> float:
        """What a degree-hour cooler saves by losing less."""
        model = self.model
        return self.weights.felt * self.kwh_per_c * model.loss_per_hour / model.inertia * self.outlook.mean_price

    @property
    def _rate_c_per_hour(self) -> float:
        return abs(self.model.rate_c_per_hour) / self.model.inertia

    @property
    def _most(self) -> float:
        return float(self.conditions.most.mean())

    @cached_property
    def _steps(self) -> int:
        """Into how many steps the power is cut. With too many, the plan counts on a trickle that no element gives."""
        rise_c = self._rate_c_per_hour * (SLOT / HOUR)
        return next((steps for steps in range(1, MOST_STEPS) if rise_c <= steps * self.weights.swing_c), MOST_STEPS)
