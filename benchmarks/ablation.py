"""What the colony's parts earn: the search with one of them left out, for the same time on the processor."""

from dataclasses import replace

import numpy as np

from custom_components.antwatt.planner import Plan, Problem, Settings, from_document

from .next_slot import next_slot
from .referee.homes import KINDS
from .referee.score import Document
from .trials import Options, gap, print_table, search

ENDLESS = Settings(patience=10**9)
VARIANTS = {
    "Colony": ENDLESS,
    "No pheromone": replace(ENDLESS, pheromone=0),
    "One ant": replace(ENDLESS, ants=1),
    "Scouts only": Settings(patience=0),
}
SECONDS = {"paper": 0.15, "flat": 0.15, "solar": 0.15, "heated": 0.6, "full": 0.6, "building": 0.9}
REPLANS = 3


def report(options: Options) -> None:
    """Print each variant's mean gap to the best plan that any of them found."""
    gaps = {kind: np.mean([_gaps(home, SECONDS[kind]) for home in options.documents(kind)], axis=0) for kind in KINDS}
    gaps["all"] = np.mean(list(gaps.values()), axis=0)
    for stage, title in enumerate(("cold", f"after {REPLANS} warm searches of a third of the time each")):
        rows = ([kind, *(f"{value:.3f}" for value in row[stage])] for kind, row in gaps.items())
        print_table(f"Gap % with a part left out, {title}", ("Kind", *VARIANTS), rows)


def _gaps(document: Document, seconds: float) -> list[list[float]]:
    problem, rng = from_document(document), np.random.default_rng(0)
    plans = [_search(problem, settings, seconds, None) for settings in VARIANTS.values()]
    cold = _to_best(problem, plans)
    for _ in range(REPLANS):
        # All variants meet the same next problem. It follows the plan that owes nothing to any of the colonies.
        problem = next_slot(problem, plans[-1], rng)
        plans = [_search(problem, each, seconds / 3, plan) for each, plan in zip(VARIANTS.values(), plans, strict=True)]
    return [cold, _to_best(problem, plans)]


def _search(problem: Problem, settings: Settings, seconds: float, previous: Plan | None) -> Plan:
    plan = search(problem, seconds, previous=previous, shift=1, settings=settings)
    # A plan that was cut short would make the next search start afresh.
    return replace(plan, settled=True)


def _to_best(problem: Problem, plans: list[Plan]) -> list[float]:
    return [gap(problem, plan, min(plan.objective for plan in plans)) for plan in plans]
