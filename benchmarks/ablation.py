"""What the colony's parts earn: the search with one of them left out, for the same time on the processor."""

from dataclasses import replace

import numpy as np

from custom_components.antwatt.planner import Settings, from_document
from custom_components.antwatt.planner.settings import WITHOUT_PHEROMONE

from .referee.homes import KINDS
from .referee.score import Document
from .trials import Options, gap, print_table, search

ENDLESS = Settings(patience=10**9)
VARIANTS = {
    "Colony": ENDLESS,
    "No pheromone": replace(WITHOUT_PHEROMONE, patience=ENDLESS.patience),
    "One ant": replace(ENDLESS, ants=1, builders=1),
    "Scouts only": Settings(patience=0),
}
SECONDS = {"paper": 0.1, "pumps": 0.25, "flat": 0.25, "solar": 0.25, "heated": 0.5, "full": 0.5, "building": 0.5}
PUMPS = 5


def report(options: Options) -> None:
    """Print each variant's mean gap to the best plan that any of them found."""
    homes = {kind: options.documents(kind) for kind in KINDS}
    homes["pumps"] = [_with_pumps(flat, seed) for flat, seed in zip(homes["flat"], options.seeds, strict=True)]
    gaps = ((kind, np.mean([_gaps(home, cap) for home in homes[kind]], axis=0)) for kind, cap in SECONDS.items())
    rows = ([kind, SECONDS[kind], *(f"{value:.3f}" for value in row)] for kind, row in gaps)
    print_table("Gap % with a part left out", ("Kind", "Time, s", *VARIANTS), rows)


def _with_pumps(flat: Document, seed: int) -> Document:
    """Give a flat on/off loads without run rules in place of its own, and no blocks."""
    rng = np.random.default_rng(seed)
    ranges = {"start": (0, 24), "end": (64, 97), "need_steps": (6, 24)}
    pumps = [
        {"id": f"pump_{n}", "step_kw": round(rng.uniform(0.6, 3), 2), "start_cost": 0.001}
        | {key: int(rng.integers(*ends)) for key, ends in ranges.items()}
        for n in range(PUMPS)
    ]
    return flat | {"blocks": [], "elastic": pumps}


def _gaps(document: Document, seconds: float) -> list[float]:
    problem = from_document(document)
    plans = [search(problem, seconds, settings=settings) for settings in VARIANTS.values()]
    return [gap(problem, plan, min(plan.objective for plan in plans)) for plan in plans]
