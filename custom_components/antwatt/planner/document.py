"""Problems and plans as JSON, for diagnostics files and benchmarks."""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields
from math import inf, isinf
from typing import Any

import numpy as np

from .plan import Plan
from .problem import Battery, Block, Circuit, Elastic, PeakCharge, Problem, ProblemError, Programme, Thermal

type Document = dict[str, Any]

VERSION = 1
LOAD_KEYS: dict[str, type[Programme | Elastic | Thermal]] = {
    "shiftable": Programme,
    "elastic": Elastic,
    "thermal": Thermal,
}
SERIES = {
    *("import_price", "export_price", "import_limit_kw", "fixed_kw", "generation_kw", "surcharge", "profile_kw"),
    *("gain_c_per_kwh", "ambient_c", "draw_c", "min_c", "max_c", "target_c", "room_kw"),
}
# JSON has no infinity, so null stands for it.
UNBOUNDED = {"import_limit_kw": inf, "export_limit_kw": inf, "room_kw": inf, "min_c": -inf, "max_c": inf}
# A range is written as two keys, and the last of them is this much short of the range's stop.
RANGES = {"starts": ("earliest", "latest", 1), "window": ("start", "end", 0)}
COLLECTIONS: dict[str, Callable[[Any], Any]] = {"barred": frozenset, "never_feeds": tuple, "counted": np.array}
# Unless a document says otherwise, a need is met exactly and at any price.
STRICT = {"exact": True, "shortfall_cost": 1e5}


def to_document(problem: Problem) -> Document:
    """Return the problem in a form that JSON can hold."""
    document = {"version": VERSION} | _write(problem)
    del document["loads"]
    for key, kind in LOAD_KEYS.items():
        document[key] = [_write(load) for load in problem.loads if isinstance(load, kind)]
    return document


def from_document(document: Mapping[str, Any]) -> Problem:
    """Return the problem that a document states."""
    if not isinstance(document, Mapping):
        raise ProblemError("the problem must be an object")
    if document.get("version", VERSION) != VERSION:
        raise ProblemError(f"version must be {VERSION}")
    return _read(
        Problem,
        {key: value for key, value in document.items() if key not in (*LOAD_KEYS, "version")},
        "",
        blocks=_read_all(Block, document, "blocks"),
        circuits=_read_all(Circuit, document, "circuits"),
        peak_charge=_read(PeakCharge, document.get("peak_charge", {}), "peak_charge."),
        loads=tuple(load for key, kind in LOAD_KEYS.items() for load in _read_all(kind, document, key)),
        batteries=_read_all(Battery, document, "batteries"),
    )


def plan_document(problem: Problem, plan: Plan) -> Document:
    """Return each device's start, levels or power, in a form that JSON can hold."""
    choices = {**plan.starts, **plan.steps}
    document: Document = {
        key: {load.id: _plain(choices[load.id]) for load in problem.loads if isinstance(load, kind)}
        for key, kind in LOAD_KEYS.items()
    }
    return document | {"batteries": {battery.id: plan.power_kw[battery.id].tolist() for battery in problem.batteries}}


def _write(part: Any) -> Document:
    document: Document = {}
    for field in fields(part):
        value = getattr(part, field.name)
        if field.name in RANGES:
            first, last, short = RANGES[field.name]
            document |= {first: int(value.start), last: int(value.stop - short)}
        else:
            document[field.name] = _plain(value)
    return document


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple | frozenset):
        return [_plain(item) for item in (sorted(value) if isinstance(value, frozenset) else value)]
    if hasattr(value, "__dataclass_fields__"):
        return _write(value)
    return None if isinstance(value, float) and isinf(value) else value


def _read_all[Part](kind: type[Part], document: Mapping[str, Any], key: str) -> tuple[Part, ...]:
    items = document.get(key, [])
    if not isinstance(items, list):
        raise ProblemError(f"{key} must be a list")
    return tuple(_read(kind, item, f"{key}[{index}].") for index, item in enumerate(items))


def _read[Part](kind: type[Part], item: Any, path: str, **ready: Any) -> Part:
    if not isinstance(item, Mapping):
        raise ProblemError(f"{path[:-1]} must be an object")
    unread = (STRICT if kind is Elastic else {}) | dict(item)
    for field in fields(kind):  # type: ignore[arg-type]
        if field.name in ready:
            unread.pop(field.name, None)
        elif field.name in RANGES:
            first, last, short = RANGES[field.name]
            ready[field.name] = range(_pop_slot(unread, first, path), _pop_slot(unread, last, path) + short)
        elif field.name in unread:
            ready[field.name] = _convert(field.name, unread.pop(field.name), path)
        elif field.default is MISSING:
            raise ProblemError(f"{path}{field.name} is missing")
    if unread:
        raise ProblemError(f"{path}{next(iter(unread))} is not a known key")
    return kind(**ready)


def _pop_slot(item: Document, key: str, path: str) -> int:
    slot = item.pop(key, None)
    if not isinstance(slot, int):
        raise ProblemError(f"{path}{key} must be a whole number")
    return slot


def _convert(name: str, value: Any, path: str) -> Any:
    if value is None:
        return UNBOUNDED.get(name)
    try:
        if name in SERIES:
            return np.array([UNBOUNDED.get(name) if item is None else item for item in value], float)
        return COLLECTIONS[name](value) if name in COLLECTIONS else value
    except (TypeError, ValueError) as error:
        raise ProblemError(f"{path}{name} must be a list of plain values") from error
