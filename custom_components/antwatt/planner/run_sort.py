"""Places a load that is either on or off, and has no run rules, by sorting its slots."""

import numpy as np

from .problem import Floats, Ints
from .run_rules import RunRules


class RunSort:
    """Takes the cheapest slots. It does not see what starts cost, nor that a need may end inside a slot."""

    def __init__(self, rules: RunRules) -> None:
        load = rules.load
        self._level, self._order = load.max_steps, np.arange(rules.slots)
        self._lengths = np.ones(rules.slots)
        self._lengths[0] = rules.first_share
        taken = np.arange(rules.slots + 1) - np.array([[0], [1 - rules.first_share]])
        self._ending = rules.ending_cost(rules.wanted - self._level * taken)
        """By whether the first slot is among those that are taken, and by their number."""
        ends_with_a_slot = load.exact or rules.wanted % self._level == 0
        self.is_exact = ends_with_a_slot and rules.first_share == 1 and not load.start_cost

    def steps(self, costs: Floats) -> tuple[Ints, Floats]:
        """Return the level in each slot, by ant, and what that leaves to pay for the need if the sort is exact."""
        ants, cheapest = np.arange(len(costs))[:, None], (costs / self._lengths).argsort(axis=1)
        totals = np.zeros((len(costs), len(self._order) + 1))
        costs[ants, cheapest].cumsum(axis=1, out=totals[:, 1:])
        totals += self._ending[0]
        if self._lengths[0] < 1:
            has_first = (cheapest == 0).cumsum(axis=1)
            totals[:, 1:] += has_first * (self._ending[1, 1:] - self._ending[0, 1:])
        steps = np.empty(costs.shape, int)
        counts = totals.argmin(axis=1)
        steps[ants, cheapest] = (self._order < counts[:, None]) * self._level
        return steps, self._ending[0, counts]
