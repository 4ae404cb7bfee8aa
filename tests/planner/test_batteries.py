"""How batteries are planned, alone and among loads."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from custom_components.antwatt.planner import Block

from . import recount
from .problems import battery, for_any, hourly, number, plan_for, pump


def flows(problem):
    return pytest.approx(plan_for(problem).power_kw["battery"].tolist(), abs=1e-6)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, [2, -1, -1]),
        ({"efficiency": 0.5}, [0, 0, 0]),
        ({"wear_cost": 0.25}, [1, 0, -1]),
        ({"left_value": 0.35}, [2, 0, -1]),
        ({"final_kwh": 1}, [2, 0, -1]),
        ({"may_charge_from_grid": False}, [0, 0, 0]),
        ({"self_use": True, "initial_kwh": 1}, [-1, 0, 0]),
        ({"initial_kwh": 0, "min_kwh": 1.5, "charge_kw": 1}, [1, 1, -0.5]),
    ],
)
def test_a_battery_buys_cheap_and_covers_dear_hours_where_that_pays(fields, expected):
    assert flows(hourly([0.1, 0.3, 0.4], battery(**fields), fixed_kw=1)) == expected


@pytest.mark.parametrize(("may_export", "expected"), [(True, [2, -2]), (False, [0.5, -0.5])])
def test_a_battery_sells_only_if_it_may(may_export, expected):
    assert flows(hourly([0.1, 0.4], battery(may_export=may_export), fixed_kw=0.5, export_price=[0, 0.3])) == expected


def test_a_battery_stores_the_sun_that_could_not_be_exported():
    home = hourly(
        [0.3] * 3, battery(), generation_kw=[2, 4, 0], fixed_kw=[0, 0, 2], export_price=0.1, export_limit_kw=2
    )

    assert flows(home) == [0, 2, -2]


def test_a_battery_charges_and_does_not_export_while_prices_are_negative():
    home = hourly([-0.05, -0.05, 0.3], battery(initial_kwh=1, efficiency=0.9), export_price=-0.1, fixed_kw=[0, 0, 2])
    kw = plan_for(home).power_kw["battery"]

    assert (kw[:2] >= 0).all()
    assert kw[:2].sum() == pytest.approx(1 / 0.9)


def test_a_battery_does_not_feed_a_car_unless_it_may():
    car, full = pump(1, range(1), "car"), battery(initial_kwh=2)

    assert flows(hourly([0.4, 0.2], car, full, fixed_kw=[0, 2])) == [-1, -1]
    assert flows(hourly([0.4, 0.2], car, replace(full, never_feeds=("car",)), fixed_kw=[0, 2])) == [0, -2]


def test_a_battery_lets_a_load_run_that_the_connection_alone_cannot_carry():
    plan = plan_for(hourly([0.3] * 3, pump(1, range(2, 3), step_kw=3), battery(efficiency=0.9), import_limit_kw=2))

    assert plan.shortfall_kwh["pump"] == 0
    assert plan.grid_kw.max() <= 2 + 1e-9


def test_an_overfull_battery_is_not_charged():
    home = hourly([0.4, -0.1, 0.4], battery(initial_kwh=4, discharge_kw=1), export_price=[0.3, -0.2, 0.3])

    assert flows(home) == [-1, 0, -1]


def test_two_batteries_share_the_work():
    plan = plan_for(hourly([0.1, 0.4], battery(), battery("other"), fixed_kw=[0, 3]))

    assert plan.grid_kw == pytest.approx([3, 0])


@for_any(30)
def test_a_lone_battery_gets_the_best_of_all_schedules(rng):
    """With whole numbers and no losses, a best schedule is one of whole kWh."""
    store = battery(initial_kwh=number(rng, 0, 3), max_kwh=3, wear_cost=0.02, left_value=rng.uniform(0, 0.3))
    home = hourly(
        rng.uniform(0.1, 0.4, 4),
        store,
        export_price=rng.uniform(0, 0.1, 4),
        fixed_kw=rng.integers(0, 4, 4),
        generation_kw=rng.integers(0, 4, 4),
        import_limit_kw=3,
        blocks=(Block(above_kw=1, surcharge=np.full(4, 0.05)),),
    )
    costs = [
        recount.grid_cost(home, home.fixed_kw - home.generation_kw + kw)
        - kw.clip(max=0).sum() * store.wear_cost
        - kw.sum() * store.left_value
        for kw in map(np.array, product(range(-2, 3), repeat=4))
        if all(0 <= level <= 3 for level in store.initial_kwh + kw.cumsum())
    ]

    assert plan_for(home).objective == pytest.approx(min(costs), abs=1e-4)


def test_a_battery_spills_energy_to_make_room_for_a_price_that_pays_for_taking_it():
    """Exporting costs, but nothing does beyond the export limit. So the cost of a slot is not convex."""
    store = battery(initial_kwh=3, max_kwh=3, charge_kw=3, discharge_kw=3)
    home = hourly([0.1, -0.2], store, export_price=-0.3, export_limit_kw=1)

    assert flows(home) == [-3, 3]
