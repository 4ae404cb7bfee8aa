"""Checks a list against the entity's state, to find its scale and which of its edges is stamped."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from decimal import Decimal
from enum import IntEnum
from math import isclose
from statistics import fmean, median

from ..timeline import HOUR, Timeline, between
from .units import SCALES, Unit

_OTHER_SCALES = (*SCALES.values(), 1e-4, 1e-5, 1e-6, 1e-7, 1000.0)
_FAR_ABOVE, _FAR_BELOW = 5, 20
"""How many times above or below the state a list must lie to suggest another unit."""


class Match(IntEnum):
    """How a list agrees with the state."""

    NONE = 0
    NEAR = 1
    """The state is the price before or after the present one, or the mean."""
    NOW = 2


@dataclass(frozen=True, kw_only=True)
class Witness:
    """An entity's state, which is often but not always the price at the time when it was written."""

    value: float | None
    unit: Unit | None
    written: float
    zone: tzinfo
    shows_other: bool = False
    """The entity's name says that its state is another price, such as the next or the lowest."""

    def match(self, intervals: Timeline, scale: float) -> Match:
        """Return how the state agrees with a list at a scale."""
        if any(self._is(row.price, scale) for row in between(intervals, self.written, self.written + 1)):
            return Match.NOW
        near = [row.price for row in intervals if row.end <= self.written][-1:]
        near += [row.price for row in intervals if row.start > self.written][:1]
        near.append(fmean(row.price for row in intervals))
        return Match.NEAR if any(self._is(price, scale) for price in near) else Match.NONE

    def proves(self, intervals: Timeline, scale: float) -> bool:
        """Return whether the state is the present price, and neither chance nor a summary could have made it so."""
        prices = [row.price for row in intervals]
        is_special = sum(self._is(price, scale) for price in prices) == 1 and not self._is(fmean(prices), scale)
        return is_special and not self.shows_other and self.match(intervals, scale) is Match.NOW

    def scale_of(self, intervals: Timeline, expected: float) -> float | None:
        """Return a list's scale: the expected one unless the state shows otherwise, and None if it is in doubt."""
        if self.unit is None or (match := self.match(intervals, expected)) is Match.NOW:
            return expected
        sizes = sorted(abs(row.price) for row in intervals)
        state, typical = abs(self.value or 0) * self.unit.scale, median(sizes)
        others = [scale for scale in _OTHER_SCALES if typical * scale <= self.unit.dear]
        if exact := next((scale for scale in others if self._is_exactly_now(intervals, scale)), None):
            return exact
        if match:
            return expected
        too_high = typical * expected > max(self.unit.dear, state * _FAR_ABOVE)
        too_low = 0 < sizes[-1] * expected * _FAR_BELOW < state
        # A mean of 10 is also about a hundred times a noon price of 0.1, so a rough match alone is not enough.
        is_odd = too_high or not sizes[0] * expected <= state <= sizes[-1] * expected
        if is_odd and (rough := next((scale for scale in others if self.match(intervals, scale)), None)):
            return rough
        if not (too_high or too_low):
            return expected
        fitting = [
            scale
            for scale in SCALES.values()
            if state and scale in others and sizes[0] * scale / 2 <= state <= sizes[-1] * scale * 2
        ]
        return fitting[0] if len(fitting) == 1 else None

    def stamps_are_ends(self, as_starts: Timeline, as_ends: Timeline, scale: float, *, is_first: bool) -> bool:
        """Return whether a list's stamps are the ends of its rows."""
        fits_starts, fits_ends = (self.match(rows, scale) is Match.NOW for rows in (as_starts, as_ends))
        fits_ends &= not self.shows_other
        if fits_starts and not fits_ends:
            return False
        # By the hour, that is also how Central Europe's day looks from Finland.
        is_shaped = _from_past_midnight_to_midnight(as_starts, self.zone)
        if is_shaped and (as_starts[0].end - as_starts[0].start < HOUR or (fits_ends and not fits_starts)):
            return True
        # Asked at every reading, the state would sooner or later fit by chance.
        contradicts = not fits_starts and bool(between(as_starts, self.written, self.written + 1))
        return is_first and contradicts and self.proves(as_ends, scale)

    def _is_exactly_now(self, intervals: Timeline, scale: float) -> bool:
        state = (self.value or 0) * (self.unit.scale if self.unit else scale)
        present = between(intervals, self.written, self.written + 1)
        return bool(state) and any(isclose(row.price * scale, state, rel_tol=0.002) for row in present)

    def _is(self, price: float, scale: float) -> bool:
        """Return whether the state is this price, but for rounding. Zero fits every scale, so it shows nothing."""
        if not self.value:
            return False
        own = self.unit.scale if self.unit else scale
        if (distance := abs(self.value * own - price * scale)) > abs(self.value * own) * 0.02:
            return False
        return distance <= max(_last_digit(self.value) * own * 0.51, _last_digit(price) * scale * 0.51, 1e-9)


def _last_digit(number: float) -> float:
    return 10.0 ** int(Decimal(repr(number)).as_tuple().exponent)


def _from_past_midnight_to_midnight(rows: Timeline, zone: tzinfo) -> bool:
    edges = (datetime.fromtimestamp(instant, zone) for instant in (2 * rows[0].start - rows[0].end, rows[-1].start))
    return all(edge.hour == edge.minute == 0 for edge in edges)
