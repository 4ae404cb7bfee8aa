"""Generations of many ants that build the cheap loads' schedules from nothing, by trail and visibility."""

import numpy as np

from .ants import Ants
from .clock import Clock
from .draws import Draws
from .problem import Ints
from .settings import Settings
from .trails import Trails

MOST_STALE = 6
"""How many generations without a better leader lead to a restart."""
FINISHERS = 6
"""For how many ants of a generation the batteries are planned."""
LEAST_SHARE = 0.5
"""The share of the planned energy that the cheap loads must draw. Otherwise the time is better spent on rounds."""
SLACK = 1e-9


class Builders:
    """Holds the best plan. The loads that are not being built stay where it has them."""

    def __init__(self, best: Ants, settings: Settings, rng: np.random.Generator, clock: Clock) -> None:
        self.best, self.generations = best, 0
        self._draws = Draws(best.home, settings, rng, settings.builders)
        self._settings, self._clock = settings, clock

    def search(self, restarts: int) -> None:
        """Start on fresh trails until `restarts` in a row have gained nothing."""
        cheap, idle = self.best.home.cheap, 0
        if cheap.sum() < 2 or self.best.kw[cheap].sum() < LEAST_SHARE * self.best.kw.sum():
            return
        while idle < restarts and not self._clock.is_over():
            leader = self._follow_trails(self._draws.loads_to_build(self.best))
            idle = 0 if leader.costs()[0] < self.best.costs()[0] - self.best.negligible() else idle + 1
            if leader.beats(self.best):
                self.best = leader

    def _follow_trails(self, loads: Ints) -> Ants:
        """Return the leader, the best ant since the trails were fresh, once the generations stop bettering it."""
        trails, negligible = Trails(self.best.home, self._settings), self.best.negligible()
        leader, least, stale = self.best, np.inf, 0
        while stale < min(len(loads), MOST_STALE) and (ants := self._build(leader, loads, trails)):
            self.generations += 1
            costs = ants.costs()
            winner = int(costs.argmin())
            stale = 0 if costs[winner] < least - negligible else stale + 1
            if costs[winner] <= least + SLACK:
                leader, least = ants.take([winner]), costs[winner]
            trails.reinforce(leader)
        return leader

    def _build(self, leader: Ants, loads: Ints, trails: Trails) -> Ants | None:
        """Return one generation, unless time runs out."""
        draws, ants = self._draws, leader.take([0] * self._draws.ants)
        ants.ceiling_kw = draws.ceilings_kw(ants)
        buffer = ants.buffer(draws.small_give_kw()) if ants.home.batteries else None
        ants.lift(loads)
        boldness = draws.building_boldness()
        for load in draws.large_first(loads):
            # With Gumbel noise, the cheapest slots are a draw in proportion to trail ** pheromone * visibility.
            ants.place_quickly(load, -boldness * (trails.pull(load) + draws.gumbel()), buffer)
        if self._clock.is_over():
            return None
        for load in draws.shuffled(loads):
            ants.place_quickly(load, draws.tie_breaks(), buffer)
        trails.wear(ants, loads)
        if buffer:
            ants = ants.take(ants.guessed_costs(buffer).argsort()[:FINISHERS])
            ants.dispatch(afresh=True, clock=self._clock)
        return ants
