"""A problem, made ready for the search."""

import numpy as np

from .battery import BatteryPlanner
from .checks import check
from .circuits import Circuits
from .elastic import ElasticPlacer
from .meter import Meter
from .placement import Placer
from .problem import Bools, Elastic, Problem, Thermal
from .programmes import Family, families
from .thermal import ThermalPlacer

MOST_CELLS = 100_000
"""Of the plans of all ants together. Each thread that has searched keeps the memory that it took."""
MOST_WORK = 100_000_000
"""Of placing one load for all ants, which cannot be interrupted."""


class Home:
    """The meter, a placer for each load or family of programmes, and a planner for each battery."""

    def __init__(self, problem: Problem) -> None:
        check(problem)
        self.problem = problem
        self.meter = Meter(problem, for_plans=True)
        self.placers: list[Placer] = [
            *families(problem),
            *(ElasticPlacer(load, problem) for load in problem.loads if isinstance(load, Elastic)),
            *(ThermalPlacer(load, problem) for load in problem.loads if isinstance(load, Thermal)),
        ]
        self.placer_of = {name: index for index, placer in enumerate(self.placers) for name in placer.ids}
        self.circuits = Circuits(problem, [placer.ids for placer in self.placers]) if problem.circuits else None
        # A battery that takes no commands answers whatever the others do, so it comes last.
        in_turn = sorted(problem.batteries, key=lambda battery: battery.self_use)
        self.batteries = [BatteryPlanner(battery, problem) for battery in in_turn]
        self.ids = {*self.placer_of, *(battery.id for battery in in_turn)}
        self.most_kw = np.array([max(placer.most_kw, 1e-6) for placer in self.placers])
        self.smallest_first = np.argsort(-self.most_kw, kind="stable")[::-1]
        self.cheap = np.array([placer.is_cheap for placer in self.placers], bool)
        self.most_work = max((placer.work for placer in self.placers), default=0)
        self.cells = max(len(self.ids), 1) * problem.slots
        """How many numbers make one plan."""
        self.typical_kw = self._typical_kw()
        """The draw of its larger devices, which sets the size of the ants' experiments."""
        self.parts = len(self.placers) + len(self.batteries) + self._couplings()
        """How many things there are to fit together."""
        self.running = np.array([isinstance(placer, ElasticPlacer) and placer.runs_now for placer in self.placers])

    def affordable(self, ants: int) -> int:
        """Return how many of these ants a home of this size has the memory and the time for."""
        return max(min(ants, MOST_CELLS // self.cells, MOST_WORK // max(self.most_work, 1)), 1)

    def neighbours(self, load: int) -> Bools:
        """Return which loads can draw at the same time as this one."""
        own = self.placers[load].reach
        return np.array([other.reach.start < own.stop and own.start < other.reach.stop for other in self.placers])

    def _typical_kw(self) -> float:
        kw = np.array([*self.most_kw, *(battery.discharge_kw for battery in self.problem.batteries)])
        return float(kw @ kw / kw.sum()) if kw.any() else 1.0

    def _couplings(self) -> int:
        """Count what no single placer gets exactly right: the peak, and programmes that follow the same one."""
        forks = sum(isinstance(placer, Family) and placer.forks for placer in self.placers)
        return forks + 2 * bool(self.problem.peak_charge.per_kw and self.ids)
