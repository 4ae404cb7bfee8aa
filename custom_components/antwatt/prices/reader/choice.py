"""Chooses, among the series in an entity, the one that is its price."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from ..errors import PriceError
from ..timeline import DAY, Interval, Timeline, overlay, sample, utc
from . import words
from .check import Match, Witness
from .series import Series, find_series
from .tables import Table
from .units import SCALES, Unit, no_scale, scaled

_DEAR_IN_A_MAJOR_UNIT = 15


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How an entity was read. The next reading keeps to it wherever the state does not show otherwise."""

    field: str
    unit: str = ""
    scale: float | None = None
    by_end: bool = False
    in_utc: bool = False
    """Its times that have no zone are UTC."""


class AmbiguousError(PriceError):
    """Several lists could be the price, and they differ."""

    def __init__(self, fields: Sequence[str]) -> None:
        super().__init__("ambiguous", fields="; ".join(fields))
        self.fields = fields


class Candidate(NamedTuple):
    """A series, read in the likeliest way."""

    series: Series
    published: Timeline
    prices: list[Interval]
    layout: Layout
    match: Match


@dataclass(frozen=True)
class Choice:
    """All that bears on the choice: the entity's state and unit, and what the user has said."""

    witness: Witness
    unit_text: str
    now: float
    user_unit: str | None
    known: Layout | None
    selling: bool
    says_utc: bool
    """The entity names UTC as its time zone."""

    def ranked(self, tables: Sequence[Table]) -> list[Candidate]:
        """Return the readable series, the likeliest first. Times with no zone are local unless the state proves not."""
        if self.says_utc:
            return self._ranked(tables, in_utc=True)
        if self.known and self.known.scale:
            return self._ranked(tables, in_utc=self.known.in_utc)
        local = self._ranked(tables, in_utc=False)
        if local and not local[0].match and self.witness.value:
            with suppress(PriceError):
                other = self._ranked(tables, in_utc=True)
                if other and not other[0].layout.by_end and self._is_proved(other[0]):
                    return other
        return local

    def joined(self, candidates: Sequence[Candidate]) -> list[Interval]:
        """Return the first candidate's prices, continued by those that are more of the same."""
        best, *others = candidates
        prices = best.prices
        for other in others:
            if self._continues(best, other):
                prices = overlay(other.prices, prices)
        return prices

    def _is_proved(self, candidate: Candidate) -> bool:
        return self.witness.proves(candidate.published, candidate.layout.scale or 1)

    def _ranked(self, tables: Sequence[Table], *, in_utc: bool) -> list[Candidate]:
        zone = UTC if in_utc else self.witness.zone
        # A list that says "today" means the day on which it was written.
        today = utc(self.witness.written).astimezone(zone).date()
        candidates, failures = [], []
        for series in find_series(tables, today, zone):
            try:
                candidates.append(self._candidate(series, in_utc))
            except PriceError as error:
                failures.append((self._standing(series), error))
        candidates.sort(key=self._rank, reverse=True)
        if failures:  # A series that cannot be read must not let a worse one in.
            standing, failure = max(failures, key=lambda pair: pair[0])
            best = candidates[0] if candidates else None
            if not best or standing[0] or (not best.match and standing > self._standing(best.series)):
                raise failure
        rivals = [other for other in candidates if self._rank(other)[:-1] == self._rank(candidates[0])[:-1]]
        if any(_agree(rivals[0].prices, other.prices) is False for other in rivals[1:]):
            raise AmbiguousError([rival.series.name for rival in rivals])
        # The list that the user confirmed may be gone for a while, and what is left may be only a part of the price.
        if self.known and candidates and candidates[0].series.name != self.known.field and not candidates[0].match:
            raise PriceError("field_missing")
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

    def _rank(self, candidate: Candidate) -> tuple[Any, ...]:
        series, prices = candidate.series, candidate.prices
        is_known, *names = self._standing(series)
        for_export = self.selling and words.says(series.name, words.EXPORT)
        step = median(row.end - row.start for row in prices) if len(prices) > 1 else DAY
        return (is_known, prices[-1].end > self.now, for_export, candidate.match, *names, -step, len(prices))

    def _candidate(self, series: Series, in_utc: bool) -> Candidate:
        known = self.known
        # An entity for tomorrow often has no unit of its own.
        if not (known and known.scale and known.field == series.name and self.unit_text in ("", known.unit)):
            known = None
        rows = series.intervals()
        scale = self._scale(series, rows, known)
        by_end = False
        if not series.sure_of_edge and not any(span.end for span, _ in series.rows):
            ends = series.intervals(by_end=True)
            by_end = bool(known and known.by_end) or self.witness.stamps_are_ends(rows, ends, scale, is_first=not known)
            rows = ends if by_end else rows
        layout = Layout(field=series.name, unit=self.unit_text, scale=scale, by_end=by_end, in_utc=in_utc)
        prices = [Interval(start, end, scaled(price, scale)) for start, end, price in rows]
        return Candidate(series, rows, prices, layout, self.witness.match(rows, scale))

    def _scale(self, series: Series, rows: Timeline, known: Layout | None) -> float:
        if stated := SCALES[self.user_unit] if self.user_unit else series.scale:
            return stated
        text, unit = self.unit_text, self.witness.unit
        expected = (known and known.scale) or (unit and unit.scale)
        if not (known or (unit and unit.complete)) and {"per", "kwh"} <= set(words.words(series.column)):
            # The name leaves cents open, so the numbers must be too small for that.
            expected, unit = 1.0, unit or Unit(1.0, dear=3.0, complete=False)
        if not expected:
            raise no_scale(text, unit)
        typical = median(abs(row.price) for row in rows) * expected
        if unit and not unit.complete and typical > min(unit.dear, _DEAR_IN_A_MAJOR_UNIT):
            raise no_scale(text, unit)
        if (scale := self.witness.scale_of(rows, expected)) is None:
            raise PriceError("unit_unclear", unit=text)
        return scale

    def _continues(self, best: Candidate, other: Candidate) -> bool:
        ours, theirs = best.series, other.series
        is_prediction = words.says(theirs.list_name, words.PREDICTED) and not words.says(ours.name, words.PREDICTED)
        if ours.column != theirs.column or (is_prediction and (ours.is_daily or best.prices[-1].start > self.now)):
            return False
        if (agree := _agree(best.prices, other.prices)) is not None:
            return agree
        return words.merit(ours.list_name) == words.merit(theirs.list_name)


def _agree(one: Timeline, other: Timeline) -> bool | None:
    """Return whether two timelines are the same where both have a price, or None if they never do."""
    instants = np.array([row.start for row in (*one, *other)], dtype=float)
    ours, theirs = sample(one, instants), sample(other, instants)
    both = ~np.isnan(ours + theirs)
    return bool(np.allclose(ours[both], theirs[both], rtol=0.005, atol=1e-4)) if both.any() else None
