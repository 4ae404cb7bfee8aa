"""The powers at which a load can run, and the dial that sets them."""

from dataclasses import dataclass
from math import ceil, floor

from ...drivers.capabilities import Scale

MAX_LEVELS = 10
MAX_CURRENT_LEVELS = 16


@dataclass(frozen=True)
class Levels:
    """The powers at which a load can run, in equal steps."""

    step_kw: float
    lowest: int = 1
    highest: int = 1
    dial_step: float = 0.0
    """What the dial is set to for each step."""
    notch: float = 1.0
    """The dial's own smallest change."""

    def setting(self, steps: int) -> float:
        """Return what the dial is set to for a level."""
        return round(floor(steps * self.dial_step / self.notch + 1e-6) * self.notch, 3)

    @property
    def full_kw(self) -> float:
        """The highest power."""
        return self.step_kw * self.highest

    @property
    def lowest_kw(self) -> float:
        """The lowest power above off."""
        return self.step_kw * self.lowest

    @property
    def powers_kw(self) -> list[float]:
        """Every power above off."""
        return [self.step_kw * steps for steps in range(self.lowest, self.highest + 1)]

    def within(self, room_kw: float) -> float:
        """Return the highest power that fits into some room, or else the lowest."""
        return self.step_kw * max(int(min(room_kw, self.full_kw) / self.step_kw + 1e-6), self.lowest)


def dial_levels(scale: Scale, power_kw: float, min_power_kw: float) -> Levels:
    """Split a number's range. It is a power if its unit says so; else its maximum is the full power."""
    if (top := 100 if scale.most is None else scale.most) <= 0:
        return Levels(power_kw)
    per_kw = scale.per_kw or top / power_kw
    notches = max(int(min(top, power_kw * per_kw) / scale.step + 1e-9), 1)
    highest = next((n for n in range(MAX_LEVELS, MAX_LEVELS // 2, -1) if notches % n == 0), min(notches, MAX_LEVELS))
    dial_step = notches / highest * scale.step
    bottom = max(scale.least, min_power_kw * per_kw)
    return Levels(
        dial_step / per_kw, min(max(ceil(bottom / dial_step - 1e-9), 1), highest), highest, dial_step, scale.step
    )


def current_levels(most_a: float, least_a: float, kw_per_a: float) -> Levels:
    """Split a charger's range into whole amps, or into pairs of them where there would be too many."""
    step_a = max(ceil(int(most_a) / MAX_CURRENT_LEVELS), 1)
    highest = max(int(most_a / step_a), 1)
    return Levels(step_a * kw_per_a, min(max(ceil(least_a / step_a), 1), highest), highest, step_a)
