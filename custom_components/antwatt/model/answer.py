"""What a home's loads cost once its batteries have answered them, without a new search."""

from collections.abc import Mapping

import numpy as np

from ..planner.battery import BatteryPlanner
from ..planner.meter import Meter
from ..planner.plan import Plan
from ..planner.problem import Bools, Floats, Problem
from ..planner.view import View
from .batteries import stored_kwh


class Answer:
    """Plans the batteries as the planner does, under the peak that a plan has chosen."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._meter, self._plan = Meter(problem), plan
        self._planners = {each.id: BatteryPlanner(each, problem) for each in problem.batteries}
        self._ceiling_kw = None
        if problem.peak_charge.per_kw:
            self._ceiling_kw = np.where(self._meter.counted, self._meter.peak_kw(plan.grid_kw), np.inf)[None]

    def cost(self, others_kw: Floats, barred: Mapping[str, Bools]) -> float:
        """Return the bill, less the worth of what is stored by the end. Each battery in `barred` answers in turn."""
        meter, grid_kw, left_worth = self._meter, others_kw, 0.0
        for key, slots in barred.items():
            planner, view = self._planners[key], View(meter=meter, grid_kw=grid_kw[None], ceiling_kw=self._ceiling_kw)
            (power_kw,) = planner.dispatch(view, slots[None], self._plan.power_kw[key][None]).kw
            gained_kwh = sum(stored_kwh(planner.battery, each) for each in (power_kw * meter.hours).tolist())
            grid_kw, left_worth = grid_kw + power_kw, left_worth + gained_kwh * planner.battery.left_value
        return float(meter.bill(grid_kw).sum()) - left_worth
