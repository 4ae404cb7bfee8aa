"""What the last plan is worth one slot later."""

from statistics import mean

import numpy as np

from custom_components.antwatt.planner import from_document

from .next_slot import next_slot
from .referee.homes import KINDS
from .referee.score import Document
from .trials import Options, gap, print_table, search, timed

SECONDS = 10


def report(options: Options) -> None:
    """Print a warm search beside a cold one. Each runs until it stops gaining, as in a live home."""
    head = "Kind", "Cold, s", "Warm, s", "Share of the time", "Mean gap to cold %", "Worst gap to cold %"
    print_table("One slot later", head, (_row(kind, options) for kind in KINDS))


def _row(kind: str, options: Options) -> list[str]:
    cold, warm, gaps = zip(*map(_measure, options.documents(kind)), strict=True)
    times = f"{mean(cold):.3f}", f"{mean(warm):.3f}", f"{sum(warm) / sum(cold):.0%}"
    return [kind, *times, f"{mean(gaps):.3f}", f"{max(gaps):.3f}"]


def _measure(document: Document) -> tuple[float, float, float]:
    problem = from_document(document)
    previous = search(problem, seconds=SECONDS)
    problem = next_slot(problem, previous, np.random.default_rng(0))
    cold, cold_seconds = timed(search, problem, seconds=SECONDS)
    warm, warm_seconds = timed(search, problem, seconds=SECONDS, previous=previous, shift=1)
    return cold_seconds, warm_seconds, gap(problem, warm, cold.objective)
