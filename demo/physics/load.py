"""What everything that draws power has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import datetime

from .weather import chance, noise


@dataclass(frozen=True, kw_only=True)
class Moment:
    """The surroundings at one instant. Habits draw their luck from it, so every run of a seed meets the same ones."""

    local: datetime
    outdoor_c: float
    sun: float
    seed: int

    @property
    def hour(self) -> float:
        """Return the clock time in hours."""
        return self.local.hour + self.local.minute / 60 + self.local.second / 3600

    def today(self, topic: str, low: float, high: float) -> float:
        """Return a value in a range that holds for the whole day."""
        return low + (high - low) * chance(self.seed, topic, self.local.toordinal())

    def noise(self, topic: str, hours: float) -> float:
        """Return a value that wanders between -1 and 1."""
        return noise(self.seed, topic, self.local, hours)


@dataclass(kw_only=True)
class Load(ABC):
    """Something with a meter."""

    energy_kwh: float = 0.0

    @abstractmethod
    def power_kw(self, now: Moment) -> float:
        """Return what it draws at present."""

    def step(self, now: Moment, hours: float) -> None:
        """Let a short time pass."""
        self.energy_kwh += self.power_kw(now) * hours


@dataclass(kw_only=True)
class Plug(Load):
    """A steady load behind a smart plug, such as a pool pump."""

    rated_kw: float
    on: bool = False

    def power_kw(self, now: Moment) -> float:
        """Return the rated power while the plug is on."""
        return self.rated_kw if self.on else 0.0


def thermostat(running: bool, lack_c: float, tolerance_c: float) -> bool:
    """Tell whether a thermostat with hysteresis runs, given how far it is from its target."""
    return lack_c > (-tolerance_c if running else tolerance_c)
