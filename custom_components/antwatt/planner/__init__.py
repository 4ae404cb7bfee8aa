"""Turns a problem into a plan, with numpy alone."""

from collections.abc import Mapping
from time import monotonic
from typing import Any

from .document import Document, from_document, plan_document, to_document
from .meter import slot_costs
from .plan import Plan
from .problem import (
    Battery,
    Block,
    BlockMode,
    Bools,
    Elastic,
    Floats,
    Ints,
    PeakCharge,
    Problem,
    ProblemError,
    Programme,
    Thermal,
)
from .search import solve
from .settings import WITHOUT_PHEROMONE, Settings

__all__ = [
    "Battery",
    "Block",
    "BlockMode",
    "Bools",
    "Elastic",
    "Floats",
    "Ints",
    "PeakCharge",
    "Plan",
    "Problem",
    "ProblemError",
    "Programme",
    "Settings",
    "Thermal",
    "from_document",
    "slot_costs",
    "solve",
    "solve_document",
    "to_document",
]


def solve_document(document: Mapping[str, Any], *, seconds: float, seed: int = 0, pheromone: bool = True) -> Document:
    """Plan a problem that is stated as JSON, and return the plan as JSON. Without `pheromone`, ants lay no trails."""
    began, problem = monotonic(), from_document(document)
    settings = Settings() if pheromone else WITHOUT_PHEROMONE
    return plan_document(problem, solve(problem, seconds=seconds - (monotonic() - began), seed=seed, settings=settings))
