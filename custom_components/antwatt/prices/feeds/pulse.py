"""Notices an entity that hangs: its list of prices moves on, and its state no longer does."""

from math import isclose

from homeassistant.core import State

from ..reader.units import SCALES
from ..reader.values import as_number
from ..timeline import Interval, Timeline, between

# A state may be rounded, and many entities write none that equals the last.
ROUNDING_SHARE, ROUNDING = 0.02, 0.01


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


def _shown_row(state: State, prices: Timeline) -> Interval | None:
    if (value := as_number(state.state)) is None:
        return None
    changed = state.last_changed.timestamp()
    rows = between(prices, changed, changed + 1)
    return next((row for row in rows for scale in SCALES.values() if _is_same(value * scale, row.price)), None)


def _is_same(price: float, other: float) -> bool:
    return isclose(price, other, rel_tol=ROUNDING_SHARE, abs_tol=ROUNDING)
