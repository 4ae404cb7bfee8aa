"""A tank whose probe sits low, in a thin layer that the taps chill long before the water above it."""

from dataclasses import dataclass
from math import exp

import numpy as np

from .heat import Floats

COLD_WATER_C = 10.0
LOSS_PER_HOUR = 0.01
INDOOR_C = 20.0
# A smaller rise may be the sensor's rounding.
LEAST_RISE_C = 4.0
LEAST_RISES = 6
# No heater warms a whole tank this many times faster than its power and size allow, not even a heat pump.
THIN_RATIO = 5.0
# The probe may sink this much further than usual before the cold is taken to be climbing.
SLACK_C = 4.0
# How much of the tank is chilled and reheated with the probe.
THIN_SHARE = 1 / 6


def fit_swing_c(hours: Floats, probe_c: Floats, whole_rate_c_per_hour: float) -> float | None:
    """Return by how much a low probe usually swings, or None if it shows the whole tank."""
    known = ~np.isnan(probe_c)
    hours, probe_c = hours[known], probe_c[known]
    changed = np.diff(probe_c, prepend=np.nan) != 0
    hours, probe_c = hours[changed], probe_c[changed]
    edges = np.diff(np.diff(probe_c) > 0, prepend=False, append=False).nonzero()[0]
    starts, ends = edges[::2], edges[1::2]
    rises_c = probe_c[ends] - probe_c[starts]
    real = rises_c >= LEAST_RISE_C
    if real.sum() < LEAST_RISES:
        return None
    rates = rises_c[real] / (hours[ends] - hours[starts])[real]
    return float(np.median(rises_c[real])) if np.median(rates) > THIN_RATIO * whole_rate_c_per_hour else None


@dataclass(frozen=True, kw_only=True)
class Layers:
    """Works the water above the probe out from the probe and the heating."""

    swing_c: float
    rate_c_per_hour: float
    """What full power would add to the whole tank."""

    def above_c(self, before_c: float, *, probe_c: float, goal_c: float, share: float, hours: float) -> float:
        """Return its temperature some time later.

        Whatever is heated below takes the place of water that was drawn above, and hotter water rises at once.
        """
        reheated_c = min(goal_c, probe_c + self.swing_c + SLACK_C)
        replaced = share * hours * self.rate_c_per_hour / max(reheated_c - COLD_WATER_C, self.swing_c)
        above_c = before_c - hours * LOSS_PER_HOUR * (before_c - INDOOR_C)
        if reheated_c < above_c:
            above_c = reheated_c + (above_c - reheated_c) * exp(-replaced)
        if reheated_c < goal_c - SLACK_C:
            above_c = min(above_c, reheated_c)
        return max(above_c, probe_c)

    def whole_c(self, above_c: float, probe_c: float, own_c: float) -> float:
        """Return the temperature of a mixed tank that is as far from its setpoint."""
        return above_c + THIN_SHARE * (probe_c - own_c + self.swing_c / 2)
