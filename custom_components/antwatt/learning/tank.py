"""Learns how fast a hot-water tank heats, and when its water is used."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .daily import QUARTERS, daily_profile
from .heat import Conditions, Floats, HeatModel
from .layers import INDOOR_C, LOSS_PER_HOUR

STEP_HOURS = 0.25
WATER_KWH_PER_LITRE_C = 4.186 / 3600
USUAL_DAILY_KWH = 5.0
USUAL_LEAD_C = 30.0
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

    def conditions(self, quarters: NDArray[np.int64]) -> Conditions:
        """Return what the taps and the air around it do."""
        return Conditions.of(LOSS_PER_HOUR * INDOOR_C - self.taps_c_per_hour[quarters])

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
    return _with_taps(usual, full_c / STEP_HOURS, (heated_c - rises_c) / STEP_HOURS, quarters)


def fit_taps(usual: Water, water_c: float, metered_shares: Floats, quarters: NDArray[np.int64]) -> Water | None:
    """Go by the meter alone, for a tank that was kept at about one temperature and whose probe says little."""
    if np.count_nonzero(~np.isnan(metered_shares)) < LEAST_STEPS:
        return None
    rate = usual.model.rate_c_per_hour
    return _with_taps(usual, rate, metered_shares * rate - LOSS_PER_HOUR * (water_c - INDOOR_C), quarters)


def fit_daily_use(usual: Water, metered_shares: Floats) -> Water | None:
    """Scale the usual taps to the meter. Without a probe, its times show only when the tank was allowed to heat."""
    if np.count_nonzero(~np.isnan(metered_shares)) < LEAST_STEPS:
        return None
    used_c_per_hour = float(np.nanmean(metered_shares)) * usual.model.rate_c_per_hour - LOSS_PER_HOUR * USUAL_LEAD_C
    taps = usual.taps_c_per_hour * max(used_c_per_hour, 0) / usual.taps_c_per_hour.mean()
    return replace(usual, taps_c_per_hour=taps, learnt=True)


def _with_taps(usual: Water, rate_c_per_hour: float, taps_c_per_hour: Floats, quarters: NDArray[np.int64]) -> Water:
    taps = daily_profile(taps_c_per_hour, quarters)
    taps = np.where(np.isnan(taps), usual.taps_c_per_hour, taps)
    return Water(
        model=HeatModel(rate_c_per_hour=rate_c_per_hour, loss_per_hour=LOSS_PER_HOUR),
        taps_c_per_hour=np.maximum(np.mean([np.roll(taps, shift) for shift in SPREAD], axis=0), 0),
        learnt=True,
    )


def _rises_c(water_c: Floats) -> Floats:
    """Return the change in each step, beyond the standing loss."""
    rises_c: Floats = np.diff(water_c, append=np.nan) + STEP_HOURS * LOSS_PER_HOUR * (water_c - INDOOR_C)
    return rises_c
