"""What the planner's benchmarks share: the options, the homes, the stopwatch and the tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from time import thread_time
from typing import Any
from unittest.mock import patch

import numpy as np

from custom_components.antwatt.planner import Plan, Problem, clock, from_document, solve
from custom_components.antwatt.planner.document import plan_document

from .referee.homes import generate
from .referee.score import Document


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the command line asked for."""

    seeds: Sequence[int]
    recordings: Path | None
    references: Path
    emhass: Path | None
    plots: Path
    homes: int

    def documents(self, kind: str) -> list[Document]:
        """Return a home of this kind for each seed."""
        return [generate(kind, seed, self.recordings) for seed in self.seeds]


def timed[Result](work: Callable[..., Result], *arguments: object, **keywords: object) -> tuple[Result, float]:
    """Return a call's result, and its seconds on the processor, which leave out other work on the machine."""
    began = thread_time()
    return work(*arguments, **keywords), thread_time() - began


def search(problem: Problem, seconds: float, **options: Any) -> Plan:
    """Plan a problem in at most so many seconds on the processor."""
    with patch.object(clock, "monotonic", thread_time):
        return solve(problem, seconds=seconds, **options)


def search_document(document: Document, seconds: float, **options: Any) -> Document:
    """Do the same from JSON to JSON."""
    problem = from_document(document)
    return plan_document(problem, search(problem, seconds, **options))


def percent_of_worth(amount: float, consumed_kwh: float, prices: Iterable[float]) -> float:
    """Express an amount as a share of the energy consumed, which keeps its meaning when the bill is near zero."""
    return float(100 * amount / (consumed_kwh * np.abs(list(prices)).mean()))


def gap(problem: Problem, plan: Plan, objective: float) -> float:
    """Return how far a plan is above an objective, in percent."""
    consumed_kwh = (problem.fixed_kw + sum(plan.power_kw[load.id] for load in problem.loads)) @ problem.hours
    return percent_of_worth(plan.objective - objective, consumed_kwh, problem.import_price)


def print_table(title: str, head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n## {title}\n\n| {' | '.join(head)} |\n|{'---|' * len(head)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
