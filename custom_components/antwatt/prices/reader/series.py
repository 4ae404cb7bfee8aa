"""Turns tables into series: one for each column that could hold the price."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, tzinfo
from itertools import pairwise
from math import isclose

from ..errors import PriceError
from ..timeline import HOUR, SHORTEST_DAY, Interval, utc
from . import words
from .tables import MAX_LISTS, Table
from .times import Span, find_times, lengths_between
from .units import parse_unit, scale_in_name
from .values import as_date, as_number, as_stamp

_UNIT_COLUMNS = frozenset({"unit", "units", "uom"})
_ZONNEPLAN_COLUMNS = ("electricity_price", "price_tax_included.amount", "price_tax_excluded.amount")
_ZONNEPLAN_SCALE = 1e-7


@dataclass
class Series:
    """One column of one list, with today's and tomorrow's parts joined. Its numbers are as published."""

    list_name: str
    column: str
    scale: float | None = None
    """What the list itself says of its unit."""
    sure_of_edge: bool = True
    is_daily: bool = False
    """Its name speaks of a day."""
    rows: list[tuple[Span, float | None]] = field(default_factory=list)

    @property
    def name(self) -> str:
        """What the user is shown, and what is stored when they choose it."""
        return f"{self.list_name}: {self.column}" if self.list_name else self.column

    def intervals(self, *, by_end: bool = False) -> list[Interval]:
        """Return the rows in order, each with both edges. With `by_end`, a lone stamp is taken as the row's end."""
        rows = [(Span(None, span.start), price) for span, price in self.rows] if by_end else self.rows
        if all(span.start for span, _ in rows):
            return _forwards(rows)
        mirrored = [(Span(-span.end, span.start and -span.start), price) for span, price in rows if span.end]
        return [Interval(-end, -start, price) for start, end, price in reversed(_forwards(mirrored))]


def _forwards(rows: Iterable[tuple[Span, float | None]]) -> list[Interval]:
    by_start: dict[int, tuple[int | None, float | None]] = {}
    for (start, end), price in rows:
        assert start is not None
        other = by_start.get(start, (None, None))[1]
        if other is None:
            by_start[start] = (end, price)
        elif price is not None and not isclose(price, other, rel_tol=1e-3, abs_tol=1e-9):
            raise PriceError("two_prices", time=utc(abs(start)).strftime("%Y-%m-%d %H:%M UTC"))
    starts = sorted(by_start)
    found = []
    for n, (start, length) in enumerate(zip(starts, lengths_between(starts), strict=True)):
        end, price = by_start[start]
        if price is not None:
            found.append(Interval(start, min([end or start + length, *starts[n + 1 : n + 2]]), price))
    return found


def find_series(tables: Sequence[Table], today: date, zone: tzinfo) -> list[Series]:
    """Return the series in some tables. Bare lists and sorted copies are used only when there is nothing better."""
    by_worth: dict[tuple[bool, bool], list[Table]] = defaultdict(list)
    for table in tables:
        if table.rows and not words.says(_list_name(table), words.OTHER_SERIES):
            by_worth[words.says(table.name, words.EXCERPT), table.bare].append(table)
    for (is_excerpt, is_bare), group in sorted(by_worth.items()):
        found = [] if is_excerpt and is_bare else _series_in(group, today, zone)
        if found := [series for series in found if not is_excerpt or _fills_a_day(series)]:
            return found
    return []


def _fills_a_day(series: Series) -> bool:
    """Tell a sorted copy from the few cheapest hours, which say nothing of the hours between them."""
    has_edges = all(span.start and span.end for span, _ in series.rows)
    lengths = (row.end - row.start for row in series.intervals())
    return sum(length if has_edges else min(length, HOUR) for length in lengths) >= SHORTEST_DAY


def _list_name(table: Table) -> str:
    """Return a table's name without its day, so that the days of one list join up."""
    parts = (word for part in table.path if not as_date(part) for word in words.words(part))
    return "_".join(word for word in parts if word not in words.DAYS)


def _series_in(tables: Sequence[Table], today: date, zone: tzinfo) -> list[Series]:
    found: dict[tuple[str, str], Series] = {}
    for table in tables:
        if (times := find_times(table, today, zone)) is None:
            continue
        list_name, predicted = _list_name(table), _predicted_rows(table)
        for column, prices in _number_columns(table).items():
            series = found.setdefault((list_name, column), Series(list_name, column))
            series.scale = series.scale or _stated_scale(table, column, prices)
            series.sure_of_edge &= times.sure
            series.is_daily |= words.says(table.name, words.DAYS)
            rows = zip(times.spans, prices, predicted, strict=True)
            series.rows += [(span, None if guess else price) for span, price, guess in rows if span]
        if len(found) > MAX_LISTS:
            raise PriceError("too_many_lists", lists=MAX_LISTS)
    return [series for series in found.values() if any(price is not None for _, price in series.rows)]


def _number_columns(table: Table) -> dict[str, list[float | None]]:
    found = {}
    for name, values in table.columns.items():
        if not words.could_be_price(name):
            continue
        numbers = [as_number(value) for value in values]
        present = [number for number in numbers if number is not None]
        is_counter = len(present) > 3 and all(after - before == 1 for before, after in pairwise(present))
        if (present and as_stamp(present[0])) or (is_counter and not words.says(name, words.PRICE)):
            continue
        found[name] = numbers
    return {name: numbers for name, numbers in found.items() if any(number is not None for number in numbers)}


def _predicted_rows(table: Table) -> list[bool]:
    """Return which rows say that they are predictions, unless all do."""
    flags = [
        any(value is True and words.says(name, words.PREDICTED) for name, value in row.items()) for row in table.rows
    ]
    return [False] * len(flags) if all(flags) else flags


def _stated_scale(table: Table, column: str, prices: Sequence[float | None]) -> float | None:
    if column.startswith(_ZONNEPLAN_COLUMNS) and any(abs(price or 0) > 10_000 for price in prices):
        return _ZONNEPLAN_SCALE
    texts = (
        value for name, value in table.rows[0].items() if isinstance(value, str) and words.says(name, _UNIT_COLUMNS)
    )
    unit = next(filter(None, map(parse_unit, texts)), None)
    return scale_in_name(column) or (unit.scale if unit and unit.complete else None) or scale_in_name(table.name)
