"""One search, from a problem to a plan."""

from collections.abc import Callable
from zlib import crc32

import numpy as np

from .ants import Ants
from .clock import time_limit
from .colony import Colony
from .draws import Draws
from .elastic import ElasticPlacer
from .home import Home
from .plan import Plan
from .problem import Problem
from .programmes import Family
from .scouts import alone, scout
from .settings import Settings
from .thermal import ThermalPlacer
from .trails import Trails
from .warm import Resumed, resume

FEW_LOADS = 12
LEAST_PATIENCE = 8
MOST_PATIENCE = 60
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
    over = time_limit(seconds, stop)
    home = Home(problem)
    trails, resumed, seeds = Trails(home, settings), None, [seed % 2**64]
    if previous is not None and 0 <= shift < len(previous.grid_kw) and home.placers:
        trails.inherit(previous.pheromone, shift)
        resumed = resume(home, previous, shift)
        # Otherwise every search of a home would try the same few things.
        seeds.append(crc32(previous.grid_kw.tobytes()))
    best, rounds, settled = _proven_best(home, resumed), 0, True
    if best is None:
        rng, thorough = np.random.default_rng(seeds), resumed is None or resumed.changed
        colony = Colony(_first_plan(home, resumed, settings, rng, over), trails, Draws(home, settings, rng), over)
        patience = _patience(home, thorough) if settings.patience is None else settings.patience
        ended = colony.search(patience, thorough=thorough and settings.patience is None)
        best, rounds, settled = colony.best, colony.rounds, ended or colony.rounds >= LEAST_PATIENCE
    if resumed and resumed.kept.costs()[0] <= best.costs()[0] + best.negligible():
        best = resumed.kept
    return _plan(best, trails, rounds, settled)


def _first_plan(
    home: Home, resumed: Resumed | None, settings: Settings, rng: np.random.Generator, over: Callable[[], bool]
) -> Ants:
    if resumed and (not resumed.changed or over()):
        return resumed.best
    fresh = scout(home, settings.ants, rng, over)
    return resumed.best if resumed and not fresh.beats(resumed.best) else fresh


def _patience(home: Home, thorough: bool) -> int:
    rounds = min(max(3 * home.parts // 2, LEAST_PATIENCE), MOST_PATIENCE)
    return rounds if thorough else rounds // LEAST_PATIENCE


def _proven_best(home: Home, resumed: Resumed | None) -> Ants | None:
    """Return a plan that needs no colony: that of a lone device, or of a few loads that do not get in the way."""
    if home.parts <= 1:
        return resumed.best if resumed else _lone(home)
    if home.parts > min(len(home.placers), FEW_LOADS) or not home.meter.is_convex:
        return None
    plan, least = alone(home)
    if resumed is None:
        plan.sweep()
    plan = resumed.best if resumed else plan
    return plan if plan.costs()[0] <= least + plan.negligible() else None


def _lone(home: Home) -> Ants:
    lone = Ants(home, 1)
    lone.dispatch(afresh=True)
    lone.sweep()
    return lone


def _keep_running(best: Ants) -> None:
    """Undo any stop in the middle of a slot that gains only from the rounding of a need."""
    for load, placer in enumerate(best.home.placers):
        if isinstance(placer, ElasticPlacer) and (kept := placer.carry_on(best.view_of(load), best.choices[load])):
            best.put(load, kept)
            best.dispatch(afresh=False)


def _plan(best: Ants, trails: Trails, rounds: int, settled: bool) -> Plan:
    _keep_running(best)
    placed = list(zip(best.home.placers, best.choices, strict=True))
    power_kw = {name: kw[0] for placer, choice in placed for name, kw in placer.powers(choice).items()}
    power_kw |= {planner.battery.id: kw[0] for planner, kw in zip(best.home.batteries, best.battery_kw, strict=True)}
    chosen = [(placer, placer.ids[0], choice[0]) for placer, choice in placed]
    rooms_kw = [(placer, best.room_kw(placer.ids, kw)) for placer, kw in zip(best.home.placers, best.kw, strict=True)]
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
        stored_worth={each.battery.id: worth[0] for each, worth in zip(best.home.batteries, best.worth, strict=True)},
        room_kw={name: kw[0] for placer, kw in rooms_kw if kw is not None for name in placer.ids},
        pheromone=trails.by_id(),
        rounds=rounds,
        settled=settled,
        import_price=best.home.problem.import_price,
    )
