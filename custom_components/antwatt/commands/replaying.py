"""Plans the problem in a diagnostics file again."""

from collections.abc import Iterator
from datetime import UTC, datetime
import json
from pathlib import Path
from typing import Any

from ..model.slots import Slots, runs_of
from ..planner import Plan, Problem, ProblemError, from_document, slot_costs, solve
from .errors import CommandError

# A home with the most devices that Antwatt allows gives a file of a few megabytes.
LARGEST_BYTES = 50_000_000
# A value of three bytes takes some hundred in memory, so the size alone is no bound.
MOST_VALUES = 2_000_000


def replay(file: Path, *, seconds: float, seed: int) -> str:
    """Search from nothing, and report the runs beside the objective that the home had reached."""
    data = _read(file)
    try:
        problem = from_document(data["problem"])
        slots = Slots(datetime.fromisoformat(data["start"]).astimezone(UTC), problem.slots)
        recorded = float(data["objective"])
        plan = solve(problem, seconds=seconds, seed=seed)
    except ProblemError as error:
        raise CommandError(f"The problem in {file} is malformed: {error!s:.300}.") from None
    except (KeyError, OverflowError, TypeError, ValueError) as error:
        raise CommandError(f"{file} is damaged: {error!r:.300}.") from None
    return "\n".join(
        [
            f"{problem.slots} slots from {slots.now:%Y-%m-%d %H:%M} UTC",
            *_runs(problem, plan, slots),
            f"Bill: {slot_costs(problem, plan.grid_kw).sum():.4f}",
            f"Peak: {plan.grid_kw.max():.2f} kW",
            f"Objective: {plan.objective:.4f} (in the home: {recorded:.4f})",
        ]
    )


def _read(file: Path) -> dict[str, Any]:
    """Return Antwatt's part of the file, which may also be all that it holds."""
    with file.open("rb") as stream:
        text = stream.read(LARGEST_BYTES + 1)
    if len(text) > LARGEST_BYTES:
        raise CommandError(f"{file} is larger than {LARGEST_BYTES // 10**6} MB, so it is not Antwatt's diagnostics.")
    if sum(text.count(mark) for mark in b",:[{") > MOST_VALUES:
        raise CommandError(f"{file} holds more than {MOST_VALUES:,} values, so it is not Antwatt's diagnostics.")
    try:
        content = json.loads(text)
    except MemoryError:
        raise CommandError(f"{file} is too large for this machine's memory.") from None
    except (RecursionError, ValueError) as error:
        raise CommandError(f"{file} is not JSON: {error}.") from None
    data = content.get("data", content) if isinstance(content, dict) else None
    if not isinstance(data, dict) or "problem" not in data:
        raise CommandError(f"{file} holds no plan. Download Antwatt's diagnostics while the home has one.")
    return data


def _runs(problem: Problem, plan: Plan, slots: Slots) -> Iterator[str]:
    for part in (*problem.loads, *problem.batteries):
        runs = runs_of(slots.draws(plan.power_kw[part.id]))
        times = ", ".join(f"{run.start:%a %H:%M}-{run.end:%H:%M}" for run in runs)
        yield f"  {type(part).__name__} {part.id}: {times or 'off'}"
