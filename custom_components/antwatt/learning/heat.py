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
class Conditions:
    """What the weather and the taps do to a room or a tank, and to its machine, in each step."""

    drift: Floats
    """The change in an hour if the sensor stood at 0 °C."""
    efficiency: Floats
    """The heat from a kWh, as a share of the usual."""
    most: Floats
    """The highest draw, as a share of the stated power."""

    @classmethod
    def of(cls, drift: Floats) -> Conditions:
        """Return those of a heater that minds no weather."""
        return cls(drift=drift, efficiency=np.ones(len(drift)), most=np.ones(len(drift)))

    def first(self, steps: int = 1) -> Conditions:
        """Return the first step's, repeated."""
        return Conditions(**{name: values[:1].repeat(steps) for name, values in vars(self).items()})


@dataclass(frozen=True, kw_only=True)
class HeatModel:
    """Two masses: one that the sensor sees, and a slow one behind it."""

    rate_c_per_hour: float
    """What the stated power adds. It is negative for cooling."""
    loss_per_hour: float
    coupling_per_hour: float = 0.0
    """How quickly the sensed temperature follows the mass."""
    mass_hours: float = 8.0
    """How slowly the mass follows the sensed temperature."""
    lag_hours: float = 0.0
    """How long heat takes to get through a floor."""
    strain: float = 0.0
    """By what share a further kWh yields less at full power than at rest, as in a compressor that modulates."""
    inlet_c: float | None = None
    """The cold water that a tank in layers reheats to its setpoint, however hot the water above may be."""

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

    def inlet_share[T: (float, Floats)](self, setpoint_c: T, sensed_c: T) -> T:
        """Return how much of what the taps take is made up at once, under a setpoint that is lower than the water."""
        return (setpoint_c - (self.inlet_c or 0.0)) / (abs(sensed_c - (self.inlet_c or 0.0)) + 1.0)

    def hold(self, start: Warmth, setpoints_c: Floats, conditions: Conditions, hours: Floats) -> Course:
        """Follow a thermostat that stays as near to each setpoint as its power allows."""
        sensed, mass = start.sensed_c, start.mass_c
        shares, path = [], []
        rises_c = hours * self.rate_c_per_hour * conditions.efficiency
        steps = np.stack([setpoints_c, conditions.drift, conditions.most, rises_c, hours], axis=1)
        for setpoint, push, most, rise, span in steps.tolist():
            free = sensed + span * (push - self.loss_per_hour * sensed - self.coupling_per_hour * (sensed - mass))
            mass += span * (sensed - mass) / self.mass_hours
            inlet = self.inlet_share(setpoint, sensed) * max(-push, 0.0) * span / rise if self.inlet_c else 0.0
            share = min(max((setpoint - free) / rise, inlet), most)
            sensed = free + share * rise
            shares.append(share)
            path.append(sensed)
        return Course(np.array(shares), np.array(path), Warmth(sensed, mass))
