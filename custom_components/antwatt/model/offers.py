"""The plans behind what people were promised: the comfort curve, and the price of Run now."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from ..planner.plan import Plan
from ..planner.problem import Problem, Programme
from .clock import SLOT
from .slots import Slots

LASTS = 2 * SLOT


@dataclass(frozen=True)
class Offer:
    """Two searches can end in plans that are equally good and far apart, so the promised one is kept."""

    plan: Plan
    slots: Slots

    def fits(self, problem: Problem, slots: Slots) -> bool:
        """Tell whether it is recent, and was made for the same loads."""
        ids = {load.id for load in problem.loads} | {battery.id for battery in problem.batteries}
        return slots.now - self.slots.now <= LASTS and ids == self.plan.power_kw.keys()

    def without(self, begun: Collection[str]) -> Offer:
        """Leave out the programmes that have begun."""
        power_kw = {key: power for key, power in self.plan.power_kw.items() if key not in begun}
        return replace(self, plan=replace(self.plan, power_kw=power_kw))

    def held(self, problem: Problem, slots: Slots) -> Problem:
        """Hold the programmes to their promised starts."""

        def held(programme: Programme) -> Programme:
            slot = max(slots.floor(self.slots.start(self.plan.starts[programme.id])), programme.starts.start)
            # Less than being a quarter-hour late costs, so the deadline and the limit still outrank it.
            return replace(programme, announced=slot, move_cost=programme.late_cost / 8)

        loads = tuple(held(each) if isinstance(each, Programme) else each for each in problem.loads)
        return replace(problem, loads=loads)


@dataclass(kw_only=True)
class Offers:
    """An offer for each position of the slider, and for each device's Run now."""

    by_comfort: dict[float, Offer] = field(default_factory=dict)
    by_device: dict[str, Offer] = field(default_factory=dict)
