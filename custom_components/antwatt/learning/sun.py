"""What panels or a turbine will make, from their past and from their present output."""

import numpy as np

from .daily import QUARTERS, Floats, Ints, daily_profile, fading

HALF_LIFE_HOURS = 3 * 24
WEATHER_HALF_LIFE_HOURS = 1.5
DARK_KW = 0.05
# At dawn and dusk a small error is a large ratio, so this share of the peak is added to both of its sides.
TWILIGHT_SHARE = 0.05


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
