"""Reads the prices in any entity, by the shape of its attributes rather than by its integration."""

from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import NamedTuple

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import State

from ..errors import PriceError
from ..timeline import QUARTER, Interval, without_zero_days
from . import words
from .check import Witness
from .choice import AmbiguousError, Choice, Layout
from .tables import Table, find_tables
from .units import SCALES, is_foreign, no_scale, scaled, unit_of
from .values import as_number

__all__ = ["AmbiguousError", "Layout", "Reader", "Reading", "currency_of", "scaled"]


class Reading(NamedTuple):
    """The prices in an entity. There is no layout if it has no list."""

    prices: list[Interval]
    layout: Layout | None


@dataclass(frozen=True, kw_only=True)
class Reader:
    """Reads entities. It raises PriceError where it would have to guess."""

    zone: tzinfo
    unit: str | None = None
    """The user's answer, as a key of SCALES."""
    known: Layout | None = None
    selling: bool = False

    def read(self, state: State, now: datetime) -> Reading:
        """Return the prices that an entity lists, or else its state for the quarter-hour that holds now."""
        reading = self.read_list(state, now)
        if reading.layout or state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
            return reading
        if (value := as_number(state.state)) is None:
            raise PriceError("no_prices")
        start = int(now.timestamp()) // QUARTER * QUARTER
        return Reading([Interval(start, start + QUARTER, scaled(value, self.state_scale(state)))], None)

    def read_list(self, state: State, now: datetime) -> Reading:
        """Return the prices that an entity lists."""
        text, unit = unit_of(state.attributes)
        if text and unit is None and not self.unit and is_foreign(text):
            raise PriceError("not_a_price", unit=text)
        tables = [_dated(table, state) for table in find_tables(state.attributes) if not _is_placeholder(table, state)]
        sign, value = _list_sign(state), as_number(state.state)
        witness = Witness(
            value=value and value * sign,
            unit=unit,
            written=state.last_updated.timestamp(),
            zone=self.zone,
            shows_other=words.says(f"{state.object_id} {state.name}", words.NOT_NOW),
        )
        says_utc = any(
            state.attributes.get(key) in ("UTC", "utc", "Etc/UTC") for key in ("timezone", "time_zone", "tz")
        )
        choice = Choice(witness, text, now.timestamp(), self.unit, self.known, self.selling, says_utc)
        if not (candidates := choice.ranked(tables)):
            return Reading([], None)
        prices = without_zero_days(choice.joined(candidates))
        return Reading([row._replace(price=row.price * sign) for row in prices], candidates[0].layout)

    def state_scale(self, state: State) -> float:
        """Return the scale of an entity's state."""
        text, unit = unit_of(state.attributes)
        if self.unit:
            return SCALES[self.unit]
        if unit is None or not unit.complete:
            raise no_scale(text, unit)
        return unit.scale


def currency_of(state: State) -> str | None:
    """Return the major currency that an entity names, if it does."""
    _, unit = unit_of(state.attributes)
    return unit and unit.currency


def _list_sign(state: State) -> int:
    """Return -1 for Amber2MQTT's feed-in list, which counts a payment as negative while its state does not."""
    return -1 if state.attributes.get("channel_type") == "feedin" and "Forecasts" in state.attributes else 1


def _dated(table: Table, state: State) -> Table:
    """Give a list of prices the day that its entity is named after, if it names none itself."""
    days: dict[int | None, str] = {0: "today", 1: "tomorrow"}
    day = days.get(words.day_offset(state.object_id))
    if day is None or words.day_offset(table.name) is not None:
        return table
    return Table((day, *table.path), table.rows, table.bare)


def _is_placeholder(table: Table, state: State) -> bool:
    """Return whether this is a list for tomorrow that holds only zeros, which the entity calls not valid yet."""
    if state.attributes.get("tomorrow_valid") is not False or words.day_offset(table.name) != 1:
        return False
    return not any(
        as_number(value) for row in table.rows for name, value in row.items() if words.says(name, words.PRICE)
    )
