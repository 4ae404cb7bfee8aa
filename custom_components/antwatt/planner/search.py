"""One search, from a problem to a plan."""

from collections.abc import Callable
from math import isnan
from time import monotonic

import numpy as np

from .ants import Ants
from .colony import Colony
from .elastic import ElasticPlacer
from .home import Home
from .plan import Plan
from .problem import Problem, ProblemError
from .programmes import Family
from .scouts import alone, resume, scout
from .settings import Settings
from .thermal import ThermalPlacer
from .trails import Trails

FEW_LOADS = 4
MOST_PATIENCE = 60
MUCH_MOVED = 0.1
"""If mending the last plan moves this share of its energy, the home has changed enough for a full search."""
DEFAULTS = Settings()


def solve(
    problem: Problem,
    *,
    seconds: float,
    seed: int = 0,
    previous: Plan | None = None,
    shift: int = 0,
    stop: Callable[[], bool] | None = None,
    settings: Settings = DEFAULTS,
) -> Plan:
    """Return the best plan that the colony finds. `previous` is the last plan, which began `shift` slots earlier.

    The search ends when rounds stop gaining, so equal inputs give equal plans. If `seconds` pass first, or `stop`
    returns true, it ends after at most one more pass over the loads, still with a plan that keeps every rule.
    """
    if isnan(seconds):
        raise ProblemError("seconds must be a number")
    deadline = monotonic() + seconds

    def over() -> bool:
        return monotonic() >= deadline or (stop is not None and stop())

    home, rng = Home(problem), np.random.default_rng(seed)
    trails = Trails(home, settings)
    best, changed = None, True
    if previous is not None and 0 <= shift < len(previous.grid_kw) and home.parts > 1:
        trails.inherit(previous.pheromone, shift)
        best, moved = resume(home, previous, shift, settings.ants)
        changed = moved > MUCH_MOVED or not home.ids <= previous.power_kw.keys()
    if proven := _proven_best(home, best):
        return _plan(proven, trails, 0)
    if best is None or (changed and not over()):
        fresh = scout(home, settings.ants, rng, over)
        best = fresh if best is None or fresh.beats(best) else best
    colony = Colony(best, trails, settings, rng, over)
    colony.search(_patience(home, changed) if settings.patience is None else settings.patience)
    return _plan(colony.best, trails, colony.rounds)


def _patience(home: Home, changed: bool) -> int:
    rounds = min(home.parts**2, MOST_PATIENCE)
    return rounds if changed else max(rounds // 10, 2)


def _proven_best(home: Home, resumed: Ants | None) -> Ants | None:
    """Return a plan that needs no colony: that of a lone device, or of a few loads that do not get in the way."""
    if home.parts <= 1:
        lone = Ants(home, 1)
        lone.dispatch(afresh=True)
        lone.sweep()
        return lone
    if home.parts > min(len(home.placers), FEW_LOADS) or not home.meter.is_convex:
        return None
    plan, least = alone(home)
    if resumed is None:
        plan.sweep()
    plan = resumed or plan
    return plan if plan.costs()[0] <= least + plan.negligible() else None


def _keep_running(best: Ants) -> None:
    """Undo any stop in the middle of a slot that gains only from the rounding of a need."""
    for load, placer in enumerate(best.home.placers):
        if isinstance(placer, ElasticPlacer) and (kept := placer.carry_on(best.view_of(load), best.choices[load])):
            best.put(load, kept)
            best.dispatch(afresh=False)


def _plan(best: Ants, trails: Trails, rounds: int) -> Plan:
    _keep_running(best)
    placed = list(zip(best.home.placers, best.choices, strict=True))
    power_kw = {name: kw[0] for placer, choice in placed for name, kw in placer.powers(choice).items()}
    power_kw |= {planner.battery.id: kw[0] for planner, kw in zip(best.home.batteries, best.battery_kw, strict=True)}
    chosen = [(placer, placer.ids[0], choice[0]) for placer, choice in placed]
    return Plan(
        starts={
            name: start
            for placer, _, starts in chosen
            if isinstance(placer, Family)
            for name, start in zip(placer.ids, starts.tolist(), strict=True)
        },
        steps={name: steps for placer, name, steps in chosen if not isinstance(placer, Family)},
        power_kw=power_kw,
        temperature_c={
            name: placer.temperatures(steps) for placer, name, steps in chosen if isinstance(placer, ThermalPlacer)
        },
        shortfall_kwh={
            name: placer.shortfall_kwh(steps) for placer, name, steps in chosen if isinstance(placer, ElasticPlacer)
        },
        grid_kw=best.grid_kw[0],
        objective=float(best.costs()[0]),
        pheromone=trails.by_id(),
        rounds=rounds,
    )
