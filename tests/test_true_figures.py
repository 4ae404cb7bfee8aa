"""No figure is contradicted by what happens next."""

import pytest

from tests.card import first_view
from tests.devices.heating import heated
from tests.home import CHEAP, DEAR, prices
from tests.house.mains import LEVEL, MODE, SET_POWER, Mains, set_meters

WASH = {"power_kw": 1.5, "run_time": {"hours": 2}}
STEERED = {"mode_entity": MODE, "power_entity": SET_POWER}


def costs(home):
    state = home.state("Home", "planned_cost")
    return float(state.state), state.attributes["unscheduled"]


async def first_run(home, name):
    return next(device for device in (await home.plan())["devices"] if device["name"] == name)["runs"][0]


def promised(home, name):
    """Return the amount in "1.05 EUR cheaper than now"."""
    return float(home.reason(name).removesuffix(" EUR cheaper than now").split()[-1])


async def add_sun(home, watts):
    hours = {
        f"2027-06-{day}T{hour:02}:00:00+02:00": watts * (10 <= hour < 14) for day in (12, 13, 14) for hour in range(24)
    }
    home.hass.states.async_set("sensor.sun", "12", {"wh_period": hours, "unit_of_measurement": "kWh"})
    await set_meters(home, forecast_entities=["sensor.sun"])


async def add_battery(home, percent, base_kw, **answers):
    mains = Mains(home, base_kw)
    await mains.install_battery(percent)
    await mains.connect("battery_power")
    await home.add_entity("battery", "battery", LEVEL, capacity_kwh=10, power_kw=5, **answers)


@pytest.mark.parametrize("now", ["00:00", "10:07", "14:00", "22:00"])
async def test_planned_and_unplanned_differ_by_no_more_than_the_prices_do(home, now):
    await home.begin(f"2027-01-12 {now}", [0.25 if 12 <= hour % 24 < 16 else 0.27 for hour in range(96)])
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 4})
    await home.add("car", "car", power_kw=7, energy_kwh=10, deadline="18:00:00")

    planned, unplanned = costs(home)

    assert 0 < planned < unplanned <= planned * 1.0801


async def test_a_programme_that_is_put_off_by_more_than_a_day_counts_on_both_sides(home):
    await home.begin("2027-01-12 10:00", prices(40, 41))
    await home.set_number("Home", "comfort", 0)
    await home.add("shiftable", "washer", **WASH)
    await home.request("washer", deadline="2027-01-14 07:00")

    assert costs(home) == pytest.approx((3 * CHEAP, 3 * DEAR))


async def test_what_a_battery_buys_for_the_day_after_is_no_loss(home):
    await home.begin("2027-01-12 04:00", prices(26, 27))
    await add_battery(home, 10, 1.0, **STEERED)

    planned, unplanned = costs(home)

    assert planned > 22 * DEAR + 10 * CHEAP
    assert unplanned > planned


async def test_heat_that_is_bought_for_the_day_after_is_no_loss(home):
    await heated(home, "17:00", [0.5 if 41 <= hour < 44 else 0.2 for hour in range(72)])

    planned, unplanned = costs(home)

    assert unplanned == pytest.approx(planned, rel=0.02)


@pytest.mark.parametrize("answers", [{}, STEERED], ids=["self_use", "steered"])
@pytest.mark.parametrize("sun_watts", [0, 1500])
async def test_a_run_costs_what_it_adds_to_the_bill_whoever_supplies_it(home, answers, sun_watts):
    await home.begin("2027-06-12 09:00", [0.3] * 72)
    await add_battery(home, 60, 0.8, **answers)
    await add_sun(home, sun_watts)
    await home.add("shiftable", "washer", **WASH)
    await home.call("antwatt", "replan", config_entry_id=home.entry.entry_id)
    before, _ = costs(home)

    await home.request("washer", earliest="2027-06-12 10:00", deadline="2027-06-12 12:00")

    assert 0.8 < (await first_run(home, "washer"))["cost"] == pytest.approx(costs(home)[0] - before, rel=0.02)


@pytest.mark.parametrize("battery", [None, {}, STEERED], ids=["no_battery", "self_use", "steered"])
@pytest.mark.parametrize("kind", ["shiftable", "elastic"])
async def test_cheaper_than_now_is_what_run_now_then_costs(home, kind, battery):
    await home.begin("2027-01-12 08:00", [0.1 if hour in (15, 20) else 0.3 + 0.1 * (hour < 11) for hour in range(72)])
    await home.set_number("Home", "comfort", 0)
    if battery is not None:
        await add_battery(home, 50, 0.8, **battery)
    await home.add(kind, "load", **WASH, power_sensor=await home.meter("load", 0))
    if kind == "shiftable":
        await home.request("load", deadline="2027-01-12 23:00")
    saving, (before, _) = promised(home, "load"), costs(home)

    await home.press("load", "run_now")

    assert saving == pytest.approx(costs(home)[0] - before, rel=0.04)


@pytest.mark.parametrize(
    ("kind", "said"),
    [
        ("shiftable", "Waits for the sun until 10:00: 1.20 EUR cheaper than now"),
        ("elastic", "Waits for the sun until 10:00: 1.20 EUR cheaper than at 07:00"),
    ],
)
async def test_a_load_that_waits_past_its_opening_for_the_sun_says_so(home, kind, said):
    await home.begin("2027-06-12 05:00", prices())
    await add_sun(home, 3000)
    await home.add(kind, "load", **WASH, earliest="07:00:00", deadline="12:00:00")
    if kind == "shiftable":
        await home.request("load")

    assert home.reason("load") == said


@pytest.mark.parametrize(
    ("cheap", "said"),
    [
        ((7, 8), "Starts at 07:00, within its allowed hours"),
        ((10, 11), "Waits until 10:00: 1.05 EUR cheaper than at 07:00"),
    ],
)
async def test_the_allowed_hours_are_blamed_only_for_a_start_at_their_opening(home, cheap, said):
    await home.begin("2027-01-12 05:00", prices(*cheap))
    await home.add("elastic", "pump", **WASH, earliest="07:00:00", deadline="12:00:00")

    assert home.reason("pump") == said


async def test_the_card_gets_the_peak_in_kw_and_each_machines_own_wait(home, hass_ws_client):
    await home.begin("2027-01-12 10:00", prices(12, 13, 14, 15), grid_limit_kw=2)
    for name in ("washer", "dryer"):
        await home.add("shiftable", name, **WASH)
        await home.request(name)

    view = await first_view(home, hass_ws_client)

    assert [view["figures"][side]["peak_kw"] for side in ("planned", "unscheduled")] == [1.5, 3]
    assert sorted(device["waiting_minutes"] for device in view["devices"]) == [120, 240]


@pytest.mark.parametrize("name", ["washer", "pump"])
async def test_cheaper_than_now_holds_among_other_loads_with_a_battery_and_the_sun(home, name):
    await home.begin("2027-06-12 06:00", [0.38 if hour % 24 < 9 else 0.2 for hour in range(72)])
    await home.set_number("Home", "comfort", 0)
    await add_battery(home, 25, 0.5, **STEERED)
    await add_sun(home, 4000)
    await home.add("car", "car", power_kw=7, energy_kwh=10, deadline="18:00:00")
    await home.add("elastic", "pump", **WASH, power_sensor=await home.meter("pump", 0))
    for machine in ("washer", "dryer"):
        await home.add("shiftable", machine, **WASH, power_sensor=await home.meter(machine, 0))
        await home.request(machine, deadline="2027-06-12 20:00")
    saving, (before, _) = promised(home, name), costs(home)

    await home.press(name, "run_now")

    assert saving == pytest.approx(costs(home)[0] - before, rel=0.04)
