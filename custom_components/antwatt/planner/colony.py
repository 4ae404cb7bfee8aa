"""The search."""

from collections.abc import Callable
from time import monotonic

import numpy as np

from .elastic import ElasticPlacer
from .meter import Meter
from .placement import Placement, Placer
from .plan import Plan
from .problem import Elastic, Floats, Problem, Thermal
from .programmes import Family, families
from .thermal import ThermalPlacer
from .view import View, tie_price

ANTS = 8


def _costs(meter: Meter, placed: list[Placement]) -> tuple[Floats, Floats]:
    grid = meter.idle_kw + np.zeros(placed[0].kw.shape)
    cost, ties = np.zeros((2, len(grid)))
    for part in placed:
        ties += (part.kw * part.share * tie_price(meter, grid)) @ meter.hours
        cost += ((meter.bill(grid + part.kw) - meter.bill(grid)) * part.share).sum(axis=1) + part.penalty
        grid += part.kw
    return cost + meter.bill(meter.idle_kw).sum() + meter.overload(grid).sum(axis=1) + meter.peak_cost(grid), ties


def solve(
    problem: Problem,
    *,
    seconds: float,
    seed: int = 0,
    previous: Plan | None = None,
    shift: int = 0,
    stop: Callable[[], bool] | None = None,
) -> Plan:
    """Return the best plan that the colony finds."""
    deadline, rng, meter = monotonic() + seconds, np.random.default_rng(seed), Meter(problem)
    placers: list[Placer] = [
        *families(problem),
        *(ElasticPlacer(load, problem) for load in problem.loads if isinstance(load, Elastic)),
        *(ThermalPlacer(load, problem) for load in problem.loads if isinstance(load, Thermal)),
    ]
    zero = np.zeros((1, problem.slots))
    best = [Placement(zero.astype(int), zero, zero + 1, np.zeros(1)) for _ in range(len(placers) + 1)]
    best_cost, idle, rounds = np.inf, 0, 0
    while placers and idle < (0.5 if rounds == 0 else max(len(placers) - 1, 0) ** 2):
        ants = ANTS if rounds else 1
        placed = [Placement(*(np.repeat(x, ants, 0) for x in vars(part).values())) for part in best]
        lifted = rng.permutation(len(placers))[: rng.integers(2, 7) if rounds else None]
        grid = meter.idle_kw + sum(part.kw for i, part in enumerate(placed) if i not in lifted)
        for noise in (0.05 * bool(rounds), 0.0)[: len(placers)]:
            for turn, i in enumerate(np.tile(lifted, 1)):
                grid = meter.idle_kw + sum(
                    p.kw for j, p in enumerate(placed) if j != i and (noise == 0 or j not in lifted[turn:])
                )
                bend = rng.normal(size=grid.shape) * noise * meter.price_scale * rng.random((ants, 1))
                placed[i] = placers[i].place(View(meter, grid, bend))
        costs = np.add(*_costs(meter, placed))
        ant = int(np.argmin(costs))
        idle = 0 if rounds and costs[ant] < best_cost - 1e-4 * meter.price_scale else idle + bool(rounds)
        if costs[ant] < best_cost:
            best, best_cost = [Placement(*(x[ant, None] for x in vars(part).values())) for part in placed], costs[ant]
        rounds += 1
        if monotonic() > deadline or (stop and stop()):
            break
    return _plan(meter, placers, best, rounds)


def _plan(meter: Meter, placers: list[Placer], best: list[Placement], rounds: int) -> Plan:
    problem = meter.problem
    starts, steps, power, temperature, shortfall = {}, {}, {}, {}, {}
    for placer, part in zip(placers, best, strict=False):
        if isinstance(placer, Family):
            for member, start in zip(placer.members, part.choice[0], strict=True):
                starts[member.programme.id] = int(start)
                power[member.programme.id] = member.draw(np.flatnonzero(member.first == start), problem.slots)[0][0]
            continue
        steps[placer.id], power[placer.id] = part.choice[0], part.kw[0]
        if isinstance(placer, ThermalPlacer):
            temperature[placer.id] = placer.temperatures(part.choice[0])
        if isinstance(placer, ElasticPlacer):
            shortfall[placer.id] = placer.shortfall_kwh(part.choice[0])
    power |= {battery.id: np.zeros(problem.slots) for battery in problem.batteries}
    return Plan(
        starts=starts,
        steps=steps,
        power_kw=power,
        temperature_c=temperature,
        shortfall_kwh=shortfall,
        grid_kw=meter.idle_kw + sum(power.values()),
        objective=float(_costs(meter, best)[0][0]),
        rounds=rounds,
    )
