"""Learns how fast a hot-water tank heats, and when its water is used."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .daily import QUARTERS, daily_profile
from .heat import Floats, HeatModel

STEP_HOURS = 0.25
WATER_KWH_PER_LITRE_C = 4.186 / 3600
INDOOR_C = 20.0
LOSS_PER_HOUR = 0.01
USUAL_DAILY_KWH = 5.0
LEAST_STEPS = 2 * QUARTERS
LEAST_HEATING_STEPS = 6
# A smaller rise in a quarter-hour may be the sensor's rounding, or water that mixes.
HEATING_RISE_C = 0.6
# People shower at about the same time each day, not in the same quarter-hour.
SPREAD = (-2, -1, 0, 1, 2)


@dataclass(frozen=True, kw_only=True)
class Water:
    """A tank's heat model, with what the taps take in each quarter-hour of the day."""

    model: HeatModel
    taps_c_per_hour: Floats
    learnt: bool = False

    def drift(self, quarters: NDArray[np.int64]) -> Floats:
        """Return the model's drift."""
        return LOSS_PER_HOUR * INDOOR_C - self.taps_c_per_hour[quarters]

    def daily_kwh(self, power_kw: float) -> float:
        """Return the electricity that a day's hot water takes, standing losses aside."""
        return float(self.taps_c_per_hour.sum()) * STEP_HOURS / self.model.rate_c_per_hour * power_kw

    def shares(self, water_c: Floats) -> Floats:
        """Return the share of full power that explains each rise. Heating that a tap hides is missed."""
        shares: Floats = np.clip(_rises_c(water_c) / (STEP_HOURS * self.model.rate_c_per_hour), 0, 1)
        return shares


def usual_water(power_kw: float, litres: float) -> Water:
    """Return a well-mixed tank that is mostly used in the morning and the evening."""
    kwh_per_c = litres * WATER_KWH_PER_LITRE_C
    hour = np.arange(QUARTERS) * STEP_HOURS
    weights = 1.0 * ((hour >= 7) & (hour < 23)) + 6 * ((hour >= 7) & (hour < 9)) + 4 * ((hour >= 19) & (hour < 22))
    # A small heater cannot be serving a large household.
    daily_kwh = min(USUAL_DAILY_KWH, 6 * power_kw, 60 * kwh_per_c)
    return Water(
        model=HeatModel(rate_c_per_hour=power_kw / kwh_per_c, loss_per_hour=LOSS_PER_HOUR),
        taps_c_per_hour=weights / weights.sum() * daily_kwh / kwh_per_c / STEP_HOURS,
    )


def fit_water(usual: Water, water_c: Floats, metered_shares: Floats, quarters: NDArray[np.int64]) -> Water | None:
    """Fit a tank to its temperature at the start of each quarter-hour, or return None if that says too little."""
    rises_c = _rises_c(water_c)
    heating_c = rises_c[rises_c > HEATING_RISE_C]
    if np.count_nonzero(~np.isnan(rises_c)) < LEAST_STEPS or len(heating_c) < LEAST_HEATING_STEPS:
        return None
    full_c = float(np.quantile(heating_c, 0.8))
    heated_c = np.where(np.isnan(metered_shares), rises_c * (rises_c > HEATING_RISE_C), metered_shares * full_c)
    taps = daily_profile((heated_c - rises_c) / STEP_HOURS, quarters)
    taps = np.where(np.isnan(taps), usual.taps_c_per_hour, taps)
    return Water(
        model=HeatModel(rate_c_per_hour=full_c / STEP_HOURS, loss_per_hour=LOSS_PER_HOUR),
        taps_c_per_hour=np.maximum(np.mean([np.roll(taps, shift) for shift in SPREAD], axis=0), 0),
        learnt=True,
    )


def _rises_c(water_c: Floats) -> Floats:
    """Return the change in each step, beyond the standing loss."""
    rises_c: Floats = np.diff(water_c, append=np.nan) + STEP_HOURS * LOSS_PER_HOUR * (water_c - INDOOR_C)
    return rises_c
