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
    zone: tzinfo
    shows_next: bool = False
    """The entity's name says that its state is the coming price."""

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

    def stamps_are_ends(self, as_starts: Timeline, as_ends: Timeline, scale: float) -> bool | None:
        """Return whether a list's stamps are the ends of its rows, or None if that does not show at the moment."""
        fits_starts, fits_ends = (self.match(rows, scale) is Match.NOW for rows in (as_starts, as_ends))
        if self.shows_next or (fits_starts and not fits_ends):
            return False
        # By the hour, that is also how Central Europe's day looks from Finland.
        is_shaped = _from_past_midnight_to_midnight(as_starts, self.zone)
        if is_shaped and (as_starts[0].end - as_starts[0].start < HOUR or (fits_ends and not fits_starts)):
            return True
        prices = [row.price for row in as_starts]
        same = [price for price in prices if self._is(price, scale)]
        is_no_chance = len(same) == 1 and min(prices) < same[0] < max(prices)
        contradicts = not fits_starts and bool(between(as_starts, self.now, self.now + 1))
        return True if fits_ends and contradicts and is_no_chance else None

    def _is(self, price: float, scale: float) -> bool:
        """Return whether the state is this price, but for rounding. Zero fits every scale, so it shows nothing."""
        if not self.value:
            return False
        own = self.unit.scale if self.unit else scale
        rounding = max(_last_digit(self.value) * own, _last_digit(price) * scale) * 0.51
        return abs(self.value * own - price * scale) <= min(max(rounding, 1e-9), abs(self.value * own) * 0.02)


def _last_digit(number: float) -> float:
    return 10.0 ** int(Decimal(repr(number)).as_tuple().exponent)


def _from_past_midnight_to_midnight(rows: Timeline, zone: tzinfo) -> bool:
    edges = (datetime.fromtimestamp(instant, zone) for instant in (2 * rows[0].start - rows[0].end, rows[-1].start))
    return all(edge.hour == edge.minute == 0 for edge in edges)
