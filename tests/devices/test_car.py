"""A car is charged by its departure, in the cheapest hours that allow it."""

from unittest.mock import patch

from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from custom_components.antwatt.planner import solve
from tests.home import MINUTE, QUARTER, at, prices

LEVEL, CABLE = "sensor.car_level", "binary_sensor.car_cable"
# Each percent takes 0.7 kWh from the grid, so ten take an hour.
CAR = {"power_kw": 7, "level_sensor": LEVEL, "capacity_kwh": 63}
NIGHT = prices(26, 27, 28, 50, 51, 52)


async def show(home, level=None, cable=None):
    if level is not None:
        home.hass.states.async_set(LEVEL, str(level), {"unit_of_measurement": "%"})
    if cable is not None:
        home.hass.states.async_set(CABLE, cable)
    await home.settle()


async def add_current(home, most=16):
    amps = {"min": 6, "max": most, "step": 1, "initial": most, "unit_of_measurement": "A"}
    assert await async_setup_component(home.hass, "input_number", {"input_number": {"amps": amps}})
    return "input_number.amps"


async def test_a_car_is_charged_to_its_target_though_its_level_lags(home):
    await home.begin("2027-01-12 22:00", NIGHT)
    await show(home, 50)
    charger = await home.add("car", "car", on=True, **CAR)
    await home.run_until("2027-01-13 03:00", QUARTER)
    await show(home, 60)
    await home.run_until("2027-01-13 06:45", QUARTER)

    assert charger.clock_runs == ["22:00-22:00", "02:00-05:00"]


async def test_a_need_that_cannot_be_met_is_charged_at_once_named_and_carried_on_with(home):
    await home.begin("2027-01-12 05:00", prices(12))
    charger = await home.add("car", "car", power_kw=7)
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1})
    await home.request("car", energy_kwh=30, deadline="2027-01-12 07:00")
    assert home.reason("car") == "Will be 16.00 kWh short at 07:00"
    assert await home.planned("pump", until="2027-01-13") == ["12:00-13:00"]

    await home.run_until("2027-01-12 08:00", QUARTER)
    assert home.reason("car") == "Was not ready in time, and charges on until 09:17"
    await home.run_until("2027-01-12 09:00", QUARTER)
    await home.run_until("2027-01-12 09:30")

    assert charger.commands == [("05:00", "on"), ("09:17", "off")]


async def test_an_unavailable_level_is_not_taken_for_an_empty_battery(home, caplog):
    await home.begin("2027-01-12 23:00", NIGHT)
    await show(home, 83)
    charger = await home.add("car", "car", **CAR)
    await show(home, "unavailable")
    await home.run_until("2027-01-13 02:00", QUARTER)
    await home.restart(15)
    await home.run_until("2027-01-13 05:00", QUARTER)
    shown = home.state("car", "status").attributes
    assert (shown["reason_code"], shown["level"], shown["level_lost_at"]) == ("level_old", 83, at("2027-01-12 23:00"))
    await show(home, 83)

    assert not charger.commands
    assert (caplog.text.count(f"{LEVEL} is unavailable"), caplog.text.count(f"{LEVEL} is available again")) == (1, 1)


@pytest.mark.parametrize("level", ["unknown", "nan", -1, 255])
async def test_a_charger_is_left_alone_while_no_level_was_ever_known(home, level):
    await home.begin("2027-01-13 01:00", prices(2))
    await show(home, level)
    charger = await home.add("car", "car", on=True, **CAR)
    await home.run_until("2027-01-13 03:00", QUARTER)

    assert not charger.commands
    assert home.reason("car") == "Left alone until its battery level is known"


async def test_a_car_that_was_driven_while_its_level_was_lost_gets_the_fixed_amount(home):
    await home.begin("2027-01-12 18:00", NIGHT)
    await show(home, 83, "off")
    await home.add("car", "car", **CAR, plugged_entity=CABLE, energy_kwh=14)
    await show(home, "unavailable")
    await show(home, cable="on")

    assert await home.planned("car") == ["02:00-04:00"]


async def test_the_minimum_level_is_charged_at_once_and_the_rest_when_cheap(home):
    await home.begin("2027-01-12 22:00", NIGHT)
    await show(home, 40)
    charger = await home.add("car", "car", **CAR, min_level=50)
    assert await home.planned("car") == ["22:00-23:00", "02:00-05:00"]
    await home.run_until("2027-01-13 06:00", QUARTER)

    assert charger.clock_runs == ["22:00-23:00", "02:00-05:00"]


async def test_a_fixed_amount_is_charged_each_day(home):
    await home.begin("2027-01-12 23:00", NIGHT)
    charger = await home.add("car", "car", power_kw=7, energy_kwh=14)
    await home.run_until("2027-01-13 07:15", QUARTER)

    assert charger.clock_runs == ["02:00-04:00"]
    assert await home.planned("car") == ["02:00-04:00"]


async def test_a_fixed_amount_is_charged_once_for_each_plugging_in(home):
    await home.begin("2027-01-12 23:00", NIGHT)
    await show(home, cable="off")
    charger = await home.add("car", "car", power_kw=7, energy_kwh=14, plugged_entity=CABLE)
    assert (home.reason("car"), await home.planned("car")) == ("Not plugged in", [])

    await show(home, cable="on")
    await home.run_until("2027-01-13 07:15", QUARTER)
    assert (charger.clock_runs, await home.planned("car")) == (["02:00-04:00"], [])

    await show(home, cable="off")
    await home.run_for(3)
    await show(home, cable="on")
    assert await home.planned("car") == ["02:00-04:00"]


@pytest.mark.parametrize(("user_id", "status"), [(None, "waiting"), ("someone", "manual")])
async def test_a_charger_that_starts_as_the_cable_goes_in_is_not_a_person(home, user_id, status):
    await home.begin("2027-01-12 18:00", NIGHT)
    await show(home, 50, "off")
    charger = await home.add("car", "car", **CAR, plugged_entity=CABLE)
    await show(home, cable="on")
    charger.async_set_context(Context(user_id=user_id))
    charger.press(True)
    await home.run_for(2)

    assert (home.status("car"), charger.is_on) == (status, user_id is not None)


async def test_a_request_made_before_the_car_is_home_is_kept(home):
    await home.begin("2027-01-12 18:00", prices(20, 26))
    await show(home, 50, "off")
    await home.add("car", "car", **CAR, plugged_entity=CABLE)
    await home.request("car", energy_kwh=7, deadline="2027-01-12 23:00")
    await show(home, cable="on")

    assert await home.planned("car") == ["20:00-21:00"]


async def test_a_car_that_takes_no_more_is_not_chased(home):
    await home.begin("2027-01-13 02:00", prices(2, 3, 4))
    await show(home, cable="on")
    meter = await home.meter("car", 7000)
    charger = await home.add("car", "car", power_kw=7, energy_kwh=21, plugged_entity=CABLE, power_sensor=meter)
    await home.run_until("2027-01-13 03:00", QUARTER)
    await home.meter("car", 3)
    await home.run_until("2027-01-13 08:00", QUARTER)

    assert charger.clock_runs == ["02:00-03:15"]


async def test_the_current_is_turned_down_to_the_grid_limit_also_for_run_now(home):
    await home.begin("2027-01-12 22:00", NIGHT, grid_limit_kw=7)
    current = await add_current(home)
    charger = await home.add("car", "car", power_kw=11, energy_kwh=13.8, current_entity=current, phases=3)
    await home.press("car", "run_now")
    assert home.hass.states.get(current).state == "10.0"
    await home.run_until("2027-01-13 03:00", QUARTER)

    assert charger.clock_runs == ["22:00-00:00"]


async def test_the_target_follows_the_cars_own_limit_and_the_departure_its_entity(home):
    await home.begin("2027-01-12 20:00", prices(22, 26, 27))
    await show(home, 50)
    home.hass.states.async_set("number.limit", "70", {"unit_of_measurement": "%"})
    await home.add("car", "car", **CAR, target_entity="number.limit")
    home.hass.states.async_set("number.limit", "60", {"unit_of_measurement": "%"})
    await home.set_deadline("car", "23:30")

    assert await home.planned("car") == ["22:00-23:00"]


async def test_a_car_need_not_be_ready_on_other_days(home):
    await home.begin("2027-01-12 20:00", prices(50))
    await home.add("car", "car", power_kw=7, energy_kwh=7, weekdays=["thu"])

    (device,) = (await home.plan())["devices"]
    assert [at(run["start"]) for run in device["runs"]] == [at("2027-01-14 02:00")]


async def test_skip_leaves_out_one_departure(home):
    await home.begin("2027-01-13 01:00", prices(2, 26))
    charger = await home.add("car", "car", power_kw=7, energy_kwh=7)
    await home.press("car", "cancel")
    await home.run_until("2027-01-13 07:15", QUARTER)

    assert (charger.commands, await home.planned("car")) == ([], ["02:00-03:00"])


@pytest.mark.parametrize(
    ("answers", "errors"),
    [
        ({"level_sensor": LEVEL}, {"capacity_kwh": "needs_capacity"}),
        ({"level_sensor": "sensor.car_power", "capacity_kwh": 60}, {"level_sensor": "not_percent"}),
        ({"plugged_entity": LEVEL}, {"plugged_entity": "not_cable"}),
        ({"min_level": 20}, {"min_level": "needs_level", "battery": "in_section"}),
        ({"current_entity": "input_number.amps"}, {"phases": "too_few_phases", "current": "in_section"}),
    ],
)
async def test_the_form_names_what_does_not_add_up(home, answers, errors):
    await home.begin("2027-01-12 20:00", NIGHT)
    await show(home, 50)
    await home.meter("car", 0)
    await add_current(home)
    charger = await home.plug_in("car")
    step = await home.try_adding("car", name="car", entity_id=charger.entity_id, power_kw=11, **answers)

    assert step["errors"] == errors


async def test_a_brands_own_words_for_the_cable_are_understood(home):
    await home.begin("2027-01-12 23:00", NIGHT)
    cable = er.async_get(home.hass).async_get_or_create("sensor", "peblar", "1_cp_state", translation_key="cp_state")
    home.hass.states.async_set(cable.entity_id, "no_ev_connected")
    await home.add("car", "car", power_kw=7, energy_kwh=7, plugged_entity=cable.entity_id)

    for state, runs in [("fault", []), ("suspended", ["02:00-03:00"]), ("no_ev_connected", [])]:
        home.hass.states.async_set(cable.entity_id, state)
        await home.run_for(2)
        assert await home.planned("car") == runs


async def test_only_a_level_that_surprises_sets_off_a_search(home):
    await home.begin("2027-01-12 22:00", prices(22, 23, 24))
    await show(home, 50, "on")
    await home.add("car", "car", plugged_entity=CABLE, **CAR)

    async def searches(minutes, level):
        await home.run_for(minutes)
        with patch("custom_components.antwatt.control.search.solve", wraps=solve) as search:
            await show(home, level)
        return search.call_count

    assert await searches(6, 51) == 0
    assert await searches(6, 60) == 1
    await show(home, cable="off")
    assert await searches(1, 40) == 0


@pytest.mark.parametrize("then", ["request", "run_now", "cable"])
async def test_the_seconds_that_rounding_leaves_of_a_charge_are_no_open_request(home, then):
    await home.begin("2027-01-12 22:00", prices(22))
    await show(home, cable="on")
    await home.add("car", "car", power_kw=7, plugged_entity=CABLE)
    await home.request("car", energy_kwh=1.2)
    await home.run_for(16)
    assert await home.planned("car") == []

    if then == "cable":
        await show(home, cable="off")
        await home.run_for(3)
        await show(home, cable="on")
    else:
        await home.press("car", then)

    assert await home.planned("car")


@pytest.mark.parametrize(("minutes", "runs"), [(0, ["02:00-04:00"]), (60, ["02:00-03:00"]), (120, [])])
@pytest.mark.parametrize("cable", [CABLE, None])
async def test_withdrawing_a_request_brings_back_what_is_left_of_the_usual_charge(home, cable, minutes, runs):
    await home.begin("2027-01-12 18:00", prices(26, 27))
    await show(home, cable="on")
    charger = await home.add("car", "car", power_kw=7, energy_kwh=14, plugged_entity=cable, manual_time={"hours": 3})
    charger.press(True)
    await home.settle()
    for _ in range(minutes * MINUTE // QUARTER):
        await home.tick(QUARTER)
    charger.press(False)
    await home.request("car", energy_kwh=30)
    await home.reload()
    await home.press("car", "cancel")

    assert await home.planned("car") == runs
