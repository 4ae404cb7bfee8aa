"""How each kind of load is planned."""

import numpy as np
import pytest

from .problems import hourly, plan_for, pump, room, wash


def levels(problem, name="pump"):
    return plan_for(problem).steps[name].tolist()


def test_a_programmes_hungry_part_meets_the_cheap_slot():
    assert plan_for(hourly([0.3, 0.3, 0.1, 0.3], wash([0.1, 2], range(3)))).starts == {"wash": 1}


@pytest.mark.parametrize(
    ("fields", "start"),
    [
        ({}, 3),
        ({"wait_cost": 0.2}, 0),
        ({"due": 1, "late_cost": 1}, 1),
        ({"announced": 2, "move_cost": 0.15}, 2),
        ({"announced": 2, "move_cost": 0.05}, 3),
        ({"barred": frozenset({3})}, 2),
    ],
)
def test_a_programme_waits_for_cheaper_power_unless_that_costs_more(fields, start):
    assert plan_for(hourly([0.4, 0.3, 0.2, 0.1], wash([1], range(4), **fields))).starts["wash"] == start


def test_a_dryer_follows_its_wash():
    loads = wash([3], range(4), "dry", after="wash"), wash([1], range(4))

    assert plan_for(hourly([0.3, 0.2, 0.1, 0.4], *loads)).starts == {"wash": 1, "dry": 2}


def test_an_order_that_cannot_be_kept_is_no_error():
    loads = wash([1, 1], range(1, 3)), wash([1], range(2), "dry", after="wash")

    assert plan_for(hourly([0.1, 0.2, 0.3, 0.4], *loads)).starts == {"wash": 1, "dry": 1}


@pytest.mark.parametrize("load", [wash([2], range(2), last_share=0.25), pump(0.25, range(2), step_kw=2)])
def test_a_part_used_slot_is_billed_by_its_share_but_counts_in_full_against_the_limit(load):
    plan = plan_for(hourly([0.1, 0.4], load, import_limit_kw=[1, 2]))

    assert plan.power_kw[load.id].tolist() == [0, 2]
    assert plan.objective == pytest.approx(0.25 * 2 * 0.4)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, [0, 1, 0, 1, 0, 0]),
        ({"min_on": 2}, [0, 1, 1, 0, 0, 0]),
        ({"min_off": 2}, [0, 1, 0, 0, 0, 1]),
        ({"start_cost": 0.5}, [0, 1, 1, 0, 0, 0]),
        ({"min_on": 2, "on_for": 1}, [1, 1, 0, 0, 0, 0]),
        ({"min_off": 2, "off_for": 0}, [0, 0, 1, 1, 0, 0]),
        ({"max_off": 1}, [0, 1, 0, 1, 0, 1]),
        ({"spare_steps": 3, "spare_value": 0.25}, [0, 1, 0, 1, 0, 1]),
    ],
)
def test_a_pump_takes_the_cheapest_slots_that_its_rules_allow(fields, expected):
    assert levels(hourly([0.5, 0.1, 0.3, 0.12, 0.5, 0.2], pump(2, range(6), **fields))) == expected


def test_a_fractional_need_rounds_up():
    assert levels(hourly([0.3, 0.1, 0.2], pump(1.1, range(3)))) == [0, 1, 1]


def test_a_need_that_is_far_smaller_than_the_shortest_run_gets_that_run():
    assert levels(hourly([0.3, 0.1, 0.1, 0.1, 0.1], pump(0.1, range(5), min_on=4))) == [0, 1, 1, 1, 1]


def test_a_negative_price_does_not_make_a_pump_run_longer_than_it_needs():
    assert levels(hourly([-0.1, -0.3, -0.2], pump(1, range(3)))) == [0, 1, 0]


def test_a_car_that_cannot_be_filled_charges_flat_out_and_the_shortfall_is_named():
    car = pump(60, range(3), "car", step_kw=0.5, min_steps=6, max_steps=16)
    plan = plan_for(hourly([0.4, 0.1, 0.1], car, first_share=0.2))

    assert plan.steps["car"].tolist() == [16, 16, 16]
    assert plan.shortfall_kwh["car"] == pytest.approx(30 - 2.2 * 8)


def test_a_car_follows_the_sun_with_its_current():
    car = pump(7, range(3), "car", min_steps=2, max_steps=6)

    assert levels(hourly([0.3] * 3, car, generation_kw=[1, 4, 3]), "car") == [0, 4, 3]


def test_a_need_goes_short_rather_than_overload_the_home():
    plan = plan_for(
        hourly([0.4] * 3, pump(3, range(3), shortfall_cost=8), import_limit_kw=[1, 0.9, 1], overload_cost=1600)
    )

    assert (plan.steps["pump"].tolist(), plan.shortfall_kwh["pump"]) == ([1, 0, 1], 1)


def test_a_room_is_warmed_ahead_of_dear_hours():
    plan = plan_for(hourly([0.1, 0.1, 0.1, 0.5, 0.5, 0.5], room(6)))

    assert plan.temperature_c["room"] == pytest.approx([21, 22, 23, 22, 21, 20])


def test_a_room_is_cooled_ahead_of_dear_hours():
    cooled = room(6, gain_c_per_kwh=-2, draw_c=-1, initial_c=23)

    assert levels(hourly([0.1, 0.1, 0.1, 0.5, 0.5, 0.5], cooled), "room") == [1, 1, 1, 0, 0, 0]


def test_a_cold_tank_recovers_at_once_and_at_its_rated_power():
    plan = plan_for(hourly([0.5] * 4 + [0.1] * 2, room(6, initial_c=17, max_c=np.inf)))

    assert plan.temperature_c["room"][:3] == pytest.approx([18, 19, 20])
