"""One search, from a problem to a plan."""

from collections.abc import Callable
from typing import NamedTuple
from zlib import crc32

import numpy as np

from .ants import Ants
from .builders import Builders
from .clock import Clock
from .colony import Colony
from .elastic import ElasticPlacer
from .home import Home
from .plan import Plan
from .problem import Problem
from .programmes import Family
from .scouts import alone, scout
from .settings import Settings
from .thermal import ThermalPlacer
from .warm import Resumed, resume

FEW_LOADS = 12
LEAST_PATIENCE = 6
MOST_PATIENCE = 60
RESTARTS = 3
HASTE_SECONDS_PER_CELL = 2e-6
SECONDS_PER_SUM = 1.5e-9
DEFAULTS = Settings()


class Effort(NamedTuple):
    """What a plan tells of the search behind it."""

    rounds: int = 0
    generations: int = 0
    settled: bool = True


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

    The search ends when it stops gaining, so equal inputs give equal plans. If `seconds` would pass first, it ends in
    time, and if `stop` returns true, after one more pass over the loads. The plan still keeps every rule.
    """
    clock, home = Clock(seconds, stop), Home(problem)
    clock.haste_seconds = HASTE_SECONDS_PER_CELL * home.cells + SECONDS_PER_SUM * home.most_work
    resumed, seeds = None, [seed % 2**64]
    if previous is not None and 0 <= shift < len(previous.grid_kw) and home.placers:
        resumed = resume(home, previous, shift, clock)
        # Otherwise every search of a home would try the same few things.
        seeds.append(crc32(previous.grid_kw.tobytes()))
    best, effort = _proven_best(home, resumed, clock), Effort()
    if best is None:
        first, thorough = _first_plan(home, resumed, settings, clock), resumed is None or resumed.changed
        best, effort = _improve(first, settings, np.random.default_rng(seeds), clock, thorough=thorough)
    if resumed and resumed.kept.costs()[0] <= best.costs()[0] + best.negligible():
        best = resumed.kept
    _keep_running(best, clock)
    return _plan(best, effort)


def _first_plan(home: Home, resumed: Resumed | None, settings: Settings, clock: Clock) -> Ants:
    if resumed and (not resumed.changed or clock.is_over()):
        return resumed.best
    fresh = scout(home, settings.ants, clock)
    return resumed.best if resumed and not fresh.beats(resumed.best) else fresh


def _improve(
    first: Ants, settings: Settings, rng: np.random.Generator, clock: Clock, *, thorough: bool
) -> tuple[Ants, Effort]:
    """Build the cheap loads anew, and then run rounds on all."""
    patience = _patience(first.home, thorough) if settings.patience is None else settings.patience
    builders = Builders(first, settings, rng, clock)
    if thorough:
        builders.search(restarts=RESTARTS if settings.patience is None else patience // 2)
    colony = Colony(builders.best, settings, rng, clock)
    ended = colony.search(patience, thorough=thorough and settings.patience is None)
    if colony.best is not first:
        colony.tidy()
    settled = ended or colony.rounds + builders.generations >= LEAST_PATIENCE
    return colony.best, Effort(colony.rounds, builders.generations, settled)


def _patience(home: Home, thorough: bool) -> int:
    rounds = min(max(home.parts, LEAST_PATIENCE), MOST_PATIENCE)
    return rounds if thorough else max(rounds // LEAST_PATIENCE, 1)


def _proven_best(home: Home, resumed: Resumed | None, clock: Clock) -> Ants | None:
    """Return a plan that needs no colony: that of a lone device, or of a few loads that do not get in the way."""
    if home.parts <= 1:
        return resumed.best if resumed else _lone(home, clock)
    if home.parts > min(len(home.placers), FEW_LOADS) or not home.meter.is_convex:
        return None
    plan, least = alone(home, clock)
    if resumed is None:
        plan.sweep(clock)
    plan = resumed.best if resumed else plan
    return plan if plan.costs()[0] <= least + plan.negligible() or clock.is_overdue() else None


def _lone(home: Home, clock: Clock) -> Ants:
    lone = Ants(home, 1)
    lone.dispatch(afresh=True)
    lone.sweep(clock)
    return lone


def _keep_running(best: Ants, clock: Clock) -> None:
    """Undo any stop in the middle of a slot that gains only from the rounding of a need."""
    for load, placer in enumerate(best.home.placers):
        if not (isinstance(placer, ElasticPlacer) and placer.runs_now) or clock.is_overdue():
            continue
        if kept := placer.carry_on(best.view_of(load), best.choices[load]):
            best.put(load, kept)
            best.dispatch(afresh=False)


def _plan(best: Ants, effort: Effort) -> Plan:
    best.add_up()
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
        rounds=effort.rounds,
        generations=effort.generations,
        settled=effort.settled,
        import_price=best.home.problem.import_price,
    )
