"""Dataclasses to and from the plain JSON of config entries and stores."""

from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from datetime import date, datetime, time, timedelta
from enum import Enum
from functools import cache
from math import isfinite
from types import NoneType
from typing import Any, TypeAliasType, Union, cast, get_args, get_origin, get_type_hints

from homeassistant.util import dt as dt_util


def dump(value: Any) -> Any:
    """Return the JSON form of a dataclass, or of anything that one holds."""
    match value:
        case Enum():
            return value.value
        case date() | time():
            return value.isoformat()
        case timedelta():
            return {"seconds": value.total_seconds()}
        case Mapping():
            return {key: dump(item) for key, item in value.items()}
        case list() | tuple():
            return [dump(item) for item in value]
    if is_dataclass(value):
        return {field.name: dump(getattr(value, field.name)) for field in fields(value)}
    return value


def load[T](kind: type[T], data: Any) -> T:
    """Build a dataclass from its JSON form, or raise ValueError. Unknown keys are passed over."""
    try:
        return cast(T, _load(kind, data))
    except (AttributeError, OverflowError, TypeError) as error:
        raise ValueError(f"Not a {kind.__name__}: {error}") from error


def _load(kind: Any, data: Any) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if isinstance(kind, TypeAliasType):
        return _load(kind.__value__, data)
    if origin is Union:
        return None if data is None else _load(next(part for part in parts if part is not NoneType), data)
    if origin in (list, tuple):
        return origin(_load(parts[0], item) for item in _checked(data, list, tuple))
    if origin is dict:
        return {key: _load(parts[1], item) for key, item in data.items()}
    if hints := _field_types(kind):
        return kind(**{key: _load(hints[key], item) for key, item in data.items() if key in hints})
    if kind in (bool, str):
        return _checked(data, kind)
    return _READERS.get(kind, kind)(data)


@cache
def _field_types(kind: Any) -> dict[str, Any]:
    if not is_dataclass(kind):
        return {}
    hints = get_type_hints(kind)
    return {field.name: hints[field.name] for field in fields(kind)}


def _checked(data: Any, *kinds: type) -> Any:
    if not isinstance(data, kinds):
        raise TypeError(f"expected {kinds[0].__name__}, got {type(data).__name__}")
    return data


def _number(data: Any) -> float:
    if not isfinite(number := float(data)):
        raise ValueError(f"{number} is not a finite number")
    return number


def _clock_time(data: str) -> time:
    if (clock := dt_util.parse_time(data)) is None:
        raise ValueError(f"{data!r} is not a time")
    return clock


_READERS: dict[Any, Callable[[Any], Any]] = {
    Any: lambda data: data,
    float: _number,
    date: date.fromisoformat,
    datetime: lambda data: dt_util.as_utc(datetime.fromisoformat(data)),
    time: _clock_time,
    timedelta: lambda data: timedelta(**{unit: float(amount) for unit, amount in data.items()}),
}
