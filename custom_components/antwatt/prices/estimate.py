"""Estimates of prices that are not published yet, from the same time of day on recent days."""

from datetime import tzinfo
from itertools import chain

import numpy as np

from ..planner.problem import Bools, Floats, Ints
from .timeline import DAY, HOUR, QUARTER, Timeline, sample, wall_clock

HISTORY = 28 * DAY
HALF_LIFE = 5 * DAY
OTHER_KIND_OF_DAY = 0.2
"""What a working day counts for in the estimate of a weekend day, and the other way round."""
SURPRISE_LASTS = 12 * HOUR
"""How slowly the last known hours' distance from their usual price fades."""
SURPRISE_SPAN = 3 * HOUR

_GRAIN = QUARTER // 3
_QUARTERS_A_DAY = DAY // QUARTER


class Outlook:
    """Known prices, continued by estimates."""

    def __init__(self, known: Timeline, zone: tzinfo) -> None:
        """Learn the daily pattern of a timeline, which must not be empty."""
        self.zone, self._end = zone, known[-1].end
        self._known = np.fromiter(chain.from_iterable(known), float).reshape(-1, 3)
        instants = np.arange(self._end - 1, max(known[0].start, self._end - HISTORY) - 1, -_GRAIN, dtype=float)
        prices = sample(self._known, instants)
        instants, prices = instants[~np.isnan(prices)], prices[~np.isnan(prices)]
        weekend, quarter = self._place(instants)
        recency = 0.5 ** ((self._end - instants) / HALF_LIFE)
        self._usual = np.array(
            [
                _daily_pattern(quarter, prices, recency * np.where(weekend == kind, 1, OTHER_KIND_OF_DAY))
                for kind in (0, 1)
            ]
        )
        last = instants > self._end - SURPRISE_SPAN
        self._surprise = float(np.mean((prices - self._usual[weekend, quarter])[last]))

    def at(self, instants: Floats) -> tuple[Floats, Bools]:
        """Return the price at each instant, and whether it is an estimate."""
        prices = sample(self._known, instants)
        if (missing := np.isnan(prices)).any():
            prices[missing] = self._estimate(instants[missing])
        return prices, missing

    def _estimate(self, instants: Floats) -> Floats:
        ahead = instants // QUARTER * QUARTER - self._end
        fading = np.exp(-np.abs(ahead) / SURPRISE_LASTS)
        estimate: Floats = self._usual[self._place(instants)] + self._surprise * fading
        return estimate

    def _place(self, instants: Floats) -> tuple[Ints, Ints]:
        """Return whether each instant is in a weekend, and its quarter-hour of the day."""
        days, seconds = np.divmod(wall_clock(instants, self.zone), DAY)
        weekdays = (days + 3) % 7  # 1970 began on a Thursday.
        return (weekdays >= 5).astype(np.int64), seconds // QUARTER


def _daily_pattern(quarters: Ints, prices: Floats, weights: Floats) -> Floats:
    """Return the weighted mean for each quarter-hour of the day, and the overall mean for those never seen."""
    totals = np.bincount(quarters, weights * prices, _QUARTERS_A_DAY)
    counts = np.bincount(quarters, weights, _QUARTERS_A_DAY)
    pattern = np.full(_QUARTERS_A_DAY, np.average(prices, weights=weights))
    np.divide(totals, counts, out=pattern, where=counts > 0)
    return pattern
