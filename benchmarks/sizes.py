"""Time and memory, from one device to a hundred."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from statistics import median
import tracemalloc

import numpy as np

from custom_components.antwatt.planner import Problem, Settings, from_document

from .next_slot import next_slot
from .referee.homes import generate
from .referee.score import Document
from .trials import Options, print_table, search, timed

SECONDS = 10
SMALL_HOMES = {
    "A wash": ("washer",),
    "A car": ("car",),
    "A heat pump": ("heat_pump",),
    "A battery": ("battery",),
    "A wash, a car and a pump": ("washer", "car", "pump"),
    "A heat pump and a battery": ("heat_pump", "battery"),
}


def report(options: Options) -> None:
    """Print how long homes of each size take, how a first plan's time grows, and the memory of a search."""
    full, flat, building = (
        generate(kind, options.seeds[0], options.recordings) for kind in ("full", "flat", "building")
    )
    homes = {name: _only(from_document(full), ids) for name, ids in SMALL_HOMES.items()}
    homes |= {
        "12 devices": _with_devices(from_document(full), 12),
        "100 devices": _with_devices(from_document(full), 100),
    }
    rows = ([name, *_cold_and_warm(problem)] for name, problem in homes.items())
    print_table("Homes of 192 slots", ("Home", "Cold, ms", "Warm, ms", "Overload, kWh", "Shortfall, kWh"), rows)

    grown = {
        "Ten times the devices": building,
        "Four days, each with its own needs": _daily(flat),
        "Four days, as one window with four times the need": _longer(flat),
        "One day, in slots a quarter as long": _finer(flat),
    }
    bases = {shape: _sweep_seconds(shape(flat)) for shape in (dict, _without_rules)}
    rows = (
        [name, *(f"{_sweep_seconds(shape(document)) / base:.1f}x" for shape, base in bases.items())]
        for name, document in grown.items()
    )
    title = (
        f"Time for a first plan, against {' and '.join(f'{1000 * base:.0f}' for base in bases.values())} ms for a flat"
    )
    print_table(title, ("Change", "With run rules", "On or off, without"), rows)

    rows = ([kind, f"{max(map(_peak_mb, options.documents(kind))):.1f}"] for kind in ("full", "building"))
    print_table("Peak memory of a search", ("Kind", "MB"), rows)


def _only(problem: Problem, ids: tuple[str, ...]) -> Problem:
    """Return the home with these devices alone, on a tariff without blocks."""
    loads = tuple(load for load in problem.loads if load.id in ids)
    return replace(problem, blocks=(), loads=loads, batteries=problem.batteries if "battery" in ids else ())


def _with_devices(problem: Problem, count: int) -> Problem:
    """Return the home with its loads repeated, and a connection to match."""
    loads, copies = list(problem.loads), 0
    while len(loads) + len(problem.batteries) < count:
        copies += 1
        for load in problem.loads:
            after = {"after": f"{load.after}_{copies}"} if getattr(load, "after", None) else {}
            loads.append(replace(load, id=f"{load.id}_{copies}", **after))
    loads = loads[: count - len(problem.batteries)]
    scale = len(loads) / len(problem.loads)
    blocks = tuple(replace(block, above_kw=block.above_kw * scale) for block in problem.blocks)
    return replace(problem, loads=tuple(loads), blocks=blocks, import_limit_kw=problem.import_limit_kw * scale)


def _cold_and_warm(problem: Problem) -> list[str]:
    repeats = 5 if len(problem.loads) < 10 else 1
    cold = [timed(search, problem, seconds=SECONDS) for _ in range(repeats)]
    plan = cold[0][0]
    later = next_slot(problem, plan, np.random.default_rng(0))
    warm = [timed(search, later, seconds=SECONDS, previous=plan, shift=1) for _ in range(repeats)]
    overload_kwh = np.maximum(plan.grid_kw - problem.import_limit_kw, 0) @ problem.hours
    times = [f"{1000 * median(seconds for _, seconds in runs):.1f}" for runs in (cold, warm)]
    return [*times, f"{overload_kwh:.2f}", f"{sum(plan.shortfall_kwh.values()):.2f}"]


def _stretched(document: Document, series: Callable[[list[float]], list[float]]) -> Document:
    """Return a home without heating, with each series and window four times as long."""
    lists = {key: series(document[key]) for key in ("import_price", "export_price", "import_limit_kw")}
    lists |= {key: series(document[key]) for key in ("fixed_kw", "generation_kw")}
    return document | lists | {
        "blocks": [block | {"surcharge": series(block["surcharge"])} for block in document["blocks"]],
        "shiftable": [_times_four(job, "earliest", "latest") for job in document["shiftable"]],
        "elastic": [_times_four(load, "start", "end", "need_steps") for load in document["elastic"]],
    }  # fmt: skip


def _times_four(device: Document, *keys: str) -> Document:
    return device | {key: device[key] * 4 for key in keys if device[key]}


def _longer(document: Document) -> Document:
    return _stretched(document, lambda values: values * 4)


def _daily(document: Document) -> Document:
    def on_day(device: Document, day: int) -> Document:
        names = {key: f"{device[key]}_{day}" for key in ("id", "after") if device.get(key)}
        slots = device.keys() & {"earliest", "latest", "start", "end"}
        return device | names | {key: device[key] + day * len(document["fixed_kw"]) for key in slots}

    return _longer(document) | {
        kind: [on_day(device, day) for device in document[kind] for day in range(4)]
        for kind in ("shiftable", "elastic")
    }


def _finer(document: Document) -> Document:
    finer = _stretched(document, lambda values: np.repeat(values, 4).tolist())
    return finer | {
        "slot_minutes": document["slot_minutes"] / 4,
        "shiftable": [job | {"profile_kw": np.repeat(job["profile_kw"], 4).tolist()} for job in finer["shiftable"]],
        "elastic": [_times_four(load, "min_on", "min_off", "max_off") for load in finer["elastic"]],
    }


def _without_rules(document: Document) -> Document:
    def plain(load: Document) -> Document:
        kept = {key: load[key] for key in ("id", "start", "end")}
        return kept | {
            "step_kw": load["step_kw"] * load["max_steps"],
            "need_steps": load["need_steps"] // load["max_steps"],
        }

    return document | {"elastic": [plain(load) for load in document["elastic"]]}


def _sweep_seconds(document: Document) -> float:
    """Time the scouts, who place every load the same number of times."""
    problem = from_document(document)
    return min(timed(search, problem, seconds=inf, settings=Settings(patience=0))[1] for _ in range(3))


def _peak_mb(document: Document) -> float:
    tracemalloc.start()
    search(from_document(document), seconds=SECONDS, settings=Settings(patience=3))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6
