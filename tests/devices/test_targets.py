"""A request sets a target beside the routine, for every kind."""

from homeassistant.exceptions import ServiceValidationError
import pytest

from tests.devices.test_car import CAR, show
from tests.devices.test_hot_water import Bathroom
from tests.home import DOMAIN, QUARTER, clock, prices

NIGHTS = prices(2, 3, 4, 26, 27, 28, 50, 51, 52, length=120)
DISHES = {"power_kw": 1, "run_time": {"hours": 1}, "switch_off_after": True}
NIGHTLY = {"ask": "repeat", "earliest": "00:00:00", "deadline": "06:00:00"}


async def cancel(home, name):
    await home.call(DOMAIN, "cancel", device_id=home.device_id(name))


@pytest.mark.parametrize("amount", [{}, {"energy_kwh": 30}, {"target_level": 100}])
async def test_a_request_for_saturday_keeps_a_cars_usual_charge(home, amount):
    await home.begin("2027-01-12 00:00", NIGHTS)
    await show(home, 60)
    await home.add("car", "car", **CAR)
    await home.request("car", deadline="2027-01-16 09:00", **amount)

    assert await home.planned("car") == ["02:00-04:00"]


async def test_a_car_is_charged_to_a_requested_level_beyond_its_routine(home):
    await home.begin("2027-01-12 00:00", prices(2, 3, 9, 10))
    await show(home, 60)
    charger = await home.add("car", "car", **CAR)
    await home.request("car", target_level=100, deadline="2027-01-12 12:00")
    assert await home.planned("car") == ["02:00-04:00", "09:00-11:00"]
    await home.run_until("2027-01-12 05:00", QUARTER)
    await show(home, 80)
    await home.run_until("2027-01-12 11:45", QUARTER)

    assert charger.clock_runs == ["02:00-04:00", "09:00-11:00"]


@pytest.mark.parametrize("earliest", [{}, {"earliest": "2027-01-15 12:00"}])
async def test_a_request_for_friday_keeps_an_appliances_daily_runs(home, earliest):
    await home.begin("2027-01-12 00:00", NIGHTS)
    plug = await home.add("shiftable", "dishwasher", **DISHES, **NIGHTLY)
    await home.request("dishwasher", deadline="2027-01-15 18:00", **earliest)
    await home.run_until("2027-01-13 07:00", QUARTER)

    assert plug.clock_runs == ["02:00-03:00"] * 2


async def test_a_request_for_tonight_is_tonights_routine_run_too(home):
    await home.begin("2027-01-12 20:00", NIGHTS)
    plug = await home.add("shiftable", "dishwasher", **DISHES, **NIGHTLY)
    await home.request("dishwasher", deadline="2027-01-13 08:00")
    await home.run_until("2027-01-13 09:00", QUARTER)

    assert plug.clock_runs == ["02:00-03:00"]


async def test_a_long_request_leaves_a_pumps_daily_hours_in_their_window(home):
    await home.begin("2027-01-12 08:00", prices(10, *range(20, 28)))
    pump = await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1}, earliest="09:00", deadline="12:00")
    await home.request("pump", run_time={"hours": 9}, deadline="2027-01-13 06:00")
    await home.run_until("2027-01-13 06:00", QUARTER)

    assert pump.clock_runs == ["10:00-11:00", "20:00-04:00"]


@pytest.mark.parametrize(("additional", "minutes"), [(False, 120), (True, 180)])
@pytest.mark.parametrize(
    ("kind", "answers"), [("car", {}), ("elastic", {"run_time": {"hours": 1}, "weekdays": ["sun"]})]
)
async def test_an_additional_amount_comes_on_top_and_any_other_replaces_the_last(
    home, kind, answers, additional, minutes
):
    await home.begin("2027-01-12 08:00", prices(9, 10, 14))
    plug = await home.add(kind, "load", power_kw=2, **answers)
    await home.request("load", energy_kwh=2, deadline="2027-01-12 12:00")
    await home.request("load", energy_kwh=4, deadline="2027-01-12 18:00", additional=additional)
    await home.run_until("2027-01-12 09:30", QUARTER)
    await home.reload()
    await home.run_until("2027-01-12 18:00", QUARTER)

    assert plug.minutes_on() == minutes


async def test_two_washes_are_both_planned_and_run_in_turn(home):
    await home.begin("2027-01-12 08:00", prices(10, 15))
    plug = await home.add("shiftable", "washer", **DISHES)
    await home.request("washer", deadline="2027-01-12 18:00")
    await home.request("washer", deadline="2027-01-12 12:00", additional=True)
    assert await home.planned("washer") == ["10:00-11:00", "15:00-16:00"]
    await home.run_until("2027-01-12 18:00", QUARTER)

    assert plug.clock_runs == ["10:00-11:00", "15:00-16:00"]


async def test_cancel_withdraws_the_next_target_and_then_skips_the_routine(home):
    await home.begin("2027-01-12 00:00", prices(2, 10, 20))
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1}, earliest="00:00", deadline="06:00")
    await home.request("pump", earliest="2027-01-12 18:00", deadline="2027-01-12 22:00")
    await home.request("pump", earliest="2027-01-12 08:00", deadline="2027-01-12 12:00", additional=True)

    for left in (["02:00-03:00", "20:00-21:00"], ["02:00-03:00"], []):
        await cancel(home, "pump")
        assert await home.planned("pump", until="2027-01-13") == left


async def test_run_now_keeps_the_request_for_a_bath(home):
    room = await Bathroom(home, water_c=48).begin("heater", "14:00")
    await home.request("Tank", deadline="2027-01-12 21:00")
    await home.press("Tank", "run_now")
    await room.until("12 20:45", QUARTER)

    assert (room.heater.target_temperature, home.state("Tank", "status").attributes["reason_code"]) == (
        55,
        "runs_on_request",
    )


async def test_run_now_is_an_extra_wash_beside_one_that_is_booked_for_another_day(home):
    await home.begin("2027-01-12 08:00", NIGHTS)
    plug = await home.add("shiftable", "washer", **DISHES)
    await home.request("washer", earliest="2027-01-13 00:00", deadline="2027-01-13 06:00")
    await home.press("washer", "run_now")
    await home.run_until("2027-01-13 06:00", QUARTER)

    assert [clock(on) for on, _ in plug.runs] == ["08:00", "02:00"]


@pytest.mark.parametrize(
    ("action", "fields", "other", "key"),
    [
        ("run_now", {}, "lights", "takes_no_requests"),
        ("request", {}, "lights", "takes_no_requests"),
        ("request", {"target_level": 90}, "pump", "takes_no_level"),
        ("request", {"target_level": 101}, "car", "bad_level"),
        ("request", {"target_level": "nan"}, "car", "bad_level"),
        ("request", {"target_level": 90, "energy_kwh": 5}, "car", "level_or_amount"),
        ("request", {"run_time": "inf"}, "car", "bad_run_time"),
        ("request", {"run_time": {"days": 1e12}}, "car", "bad_run_time"),
    ],
)
async def test_an_action_that_one_device_refuses_changes_none(home, action, fields, other, key):
    await home.begin("2027-01-12 00:00", NIGHTS)
    await show(home, 60)
    await home.add("car", "car", **CAR)
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1})
    await home.add("fixed", "lights", power_kw=0.2)

    with pytest.raises(ServiceValidationError) as refusal:
        await home.call(DOMAIN, action, device_id=[home.device_id("car"), home.device_id(other)], **fields)
    await home.tick()

    assert (refusal.value.translation_key, await home.planned("car")) == (key, ["02:00-04:00"])


async def test_a_device_takes_twenty_requests(home):
    await home.begin("2027-01-12 00:00", NIGHTS)
    await home.add("car", "car", power_kw=7)
    for _ in range(20):
        await home.request("car", energy_kwh=1.75, additional=True)

    with pytest.raises(ServiceValidationError, match="can have 20 requests"):
        await home.request("car", energy_kwh=1, additional=True)
    (device,) = (await home.plan())["devices"]
    assert sum(run["energy_kwh"] for run in device["runs"]) == pytest.approx(35)
