"""How a room or a tank warms and cools, and what its thermostat then draws."""

from dataclasses import dataclass
from math import exp
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float64]

# Heat is shifted by a few hours, so only as much of the walls counts as takes part in that time.
SHIFT_HOURS = 3.0


@dataclass(frozen=True)
class Warmth:
    """What the sensor sees, and the temperature of the slow mass behind it, such as a room's walls."""

    sensed_c: Annotated[float, "sensed_c"]
    mass_c: Annotated[float, "mass_c"]

    def plus(self, change_c: float) -> Warmth:
        """Return both temperatures moved by the same amount."""
        return Warmth(self.sensed_c + change_c, self.mass_c + change_c)


@dataclass(frozen=True)
class Course:
    """What happens in each step."""

    shares: Floats
    """Of full power."""
    sensed_c: Floats
    end: Warmth


@dataclass(frozen=True, kw_only=True)
class HeatModel:
    """Two masses. Weather, sun and taps come in as a drift: the change in an hour if the sensor stood at 0 °C."""

    rate_c_per_hour: float
    """What full power adds. It is negative for cooling."""
    loss_per_hour: float
    coupling_per_hour: float = 0.0
    """How quickly the sensed temperature follows the mass."""
    mass_hours: float = 8.0
    """How slowly the mass follows the sensed temperature."""

    @property
    def sign(self) -> int:
        """1 for heating, and -1 for cooling."""
        return 1 if self.rate_c_per_hour > 0 else -1

    @property
    def inertia(self) -> float:
        """How many times more heat a degree holds over a few hours than at once."""
        return 1 + self.coupling_per_hour * self.mass_hours * (1 - exp(-SHIFT_HOURS / self.mass_hours))

    def stored_c(self, warmth: Warmth) -> float:
        """Return the temperature of one mass that holds as much usable heat as the two."""
        return warmth.mass_c + (warmth.sensed_c - warmth.mass_c) / self.inertia

    def full_power_hours(self, warmth: Warmth) -> float:
        """Return how long the device would run to bring both masses from 0 °C to these temperatures."""
        return (warmth.sensed_c + self.coupling_per_hour * self.mass_hours * warmth.mass_c) / self.rate_c_per_hour

    def hold(self, start: Warmth, setpoints_c: Floats, drift: Floats, hours: Floats) -> Course:
        """Follow a thermostat that stays as near to each setpoint as its power allows."""
        sensed, mass = start.sensed_c, start.mass_c
        shares, path = [], []
        for setpoint, push, span in zip(setpoints_c.tolist(), drift.tolist(), hours.tolist(), strict=True):
            free = sensed + span * (push - self.loss_per_hour * sensed - self.coupling_per_hour * (sensed - mass))
            mass += span * (sensed - mass) / self.mass_hours
            share = min(max((setpoint - free) / (span * self.rate_c_per_hour), 0.0), 1.0)
            sensed = free + share * span * self.rate_c_per_hour
            shares.append(share)
            path.append(sensed)
        return Course(np.array(shares), np.array(path), Warmth(sensed, mass))
