"""Checks a list against the entity's state, to find its scale and which of its edges is stamped."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from decimal import Decimal
from enum import IntEnum
from statistics import fmean, median

from ..timeline import HOUR, Timeline, between
from .units import SCALES, Unit

_OTHER_SCALES = (*SCALES.values(), 1e-5, 1e-6, 1e-7, 1000.0)
_FAR = 20
"""How many times too large or too small a number must be to suggest another unit."""


class Match(IntEnum):
    """How a list agrees with the state."""

    NONE = 0
    NEAR = 1
    """The state is the price before or after the present one, or the mean."""
    NOW = 2


@dataclass(frozen=True, kw_only=True)
class Witness:
    """An entity's state, which is often but not always the price now."""

    value: float | None
    unit: Unit | None
    now: float

    def match(self, intervals: Timeline, scale: float) -> Match:
        """Return how the state agrees with a list at a scale."""
        if any(self._is(row.price, scale) for row in between(intervals, self.now, self.now + 1)):
            return Match.NOW
        near = [row.price for row in intervals if row.end <= self.now][-1:]
        near += [row.price for row in intervals if row.start > self.now][:1]
        near.append(fmean(row.price for row in intervals))
        return Match.NEAR if any(self._is(price, scale) for price in near) else Match.NONE

    def scale_of(self, intervals: Timeline, expected: float) -> float | None:
        """Return a list's scale: the expected one unless the state shows otherwise, and None if it is in doubt."""
        if self.unit is None:
            return expected
        for scale in (expected, *_OTHER_SCALES):
            if self.match(intervals, scale):
                return scale
        sizes = sorted(abs(row.price) for row in intervals)
        state, typical = abs(self.value or 0) * self.unit.scale, median(sizes) * expected
        too_high = typical > self.unit.dear and typical > state * _FAR
        too_low = 0 < sizes[-1] * expected * _FAR < state
        if not (too_high or too_low):
            return expected
        fitting = [
            scale for scale in SCALES.values() if state and sizes[0] * scale / 2 <= state <= sizes[-1] * scale * 2
        ]
        return fitting[0] if len(fitting) == 1 else None

    def _is(self, price: float, scale: float) -> bool:
        """Return whether the state is this price, but for rounding. Zero fits every scale, so it shows nothing."""
        if not self.value:
            return False
        own = self.unit.scale if self.unit else scale
        rounding = max(_last_digit(self.value) * own, _last_digit(price) * scale) * 0.51
        return abs(self.value * own - price * scale) <= min(max(rounding, 1e-9), abs(self.value * own) * 0.02)


def _last_digit(number: float) -> float:
    return 10.0 ** int(Decimal(repr(number)).as_tuple().exponent)


def looks_stamped_by_end(as_starts: Timeline, zone: tzinfo) -> bool:
    """Return whether a list runs from one step after midnight up to a midnight."""
    first, last = as_starts[0], as_starts[-1]
    step = first.end - first.start
    edges = (datetime.fromtimestamp(instant, zone) for instant in (first.start - step, last.start))
    return step <= HOUR and all(edge.hour == edge.minute == 0 for edge in edges)
