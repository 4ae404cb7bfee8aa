"""First plans, from which the colony sets out."""

import numpy as np

from .ants import Ants
from .clock import Clock
from .home import Home

SCOUTS = 3
SWEEPS = 4
FIRST_BLURS = (0.5, 3.0)
LAST_BLURS = (0.03, 0.08)
"""From the first scout to the last, as shares of how far the loads can swing the draw."""


def scout(home: Home, ants: int, clock: Clock) -> Ants:
    """Return a plan that is made from nothing, by sweeps in which thresholds and limits come into focus."""
    count = home.affordable(min(ants, SCOUTS))
    scouts, buffer = Ants(home, count), None
    if home.problem.peak_charge.per_kw:
        scouts.ceiling_kw = home.problem.peak_charge.already_kw + np.linspace(0, home.typical_kw, count)
    blurs = np.geomspace(np.geomspace(*FIRST_BLURS, count), np.geomspace(*LAST_BLURS, count), SWEEPS)
    for blur_kw in blurs * (float(np.linalg.norm(home.most_kw)) or 1.0):
        began = clock.worked
        for load in home.smallest_first:
            if clock.is_over():
                break
            scouts.place(load, buffer=buffer, blur_kw=blur_kw)
            clock.sweep_seconds = max(clock.sweep_seconds, clock.worked - began)
        if clock.is_over():
            scouts = scouts.take([0])
            break
        scouts.dispatch(afresh=True, clock=clock)
        buffer = scouts.buffer(blur_kw[:, None])
    scouts.sweep(clock)
    clock.sweep_seconds = 0
    return scouts.best()


def alone(home: Home, clock: Clock) -> tuple[Ants, float]:
    """Return the plan in which each load ignores the others, and what it would cost if they never met."""
    together, empty = Ants(home, 1), Ants(home, 1)
    cost = idle_cost = empty.costs()[0]
    for load in range(len(home.placers)):
        if clock.is_overdue():
            return together, -np.inf
        single = empty.take([0])
        together.put(load, single.place(load))
        cost += single.costs()[0] - idle_cost
    return together, float(cost)
