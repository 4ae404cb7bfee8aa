"""First plans, from which the colony sets out."""

from collections.abc import Callable

import numpy as np

from .ants import Ants
from .home import Home

SCOUTS = 3
BLURS = (0.5, 0.25, 0.12, 0.06)
"""As shares of how far the loads can swing the draw."""
SCOUT_NOISE = 0.02


def scout(home: Home, ants: int, rng: np.random.Generator, over: Callable[[], bool]) -> Ants:
    """Return a plan that is made from nothing, by sweeps in which thresholds and limits come into focus."""
    scouts = Ants(home, min(ants, SCOUTS))
    spread = np.linspace(0, 1, len(scouts))
    if home.problem.peak_charge.per_kw:
        scouts.ceiling_kw = home.problem.peak_charge.already_kw + spread * home.typical_kw
    noise, buffer = SCOUT_NOISE * home.meter.price_scale, None
    for blur in BLURS:
        blur_kw = blur * float(np.linalg.norm(home.most_kw)) * np.exp(spread - 0.5)
        for load in home.largest_first:
            if not over():
                scouts.place(
                    load, bend=rng.normal(scale=noise, size=scouts.kw.shape[1:]), buffer=buffer, blur_kw=blur_kw
                )
        if over():
            scouts = scouts.take([0])
            break
        scouts.dispatch(afresh=True)
        noise, buffer = 0, scouts.buffer(blur_kw[:, None])
    scouts.sweep()
    return scouts.best()


def alone(home: Home) -> tuple[Ants, float]:
    """Return the plan in which each load ignores the others, and what it would cost if they never met."""
    together, empty = Ants(home, 1), Ants(home, 1)
    cost = idle_cost = empty.costs()[0]
    for load in range(len(home.placers)):
        single = empty.take([0])
        together.put(load, single.place(load))
        cost += single.costs()[0] - idle_cost
    return together, float(cost)
