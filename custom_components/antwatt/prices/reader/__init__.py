"""Reads the prices in any entity, by the shape of its attributes rather than by its integration."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from statistics import median
from typing import Any, NamedTuple

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import State
import numpy as np

from ..errors import PriceError
from ..timeline import DAY, HOUR, QUARTER, Interval, Timeline, overlay, sample, without_zero_days
from . import words
from .check import Match, Witness
from .series import Series, find_series
from .tables import Table, find_tables
from .units import SCALES, Unit, is_foreign, parse_unit
from .values import as_number


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How an entity was read. The next reading keeps to it wherever the state does not show otherwise."""

    field: str
    unit: str = ""
    scale: float | None = None
    by_end: bool | None = None


class Reading(NamedTuple):
    """The prices in an entity. There is no layout if it has no list."""

    prices: list[Interval]
    layout: Layout | None


class AmbiguousError(PriceError):
    """Several lists could be the price, and they differ."""

    def __init__(self, fields: Sequence[str]) -> None:
        super().__init__("ambiguous", fields="; ".join(fields))
        self.fields = fields


class _Candidate(NamedTuple):
    series: Series
    prices: list[Interval]
    layout: Layout
    match: Match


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
        text, unit = _unit_of(state.attributes)
        if text and unit is None and not self.unit and is_foreign(text):
            raise PriceError("not_a_price", unit=text)
        # A list that says "today" means the day on which it was written.
        today = state.last_updated.astimezone(self.zone).date()
        tables = [_dated(table, state) for table in find_tables(state.attributes) if not _is_placeholder(table, state)]
        if not (found := find_series(tables, today, self.zone)):
            return Reading([], None)
        shows_next = "next" in words.words(f"{state.object_id} {state.name}")
        witness = Witness(
            value=as_number(state.state), unit=unit, now=now.timestamp(), zone=self.zone, shows_next=shows_next
        )
        best, *others = self._ranked(found, witness, text)
        prices = best.prices
        for other in others:
            if _continues(best, other, witness.now):
                prices = overlay(other.prices, prices)
        return Reading(without_zero_days(prices), best.layout)

    def state_scale(self, state: State) -> float:
        """Return the scale of an entity's state."""
        text, unit = _unit_of(state.attributes)
        if self.unit:
            return SCALES[self.unit]
        if unit is None or not unit.complete:
            raise _no_scale(text, unit)
        return unit.scale

    def _ranked(self, found: Sequence[Series], witness: Witness, text: str) -> list[_Candidate]:
        """Return the readable series, the likeliest first. One that cannot be read must not let a worse one in."""
        candidates, failures = [], []
        for series in found:
            try:
                candidates.append(self._candidate(series, witness, text))
            except PriceError as error:
                failures.append((self._standing(series), error))
        candidates.sort(key=lambda candidate: self._rank(candidate, witness.now), reverse=True)
        if failures:
            standing, failure = max(failures, key=lambda pair: pair[0])
            best = candidates[0] if candidates else None
            if not best or standing[0] or (not best.match and standing > self._standing(best.series)):
                raise failure
        top = self._rank(candidates[0], witness.now)[:-1]
        rivals = [other for other in candidates if self._rank(other, witness.now)[:-1] == top]
        if any(_agree(rivals[0].prices, other.prices) is False for other in rivals[1:]):
            raise AmbiguousError([rival.series.name for rival in rivals])
        return candidates

    def _standing(self, series: Series) -> tuple[bool, bool, bool, int, bool, bool]:
        """Rank a series by its names alone."""
        return (
            self.known is not None and self.known.field == series.name,
            not words.says(series.name, words.PREDICTED),
            words.says(series.column, words.PRICE) or "kwh" in words.words(series.column),
            words.merit(series.column) + words.merit(series.list_name),
            words.says(series.list_name, words.PRICE),
            series.column in ("price", "value"),
        )

    def _rank(self, candidate: _Candidate, now: float) -> tuple[Any, ...]:
        series, prices = candidate.series, candidate.prices
        is_known, *names = self._standing(series)
        for_export = self.selling and words.says(series.name, words.EXPORT)
        step = median(row.end - row.start for row in prices) if len(prices) > 1 else DAY
        return (is_known, prices[-1].end > now, for_export, candidate.match, *names, -step, len(prices))

    def _candidate(self, series: Series, witness: Witness, text: str) -> _Candidate:
        known = self.known if self.known and (self.known.field, self.known.unit) == (series.name, text) else None
        rows = series.intervals()
        scale = self._scale(series, rows, witness, text, known)
        by_end = known and known.by_end
        if not series.sure_of_edge and not any(span.end for span, _ in series.rows):
            ends = series.intervals(by_end=True)
            by_end = witness.stamps_are_ends(rows, ends, scale) if by_end is None else by_end
            rows = ends if by_end else rows
        layout = Layout(field=series.name, unit=text, scale=scale, by_end=by_end)
        prices = [Interval(start, end, scaled(price, scale)) for start, end, price in rows]
        return _Candidate(series, prices, layout, witness.match(rows, scale))

    def _scale(self, series: Series, rows: Timeline, witness: Witness, text: str, known: Layout | None) -> float:
        if stated := SCALES[self.unit] if self.unit else series.scale:
            return stated
        unit = witness.unit
        expected = (known and known.scale) or (unit and unit.scale)
        if not (unit and unit.complete) and {"per", "kwh"} <= set(words.words(series.column)):
            # The name leaves cents open, so the numbers must be too small for that.
            expected, unit = 1.0, unit or Unit(1.0, dear=3.0, complete=False)
        if not expected:
            raise _no_scale(text, unit)
        if unit and not unit.complete and median(abs(row.price) for row in rows) * expected > min(unit.dear, 15):
            raise _no_scale(text, unit)
        if (scale := witness.scale_of(rows, expected)) is None:
            raise PriceError("unit_unclear", unit=text)
        return scale


def scaled(price: float, scale: float) -> float:
    """Return a price in the major unit per kWh, without the noise of binary fractions."""
    return round(price * scale, 10)


def currency_of(state: State) -> str | None:
    """Return the major currency that an entity names, if it does."""
    _, unit = _unit_of(state.attributes)
    return unit and unit.currency


def _unit_of(attributes: Mapping[str, Any]) -> tuple[str, Unit | None]:
    """Return the unit of an entity's state, as written and as understood."""
    stated, unit, currency = (
        str(attributes.get(key) or "")[:40] for key in (ATTR_UNIT_OF_MEASUREMENT, "unit", "currency")
    )
    if not stated and "rates" in attributes and "tariff_code" in attributes:
        stated = "GBP/kWh"  # Octopus Energy's event entities state it nowhere.
    if attributes.get("price_in_cents") is True or attributes.get("use_cent") is True:
        currency = "ct"
    text = stated or unit or currency
    understood = parse_unit(text)
    if not stated or (understood and not understood.complete):
        fuller = (parse_unit(each) for each in (unit, f"{stated or currency}/{unit}"))
        understood = next((each for each in fuller if each and each.complete), understood)
    return text, understood


def _no_scale(text: str, unit: Unit | None) -> PriceError:
    if not text:
        return PriceError("unit_missing")
    return PriceError("not_a_price" if unit is None and is_foreign(text) else "unit_unclear", unit=text)


def _dated(table: Table, state: State) -> Table:
    """Give a list of prices the day that its entity is named after, if it names none itself."""
    day = {0: "today", 1: "tomorrow"}.get(offset) if (offset := words.day_offset(state.object_id)) is not None else None
    if day is None or words.day_offset(table.name) is not None:
        return table
    return Table((*table.path, day), table.rows, table.bare)


def _is_placeholder(table: Table, state: State) -> bool:
    """Return whether this is a list for tomorrow that holds only zeros, which the entity calls not valid yet."""
    if state.attributes.get("tomorrow_valid") is not False or words.day_offset(table.name) != 1:
        return False
    return not any(
        as_number(value) for row in table.rows for name, value in row.items() if words.says(name, words.PRICE)
    )


def _agree(one: Timeline, other: Timeline) -> bool | None:
    """Return whether two timelines are the same where both have a price, or None if they never do."""
    instants = np.array([row.start for row in (*one, *other)], dtype=float)
    ours, theirs = sample(one, instants), sample(other, instants)
    both = ~np.isnan(ours + theirs)
    return bool(np.allclose(ours[both], theirs[both], rtol=0.005, atol=1e-4)) if both.any() else None


def _continues(best: _Candidate, other: _Candidate, now: float) -> bool:
    """Return whether another list is more of the same prices."""
    if (agree := _agree(best.prices, other.prices)) is not None:
        return agree and other.series.column == best.series.column
    ours, theirs = best.series, other.series
    is_prediction = words.says(theirs.list_name, words.PREDICTED) and best.prices[-1].end > now + HOUR
    is_alike = ours.column == theirs.column and words.merit(ours.list_name) == words.merit(theirs.list_name)
    return is_alike and not is_prediction
