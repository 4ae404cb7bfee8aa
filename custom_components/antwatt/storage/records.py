"""Dataclasses to and from plain JSON.

A stored field names its key, as in `start: Annotated[datetime, "start"]`, so that renaming it in the code changes no
file. A field without a key cannot be stored. Only the answers to a dialog go by their names, which are public.
"""

from collections.abc import Callable, Mapping
from dataclasses import fields
from datetime import date, datetime, time, timedelta
from enum import Enum
from functools import cache
from math import isfinite
from types import NoneType
from typing import Annotated, Any, TypeAliasType, Union, cast, get_args, get_origin, get_type_hints

from homeassistant.util import dt as dt_util


class Dumped(dict[str, Any]):
    """Values that are in their JSON form already, and need not be gone through again."""


_PLAIN = {NoneType, bool, int, float, str, Dumped}


def dump(value: Any, *, by_name: bool = False) -> Any:
    """Return the JSON form of a dataclass, or of anything that one holds."""
    if type(value) in _PLAIN:
        return value
    match value:
        case dict() | Mapping():
            return {key: dump(item, by_name=by_name) for key, item in value.items()}
        case Enum():
            return value.value
        case date() | time():
            return value.isoformat()
        case timedelta():
            return {"seconds": value.total_seconds()}
        case list() | tuple():
            return [dump(item, by_name=by_name) for item in value]
    kind: Any = type(value)
    if hasattr(kind, "__dataclass_fields__"):
        keys = layout(kind, by_name)
        return {key: dump(getattr(value, name), by_name=by_name) for key, (name, _) in keys.items()}
    return value


def load[T](kind: type[T], data: Any, *, by_name: bool = False) -> T:
    """Build a dataclass from its JSON form, or raise ValueError. Unknown keys are passed over."""
    try:
        return cast(T, _load(kind, data, by_name, {}))
    except (AttributeError, OverflowError, TypeError) as error:
        raise ValueError(f"Not a {kind.__name__}: {error}") from error


def load_answers[T](kind: type[T], answers: Mapping[str, Any]) -> T:
    """Build settings from the answers to their dialog."""
    return load(kind, answers, by_name=True)


@cache
def layout(kind: Any, by_name: bool = False) -> dict[str, tuple[str, Any]]:
    """Return the name and the type of the field behind each of a dataclass's keys."""
    hints, keys = get_type_hints(kind, include_extras=not by_name), {}
    for name in (each.name for each in fields(kind)):
        if by_name:
            keys[name] = name, hints[name]
        elif get_origin(hints[name]) is Annotated:
            hint, key, *_ = get_args(hints[name])
            keys[key] = name, hint
        else:
            raise NotImplementedError(f"{kind.__name__}.{name} has no key to be stored under")
    return keys


def _load(kind: Any, data: Any, by_name: bool, bound: Mapping[Any, Any]) -> Any:
    kind = bound.get(kind, kind)
    origin, parts = get_origin(kind), get_args(kind)

    def load_as(part: Any, item: Any) -> Any:
        return _load(part, item, by_name, bound)

    if isinstance(kind, TypeAliasType):
        return load_as(kind.__value__, data)
    if origin is Union:
        return None if data is None else load_as(next(part for part in parts if part is not NoneType), data)
    if origin in (list, tuple):
        return origin(load_as(parts[0], item) for item in _checked(data, list, tuple))
    if origin is dict:
        return {key: load_as(parts[1], item) for key, item in data.items()}
    if hasattr(record := origin or kind, "__dataclass_fields__"):
        bound = dict(zip(record.__type_params__, (bound.get(part, part) for part in parts), strict=True))
        keys = layout(record, by_name)
        return record(**{keys[key][0]: load_as(keys[key][1], item) for key, item in data.items() if key in keys})
    if kind in (bool, str):
        return _checked(data, kind)
    return _READERS.get(kind, kind)(data)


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
