"""What holds for any home."""

from dataclasses import replace
from itertools import product
import json
from unittest.mock import patch

import numpy as np
import pytest

from custom_components.antwatt.planner import Programme, Settings, Thermal, from_document, solve, to_document

from . import recount
from .problems import (
    for_any,
    hourly,
    number,
    part_used,
    pick,
    plan_for,
    random_elastic,
    random_home,
    random_meter,
    random_programme,
    random_thermal,
)

BRIEF = Settings(patience=2)


def choices(problem, load):
    """List every start or schedule that keeps a load's own rules."""
    if isinstance(load, Programme):
        return [start for start in load.starts if start not in load.barred]
    levels = [0, *range(load.min_steps, load.max_steps + 1)]
    if isinstance(load, Thermal):
        return list(product(levels, repeat=problem.slots))
    schedules = product(*(levels if slot in load.window else [0] for slot in range(problem.slots)))
    return [steps for steps in schedules if recount.keeps_run_rules(problem, load, steps)] or [(0,) * problem.slots]


def brute_force(problem):
    options = [
        [recount.draw_and_penalty(problem, load, choice) for choice in choices(problem, load)] for load in problem.loads
    ]
    idle_kw = problem.fixed_kw - problem.generation_kw
    return min(
        recount.grid_cost(problem, idle_kw + sum(kw for kw, _ in parts)) + sum(penalty for _, penalty in parts)
        for parts in product(*options)
    )


def as_lists(plan):
    return {name: kw.tolist() for name, kw in plan.power_kw.items()}, plan.objective


@for_any(50)
def test_the_planners_cost_equals_a_recount(rng):
    problem = random_home(rng)
    plan = plan_for(problem, settings=BRIEF)

    recount.check_rules(problem, plan)
    assert plan.objective == pytest.approx(recount.objective(problem, plan), abs=1e-4)


@for_any(50)
def test_a_live_homes_plan_keeps_every_rule(rng):
    problem = part_used(rng, random_home(rng))
    plan = plan_for(problem, settings=BRIEF)

    recount.check_rules(problem, plan)
    for load in recount.of_kind(problem, Thermal):
        assert plan.temperature_c[load.id] == pytest.approx(recount.temperatures(problem, load, plan.steps[load.id]))


@for_any(40)
def test_a_search_that_is_cut_short_keeps_every_rule(rng):
    problem, turns = part_used(rng, random_home(rng)), iter(range(number(rng, 0, 40)))

    recount.check_rules(problem, solve(problem, seconds=pick(rng, 0, 60), stop=lambda: next(turns, None) is None))


@for_any(60)
def test_a_plan_that_is_made_in_haste_keeps_every_rule(rng):
    problem = part_used(rng, random_home(rng))
    with patch("custom_components.antwatt.planner.clock.LEAST_CARE_SECONDS", 0):
        recount.check_rules(problem, solve(problem, seconds=0))


@for_any(60)
def test_a_load_that_is_placed_by_a_sort_gets_the_best_of_all_schedules(rng):
    slots, free = number(rng, 3, 6), {"min_on": 0, "min_off": 0, "max_off": None, "start_cost": 0.0}
    load = random_elastic(rng, slots, "load")
    problem = replace(random_meter(rng, slots), loads=(replace(load, min_steps=load.max_steps, **free),))

    assert plan_for(problem).objective == pytest.approx(brute_force(problem), abs=1e-4)


@for_any(30)
def test_a_last_plan_from_another_home_does_no_harm(rng):
    other, problem = random_home(rng), part_used(rng, random_home(rng))
    previous = solve(other, seconds=0)

    recount.check_rules(problem, plan_for(problem, previous=previous, shift=number(rng, -1, 15), settings=BRIEF))


@for_any(80)
def test_a_lone_load_gets_the_best_of_all_schedules(rng):
    slots = number(rng, 3, 6)
    load = pick(rng, random_programme, random_elastic, random_elastic, random_thermal)(rng, slots, "load")
    problem = replace(random_meter(rng, slots), loads=(load,))

    # Temperatures are valued on a grid, so a thermal load may miss by a little.
    assert plan_for(problem).objective == pytest.approx(
        brute_force(problem), abs=0.02 * isinstance(load, Thermal) + 1e-4
    )


@for_any(40)
def test_a_small_home_gets_the_best_of_all_plans(rng):
    loads = random_programme(rng, 5, "wash"), random_programme(rng, 5, "dry"), random_elastic(rng, 5, "pump")
    problem = replace(random_meter(rng, 5), loads=loads)

    assert plan_for(problem).objective == pytest.approx(brute_force(problem), abs=1e-3)


@for_any(80)
def test_a_need_that_fits_is_met_whatever_is_left_of_the_first_slot(rng):
    load = replace(random_elastic(rng, 6, "pump"), shortfall_cost=1e6)
    problem = part_used(rng, hourly(rng.uniform(-0.1, 0.4, 6), load))
    (load,) = problem.loads
    most_steps = max(np.array(choices(problem, load)) @ recount.lengths(problem))

    short_kwh = max(load.need_steps - most_steps, 0) * load.step_kw
    assert plan_for(problem).shortfall_kwh["pump"] == pytest.approx(short_kwh, abs=1e-6)


@for_any(10)
def test_a_replayed_document_gives_the_same_plan(rng):
    problem = part_used(rng, random_home(rng))
    document = json.loads(json.dumps(to_document(problem), allow_nan=False))

    assert to_document(from_document(document)) == document
    assert as_lists(plan_for(from_document(document), seed=7)) == as_lists(plan_for(problem, seed=7))


@for_any(15)
def test_planning_again_is_never_worse(rng):
    problem = random_home(rng)
    first = plan_for(problem)

    assert plan_for(problem, previous=first).objective <= first.objective + 1e-3
