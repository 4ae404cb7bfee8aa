"""A value's usual course through the day."""

import numpy as np
from numpy.typing import NDArray

QUARTERS = 96


def daily_profile(values: NDArray[np.float64], quarters: NDArray[np.int64]) -> NDArray[np.float64]:
    """Return the mean for each quarter-hour of the day, or NaN where no value is known."""
    known = ~np.isnan(values)
    totals = np.bincount(quarters[known], values[known], QUARTERS)
    counts = np.bincount(quarters[known], minlength=QUARTERS)
    profile: NDArray[np.float64] = np.divide(totals, counts, out=np.full(QUARTERS, np.nan), where=counts > 0)
    return profile
