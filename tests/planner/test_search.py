"""How loads share a home, and how one search leads to the next."""

from dataclasses import replace
from itertools import count
from unittest.mock import patch

import numpy as np
import pytest

from benchmarks.referee.homes import KINDS, generate
from benchmarks.referee.score import score
from benchmarks.references import stored
from benchmarks.trials import percent_of_worth
from custom_components.antwatt.planner import Block, PeakCharge, from_document, slot_costs, solve, solve_document

from .problems import battery, hourly, plan_for, pump, wash


def rivals(prices):
    """Return a home in which two loads cannot run together."""
    slots = range(len(prices))
    loads = pump(1, slots, "small", step_kw=1.5), pump(1, slots, "large", step_kw=2.5)
    return hourly(prices, *loads, import_limit_kw=3, overload_cost=1600)


def slots_of(plan):
    return {name: np.flatnonzero(kw).tolist() for name, kw in plan.power_kw.items()}


@pytest.mark.parametrize("seed", range(5))
def test_the_larger_load_gets_the_cheaper_slot(seed):
    assert slots_of(plan_for(rivals([0.4, 0.05, 0.1, 0.4]), seed=seed)) == {"large": [1], "small": [2]}


@pytest.mark.parametrize(("mode", "cost"), [("marginal", 0.3 + 0.5), ("whole", 0.3 + 1.5)])
def test_a_block_rate_can_be_read_either_way(mode, cost):
    home = hourly([0.1] * 3, blocks=(Block(above_kw=2, surcharge=np.full(3, 0.5)),), block_mode=mode, export_price=0.05)

    assert slot_costs(home, np.array([3, 2, -1])) == pytest.approx([cost, 0.2, -0.05])


@pytest.mark.parametrize(
    ("peak", "grid_kw"),
    [
        (PeakCharge(per_kw=0.01), [0, 4]),
        (PeakCharge(per_kw=1), [2, 2]),
        (PeakCharge(per_kw=1, already_kw=4), [0, 4]),
        (PeakCharge(per_kw=1, counted=np.array([False, True])), [4, 0]),
    ],
)
def test_loads_keep_a_peak_down_where_that_pays(peak, grid_kw):
    loads = wash([2], range(2)), pump(1, range(2), step_kw=2)

    assert plan_for(hourly([0.2, 0.1], *loads, peak_charge=peak)).grid_kw == pytest.approx(grid_kw)


def test_a_battery_shaves_a_charged_peak():
    home = hourly(
        [0.2] * 4, battery(max_kwh=5, discharge_kw=5), fixed_kw=[0, 0, 0, 4], peak_charge=PeakCharge(per_kw=1)
    )

    assert plan_for(home).grid_kw.max() == pytest.approx(1, abs=0.05)


def test_of_equal_plans_the_flatter_wins_and_then_the_earlier():
    home = hourly([0.2] * 6, wash([1], range(6)), pump(2, range(6)), fixed_kw=[1, 0, 0, 0, 0, 0])

    assert plan_for(home).grid_kw.tolist() == [1, 1, 1, 1, 0, 0]


@pytest.mark.parametrize("others", [(), (pump(1, range(1), "other"),), (battery(efficiency=0.9),)])
@pytest.mark.parametrize(("price", "slot"), [(0.1, 2), (0.099999, 2), (0.099, 1)])
def test_the_last_plan_is_kept_unless_another_is_really_better(others, price, slot):
    previous = plan_for(hourly([0.4, 0.4, 0.4, 0.1], pump(1, range(4)), *others))
    plan = plan_for(hourly([0.4, price, 0.1], pump(1, range(3)), *others), previous=previous, shift=1)

    assert slots_of(plan)["pump"] == [slot]


def test_new_prices_make_two_loads_swap_although_neither_could_move_alone():
    previous = plan_for(rivals([0.4, 0.05, 0.1, 0.4]))

    assert slots_of(plan_for(rivals([0.4, 0.1, 0.05, 0.4]), previous=previous)) == {"large": [2], "small": [1]}


def test_a_warm_search_is_short_unless_the_last_was_cut_short():
    home = rivals([0.4, 0.05, 0.1, 0.4])
    cold = plan_for(home)

    assert not plan_for(home, stop=lambda: True).settled
    assert plan_for(home, previous=cold).rounds * 3 < cold.rounds
    assert plan_for(home, previous=replace(cold, settled=False)).rounds == cold.rounds


def test_a_plan_that_rests_on_its_battery_is_not_spoilt_by_mending_it():
    home = from_document(generate("solar", 5))
    store = battery(max_kwh=10, charge_kw=5, discharge_kw=5, efficiency=0.95, never_feeds=("car",))
    home = replace(home, batteries=(store,), peak_charge=PeakCharge(per_kw=4.5))
    cold = plan_for(home)

    assert plan_for(home, previous=cold, stop=lambda: True).objective <= cold.objective + 0.01


def test_loads_that_do_not_get_in_each_others_way_need_no_rounds():
    assert plan_for(replace(rivals([0.4, 0.05, 0.1, 0.4]), import_limit_kw=np.full(4, 9.0))).rounds == 0


@pytest.mark.parametrize("step", [0, 3600])
def test_a_frozen_or_leaping_clock_does_not_change_the_plan(step):
    home = rivals([0.4, 0.05, 0.1, 0.4])
    with patch("custom_components.antwatt.planner.clock.monotonic", count(step=step).__next__):
        plan = solve(home, seconds=60)

    assert (slots_of(plan), plan.rounds) == (slots_of(plan_for(home)), plan_for(home).rounds)


def test_a_search_without_time_still_keeps_a_building_under_its_limit():
    home = from_document(generate("building", 4))
    plan = solve(home, seconds=0)

    assert plan.rounds == 0
    assert (plan.grid_kw <= home.import_limit_kw + 1e-9).all()


@pytest.mark.parametrize("kind", KINDS)
def test_a_benchmark_home_is_planned_as_well_as_by_an_exact_solver(kind):
    home = generate(kind, 4)
    ours = score(home, solve_document(home, seconds=600))

    assert percent_of_worth(ours.objective - stored(home).objective, ours.consumed_kwh, home["import_price"]) < 0.2


def test_trails_lead_to_the_optimum_of_the_papers_homes_where_ants_without_them_miss_it():
    def gaps(**options):
        homes = [generate("paper", seed) for seed in (1, 3, 7, 9, 11, 13)]
        return [
            score(home, solve_document(home, seconds=600, **options)).objective - stored(home).objective
            for home in homes
        ]

    assert sum(gaps()) < 0.02 < sum(gaps(pheromone=False))


def test_a_load_that_is_placed_by_a_sort_may_be_too_large_for_a_table():
    prices = np.arange(2000) % 100 / 100
    load = pump(60_000, range(2000), min_steps=60, max_steps=60, step_kw=0.1)

    assert (plan_for(hourly(prices, load)).steps["pump"] > 0).tolist() == (prices < 0.5).tolist()
