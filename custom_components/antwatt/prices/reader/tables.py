"""Finds whatever is shaped like a series in an entity's attributes, and gives it one form: a table."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
import json
import re
from typing import Any

from ..errors import PriceError
from . import words
from .values import as_clocks, as_date, as_day, as_number, as_stamp

MAX_ROWS = 3000
MAX_VALUES = 50_000
MAX_DEPTH = 8
MAX_LISTS = 60
MAX_COLUMNS = 40
MAX_DAYS = 16
"""A list this short may be one of days, each with a list of its own."""
MAX_TEXT = 1_000_000

_NAMED_HOUR = re.compile(r"(.{0,60}?)_?(\d\d)h(_d)?")
_LISTS = (list, tuple)

type Row = dict[str, Any]


@dataclass(frozen=True)
class Table:
    """Flat rows, and the path of attribute names that leads to them."""

    path: tuple[str, ...]
    rows: Sequence[Row]
    bare: bool = False
    """It was a list of numbers with no times."""

    @property
    def name(self) -> str:
        """The path as one name."""
        return ".".join(self.path)

    @property
    def columns(self) -> dict[str, list[Any]]:
        """The values in each column, with None where a row has none."""
        names = list(dict.fromkeys(name for row in self.rows for name in row))
        return {name: [row.get(name) for row in self.rows] for name in names[:MAX_COLUMNS]}


def find_tables(attributes: Mapping[Any, Any]) -> list[Table]:
    """Return every table in some attributes, or refuse them if they are too large."""
    if len(attributes) > MAX_ROWS:
        raise PriceError("too_large", rows=MAX_ROWS)
    unpacked = {name: _unpack(value) for name, value in attributes.items()}
    _check_size(unpacked)
    if len(tables := list(islice(_in_mapping((), unpacked), MAX_LISTS + 1))) > MAX_LISTS:
        raise PriceError("too_many_lists", lists=MAX_LISTS)
    return tables


def _unpack(value: Any) -> Any:
    """Decode JSON that is held as text, as MQTT and template sensors often do."""
    if not isinstance(value, str) or not value.startswith(("[", "{")):
        return value
    if len(value) > MAX_TEXT:
        raise PriceError("too_large", rows=MAX_ROWS)
    try:
        return json.loads(value)
    except RecursionError:
        raise PriceError("too_deep", depth=MAX_DEPTH) from None
    except ValueError:
        return value


def _check_size(attributes: Mapping[Any, Any]) -> None:
    level: list[Any] = [attributes]
    total = 0
    for _ in range(MAX_DEPTH):
        total += sum(map(len, level))
        if total > MAX_VALUES or any(len(item) > MAX_ROWS for item in level):
            raise PriceError("too_large", rows=MAX_ROWS)
        children = (child for item in level for child in (item.values() if isinstance(item, Mapping) else item))
        level = [child for child in children if isinstance(child, (dict, *_LISTS))]
    if level:
        raise PriceError("too_deep", depth=MAX_DEPTH)


def _in_mapping(path: tuple[str, ...], mapping: Mapping[Any, Any]) -> Iterator[Table]:
    timed = {key: value for key, value in mapping.items() if as_stamp(key) or as_clocks(key)}
    if not timed and {str(key).zfill(2) for key in mapping} >= {"00", "01", "22", "23"}:
        yield Table(path, [{"hour": key} | _flat(value) for key, value in mapping.items()])
        return
    if timed:
        yield Table(path, [{"time": key} | _flat(value) for key, value in timed.items()])
    yield from _named_hours(path, mapping)
    yield from _parallel_lists(path, mapping)
    dates = {str(found) for key, value in mapping.items() if words.names_date(str(key)) and (found := as_day(value))}
    day = dates if len(dates) == 1 else ()
    for key, value in mapping.items():
        if key in timed or not isinstance(value, (Mapping, *_LISTS)) or not value:
            continue
        inner = (*path, *day, str(key))
        yield from _in_mapping(inner, value) if isinstance(value, Mapping) else _in_list(inner, value)


def _in_list(path: tuple[str, ...], items: Sequence[Any]) -> Iterator[Table]:
    if mappings := [item for item in items if isinstance(item, Mapping)]:
        if all(len(item) == 1 and as_stamp(next(iter(item))) for item in mappings):
            yield Table(path, [{"time": key} | _flat(value) for item in mappings for key, value in item.items()])
            return
        yield Table(path, [_flat(item) for item in mappings])
        for item in mappings if len(mappings) <= MAX_DAYS else ():
            day = [str(value) for value in item.values() if as_date(value)][:1]
            for key, value in item.items():
                if isinstance(value, _LISTS) and len(value) > 1:
                    yield from _in_list((*path, *day, str(key)), value)
    elif all(isinstance(item, _LISTS) for item in items):
        names = ["start", "end"] if len(items[0]) > 2 and as_stamp(items[0][1]) else ["time"]
        count = len(items[0]) - len(names)
        names += [f"value {n + 1}" for n in range(count)] if count > 1 else ["value"]
        yield Table(path, [dict(zip(names, item, strict=True)) for item in items if len(item) == len(names)])
    elif any(as_number(item) is not None for item in items):
        yield Table(path, [{"value": item} for item in items], bare=True)


def _named_hours(path: tuple[str, ...], mapping: Mapping[Any, Any]) -> Iterator[Table]:
    """Find Spain's `price_00h` to `price_next_day_23h`, in which `_d` marks the repeated hour."""
    days: dict[str, list[Row]] = defaultdict(list)
    for key in sorted(key for key in mapping if isinstance(key, str)):
        if match := _NAMED_HOUR.fullmatch(key):
            days[match[1]].append({"time": f"{match[2]}:00", "value": mapping[key]})
    return (Table((*path, name), rows) for name, rows in days.items() if len(rows) > 1)


def _parallel_lists(path: tuple[str, ...], mapping: Mapping[Any, Any]) -> Iterator[Table]:
    """Find a list of times that has lists of values beside it."""
    lists = {
        str(key): value
        for key, value in mapping.items()
        if isinstance(value, _LISTS) and value and not isinstance(value[0], (Mapping, *_LISTS))
    }
    for length in {len(value) for value in lists.values() if as_stamp(value[0])}:
        columns = {key: value for key, value in lists.items() if len(value) == length}
        yield Table(path, [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)])


def _flat(value: Any, name: str = "") -> Row:
    if isinstance(value, Mapping):
        parts = (_flat(item, f"{name}.{key}" if name else str(key)) for key, item in value.items())
        return {column: item for part in parts for column, item in part.items()}
    if isinstance(value, _LISTS):
        return _flat(value[0], name) if len(value) == 1 else {}
    return {name or "value": value}
