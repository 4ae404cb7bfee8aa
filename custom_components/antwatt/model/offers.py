"""What the comfort curve has promised for each position of the slider."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime

from ..planner.problem import Problem, Programme
from .clock import SLOT
from .outlook import Outlook
from .schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class Offers:
    """Two searches can end in plans that cost nearly the same and wait hours apart, so the promised one is kept."""

    made_for: Schedule | None = None
    starts: Mapping[float, Mapping[str, datetime]] = field(default_factory=dict)
    """Each programme's start, by the slider's position."""

    def kept(self, problem: Problem, outlook: Outlook, last: Schedule | None) -> Problem:
        """Hold the programmes to their promised starts, in the plan that follows a move of the slider."""
        if self.made_for is None or last is None or last.outlook.comfort == outlook.comfort:
            return problem
        starts, slots = self.starts.get(round(outlook.comfort, 6), {}), outlook.slots
        programmes = {load.id: load for load in problem.loads if isinstance(load, Programme)}
        if slots.now - self.made_for.slots.now > 2 * SLOT or starts.keys() != programmes.keys():
            return problem

        def held(programme: Programme) -> Programme:
            slot = max(slots.floor(starts[programme.id]), programme.starts.start)
            # Less than being a quarter-hour late costs, so the deadline and the limit still outrank it.
            return replace(programme, announced=slot, move_cost=programme.late_cost / 8)

        return replace(
            problem, loads=tuple(held(each) if isinstance(each, Programme) else each for each in problem.loads)
        )
