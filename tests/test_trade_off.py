"""`antwatt.trade_off` tells what each setting of the comfort slider would do."""

import asyncio
from random import Random
import threading
from unittest.mock import patch

from homeassistant.exceptions import ServiceValidationError
import pytest

from custom_components.antwatt import planner
from tests.devices.heating import heated

FALLING = [0.4] * 11 + [0.2, 0.2, 0.14, 0.14] + [0.4] * 11 + [0.02, 0.02] + [0.4] * 44


async def washing(home, **answers):
    await home.begin("2027-01-12 10:00", FALLING)
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1})
    await home.add("shiftable", "washer", power_kw=2, run_time={"minutes": 100}, **answers)
    await home.request("washer", deadline="2027-01-13 07:00")


async def curve(home):
    data = {"config_entry_id": home.entry.entry_id}
    response = await home.hass.services.async_call("antwatt", "trade_off", data, blocking=True, return_response=True)
    return {point["comfort"]: (point["cost"], point["waiting_minutes"]) for point in response["points"]}


async def test_each_point_is_what_the_sensors_show_once_the_slider_is_there(home):
    await washing(home)
    planned = await home.planned("washer")

    points = await curve(home)

    assert await home.planned("washer") == planned
    costs, waits = zip(*points.values(), strict=True)
    assert (list(costs), list(waits)) == (sorted(costs), sorted(waits, reverse=True))
    assert sorted(set(waits)) == [0, 60, 180, 960]
    for comfort in (0, 0.25, 0.4, 0.7, 1):
        await home.set_number("Home", "comfort", comfort)
        shown = [float(home.state("Home", key).state) for key in ("planned_cost", "waiting_time")]
        assert shown == pytest.approx(points[comfort], abs=0.001), comfort


async def test_a_programme_with_its_own_price_of_waiting_gives_a_flat_curve(home):
    await washing(home, wait_price=0.001)

    assert {waiting for _, waiting in (await curve(home)).values()} == {960}


async def test_many_callers_share_one_curve_and_the_home_plans_between_its_searches(home):
    await washing(home)
    searches, loop = [], asyncio.get_running_loop()

    def solve(problem, *, seconds, **options):
        assert threading.current_thread() is not threading.main_thread()
        if options["stop"]():  # A plan is only mended, in one pass.
            return planner.solve(problem, seconds=seconds, **options)
        if not searches:
            loop.call_soon_threadsafe(lambda: home.entry.runtime_data.home.request_plan(at_once=True))
            asyncio.run_coroutine_threadsafe(asyncio.sleep(0), loop).result()
        searches.append("curve" if seconds <= 1 else "home")
        return planner.solve(problem, seconds=seconds, **options)

    with patch("custom_components.antwatt.control.search.solve", solve):
        first = await curve(home)
        await home.settle()
        assert searches[:3] == ["curve", "home", "curve"]
        del searches[1:]
        assert await asyncio.gather(*(curve(home) for _ in range(5))) == [first] * 5

    assert 2 <= len(searches[1:]) <= 8


async def test_a_home_without_a_plan_says_so(home):
    await washing(home)
    home.expects_errors = True
    with patch("custom_components.antwatt.control.search.solve", side_effect=RuntimeError):
        await home.reload()

    with pytest.raises(ServiceValidationError, match="Home has no plan"):
        await curve(home)


async def test_full_comfort_costs_what_the_thermostat_would_have_saved(home):
    await heated(home, "14:00")
    cost = home.state("Home", "planned_cost")

    points = await curve(home)

    assert points[0.95] == (float(cost.state), 0)
    assert points[1][0] > points[0.95][0] + 0.05
    await home.set_number("Home", "comfort", 1)
    assert points[1][0] == pytest.approx(float(home.state("Home", "planned_cost").state), abs=0.01)


async def test_from_full_comfort_the_curve_shows_what_the_thermostat_would_save(home):
    await heated(home, "14:00")
    await home.set_number("Home", "comfort", 1)

    points = await curve(home)

    await home.set_number("Home", "comfort", 0.5)
    assert (
        points[1][0] - 0.05 > points[0.5][0] == pytest.approx(float(home.state("Home", "planned_cost").state), rel=0.03)
    )


async def test_the_slider_gives_the_waiting_that_the_curve_promised_where_plans_nearly_tie(home):
    chance = Random(1)
    await home.begin("2027-01-12 10:00", [0.4] * 12 + [chance.uniform(0.05, 0.3) for _ in range(60)], grid_limit_kw=3)
    for name, hours in (("washer", 1), ("dryer", 2), ("dishwasher", 3)):
        await home.add("shiftable", name, power_kw=2, run_time={"hours": hours})
        await home.request(name, earliest="2027-01-12 11:00", deadline="2027-01-13 18:00")
    await home.set_number("Home", "comfort", 0)

    points = await curve(home)

    for comfort in (0.05, 0.15, 0.2, 0.3, 0.45, 0.6, 0):
        await home.set_number("Home", "comfort", comfort)
        shown = [float(home.state("Home", key).state) for key in ("planned_cost", "waiting_time")]
        assert shown == pytest.approx(points[comfort], abs=0.001), comfort
