"""What panels or a turbine will make, from their past and from their present output."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .daily import QUARTERS, Floats, Ints, daily_profile, fading

HALF_LIFE_HOURS = 3 * 24
WEATHER_HALF_LIFE_HOURS = 1.5
DARK_KW = 0.05
# At dawn and dusk a small error is a large ratio, so this share of the peak is added to both of its sides.
TWILIGHT_SHARE = 0.05
USUAL_SPREAD = 0.25
LEAST_DAYS = 3
# After this many days, this share of the worst of them is counted on.
SURE_AFTER_DAYS = 14
SURE_OF_WORST = 0.5


@dataclass(frozen=True, kw_only=True)
class ForecastError:
    """How a day's output compares with its forecast."""

    bias: float = 1.0
    """What the forecast must be multiplied by."""
    spread: float = USUAL_SPREAD
    """The standard deviation of what is left, as the logarithm of a ratio."""
    sure_share: float = 0.0
    """The share of the corrected forecast that a deadline may rest on."""


def forecast_error(ratios: Sequence[float]) -> ForecastError:
    """Learn from each day's output over its forecast. A few days count for little, and one odd day for no bias."""
    if (count := len(ratios)) < LEAST_DAYS:
        return ForecastError()
    errors = np.log(np.clip(ratios, 0.1, 3))
    bias = float(np.median(errors)) * count / (count + 1)
    squares = float((np.clip(errors - bias, -1, 1) ** 2).sum())
    return ForecastError(
        bias=float(np.exp(bias)),
        spread=((squares + LEAST_DAYS * USUAL_SPREAD**2) / (count + LEAST_DAYS)) ** 0.5,
        sure_share=SURE_OF_WORST * min(min(ratios) / float(np.exp(bias)), 1) if count >= SURE_AFTER_DAYS else 0.0,
    )


def usual_output(output_kw: Floats, quarters: Ints) -> Floats:
    """Return the output in each quarter-hour of the day, going mostly by the last few days."""
    return daily_profile(output_kw, quarters, fading(len(output_kw), HALF_LIFE_HOURS)[::-1])


def with_nights(output_kw: Floats, quarters: Ints) -> Floats:
    """Fill the gaps at times of day that never have any output: many inverters are unavailable in the dark."""
    unknown = np.isnan(output_kw)
    dark = np.nan_to_num(daily_profile(output_kw, quarters))[quarters % QUARTERS] < DARK_KW
    return np.where(unknown & dark & (np.cumsum(~unknown) > 0), 0.0, output_kw)


def corrected(forecast_kw: Floats, expected_kw: float, actual_kw: float) -> Floats:
    """Carry the present error into the hours ahead: a shortfall as a share of the forecast, a surplus as it is."""
    weights = fading(len(forecast_kw), WEATHER_HALF_LIFE_HOURS)
    if actual_kw < expected_kw:
        share = (expected_kw - actual_kw) / (expected_kw + TWILIGHT_SHARE * float(forecast_kw.max()))
        return forecast_kw * (1 - share * weights)
    setting = np.minimum(forecast_kw / expected_kw, 1) if expected_kw > DARK_KW else 1.0
    return forecast_kw + (actual_kw - expected_kw) * setting * weights
