"""What a home draws besides its managed devices, by time of day and type of day.

Series hold one value for each quarter-hour, oldest first. Quarters count from the start of Monday.
"""

from collections.abc import Iterable

import numpy as np

from .daily import QUARTERS, Floats, Ints, daily_profile, fading

WEEK = 7 * QUARTERS
WEEKEND = np.arange(WEEK) >= 5 * QUARTERS
HALF_LIFE_HOURS = 7 * 24
OTHER_DAYS_WEIGHT = 0.2
# A time at which a managed device's draw is unknown counts only where there is nothing better.
GUESSED_WEIGHT = 0.02
PRESENT_HALF_LIFE_HOURS = 0.5
# A device that is switched on draws nothing if the whole home takes less than this share of its power.
IDLE_SHARE = 0.25


def unless_idle(device_kw: Floats, home_kw: Floats) -> Floats:
    """Take out the hours in which a device cannot have drawn what its switch says, such as a charger with no car."""
    return np.where(hourly(home_kw) < IDLE_SHARE * hourly(device_kw), 0.0, device_kw)


def without_devices(total_kw: Floats, devices_kw: Iterable[Floats], quarters: Ints) -> tuple[Floats, Floats]:
    """Return the home's use less its devices', and how far each value can be trusted. The series are whole hours."""
    base_kw, trust = total_kw.copy(), np.ones(len(total_kw))
    for device_kw in devices_kw:
        unknown = np.isnan(device_kw)
        base_kw -= np.where(unknown, np.nan_to_num(daily_profile(device_kw, quarters))[quarters % QUARTERS], device_kw)
        trust[unknown] *= GUESSED_WEIGHT
    return hourly(base_kw), np.maximum(trust, 1e-12)


def hourly(power_kw: Floats) -> Floats:
    """Return each hour's mean. A meter's statistics may be hourly, and a device's draw cancels out only over that."""
    hours = power_kw.reshape(-1, 4)
    counts = (~np.isnan(hours)).sum(axis=1)
    hourly_kw: Floats = np.divide(np.nansum(hours, axis=1), counts, out=np.full(len(hours), np.nan), where=counts > 0)
    return hourly_kw.repeat(4)


def weekly_profile(base_kw: Floats, quarters: Ints, trust: Floats | float = 1.0) -> Floats:
    """Return the usual draw in each quarter-hour of the week. It is NaN only if nothing at all is known."""
    weights = trust * fading(len(base_kw), HALF_LIFE_HOURS)[::-1]

    def day(weekend: bool) -> Floats:
        alike = np.where(WEEKEND[quarters] == weekend, 1, OTHER_DAYS_WEIGHT)
        profile = daily_profile(base_kw, quarters, weights * alike)
        known = profile[~np.isnan(profile)]
        return np.nan_to_num(profile, nan=float(np.median(known))) if len(known) else profile

    return np.concatenate([np.tile(day(False), 5), np.tile(day(True), 2)])


def corrected(usual_kw: Floats, expected_kw: float, actual_kw: float) -> Floats:
    """Carry the present error into the quarter-hours ahead, but never past the present draw itself."""
    shifted_kw = usual_kw + (actual_kw - expected_kw) * fading(len(usual_kw), PRESENT_HALF_LIFE_HOURS)
    return np.clip(shifted_kw, np.minimum(usual_kw, actual_kw), np.maximum(usual_kw, actual_kw))
