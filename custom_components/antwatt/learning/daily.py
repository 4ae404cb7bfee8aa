"""A value's usual course through the day."""

import numpy as np
from numpy.typing import NDArray

type Floats = NDArray[np.float64]
type Ints = NDArray[np.int64]

QUARTERS = 96


def daily_profile(values: Floats, quarters: Ints, weights: Floats | None = None) -> Floats:
    """Return the mean for each quarter-hour of the day, or NaN where no value is known."""
    known = ~np.isnan(values)
    weights = np.ones(known.sum()) if weights is None else weights[known]
    totals = np.bincount(quarters[known] % QUARTERS, values[known] * weights, QUARTERS)
    counts = np.bincount(quarters[known] % QUARTERS, weights, QUARTERS)
    profile: Floats = np.divide(totals, counts, out=np.full(QUARTERS, np.nan), where=counts > 0)
    return profile


def fading(count: int, half_life_hours: float) -> Floats:
    """Return a weight for each of so many quarter-hours that starts at 1 and halves with time."""
    weights: Floats = 0.5 ** (np.arange(count) / 4 / half_life_hours)
    return weights
