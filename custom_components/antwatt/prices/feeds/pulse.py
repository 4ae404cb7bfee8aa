"""Notices an entity that hangs: it is available, and its state no longer follows the price."""

from itertools import groupby
from math import inf, isclose

from homeassistant.core import State

from ..reader.units import SCALES
from ..reader.values import as_number
from ..timeline import DAY, Interval, Timeline, between

# A state may be rounded, and many entities write none that equals the last.
ROUNDING_SHARE, ROUNDING = 0.02, 0.01
# A time-of-use tariff changes a few times a day, and rightly stands still for longer on a holiday or in a new season.
MARKET_CHANGES_A_DAY = 12
LEAST_KNOWN = 7 * DAY
# A market too stands still now and then, as at zero on the first sunny day of spring.
MARGIN = 3


class Pulse:
    """Only a state that was seen to step along its list is expected to go on. Others show a mean or a lowest."""

    def __init__(self) -> None:
        self._shown: Interval | None = None
        self._follows = False

    def note(self, state: State, prices: Timeline) -> None:
        """Look whether a state took the price of its moment, as the one before it did."""
        before, self._shown = self._shown, _shown_row(state, prices)
        if self._shown is None:
            self._follows = False
        elif before and before.end == self._shown.start:
            self._follows |= not _is_same(before.price, self._shown.price)

    def stopped_at(self, state: State, prices: Timeline, now: float) -> float | None:
        """Return the start of the first new price that the entity has let pass in silence."""
        rows = between(prices, state.last_reported.timestamp(), now) if self._follows else []
        return next((row.start for row in rows if not _is_same(row.price, rows[0].price)), None)


def longest_silence(prices: Timeline, until: float) -> float:
    """Return the seconds for which an entity without a list may be silent, going by its prices until then."""
    runs = groupby(between(prices, 0, until), key=lambda row: row.price)
    *standstills, _present = [sum(row.end - row.start for row in rows) for _, rows in runs] or [0]
    known = sum(standstills)
    if known < LEAST_KNOWN or len(standstills) < MARKET_CHANGES_A_DAY * known / DAY:
        return inf
    return MARGIN * max(standstills)


def _shown_row(state: State, prices: Timeline) -> Interval | None:
    if (value := as_number(state.state)) is None:
        return None
    changed = state.last_changed.timestamp()
    rows = between(prices, changed, changed + 1)
    return next((row for row in rows for scale in SCALES.values() if _is_same(value * scale, row.price)), None)


def _is_same(price: float, other: float) -> bool:
    return isclose(price, other, rel_tol=ROUNDING_SHARE, abs_tol=ROUNDING)
