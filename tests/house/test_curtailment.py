"""Sun that an inverter holds back is found and used, and the forecast's errors are learnt."""

from datetime import timedelta

from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest

from tests.devices.test_battery import COMMANDS, SIZE
from tests.home import MINUTE, QUARTER, at
from tests.house.mains import LEVEL, set_meters
from tests.house.roof import Roof, between, show_forecast

FLAT = [0.32] * 72
NOON = "2027-06-12 12:00"
FIVE = 5 * MINUTE
LIMIT = "input_number.export_limit"


@pytest.fixture
def roof(home):
    return Roof(home)


@pytest.mark.parametrize(
    ("held_to_kw", "answers"),
    [(0, {"export_limit_kw": 0}), (1, {"export_limit_kw": 1}), (0, {}), (0, {"export": -0.02})],
    ids=["stated", "a limit", "not stated", "a negative price"],
)
async def test_a_car_takes_the_sun_that_is_held_back(roof, held_to_kw, answers):
    roof.export_limit_kw = held_to_kw
    await roof.begin(NOON, FLAT, sun_kw=4.5, forecast=between(8, 15, 4.5), **answers)
    await roof.run_for(20, MINUTE)
    car = await roof.add_car(1, energy_kwh=12)
    await roof.run_for(20, MINUTE)

    assert car.amps == 16
    assert car.got_kwh > 1
    assert roof.bought_kwh() < 0.05


async def test_a_guess_at_held_back_sun_that_proves_wrong_buys_little(roof):
    roof.export_limit_kw = 0
    nights = [0.15 if hour % 24 < 6 else 0.40 for hour in range(72)]
    await roof.begin(NOON, nights, sun_kw=0.6, forecast=between(8, 18, 6), export_limit_kw=0)
    car = await roof.add_car(3, energy_kwh=30)
    await roof.run_for(60)

    assert roof.bought_kwh() < 0.6
    assert len(car.plug.runs) <= 3


async def test_export_is_stopped_while_it_costs_money_and_the_limit_is_then_put_back(home, roof):
    await home.begin(NOON, FLAT, parts=["export"], source="import", price="-0.25")
    await roof.connect()
    home.publish("2027-06-12", [0.20 if half in (25, 26) else 0.32 for half in range(96)], 30)
    number = {"export_limit": {"min": 0, "max": 10000, "initial": 7000, "unit_of_measurement": "W"}}
    assert await async_setup_component(home.hass, "input_number", {"input_number": number})
    await home.add_entity("inverter", "inverter", LIMIT)
    seen = []

    for end in ("12:15", "12:45", "13:45"):
        await roof.run_until(f"2027-06-12 {end}", FIVE)
        seen.append((float(home.hass.states.get(LIMIT).state), home.reason("inverter")))

    assert seen == [
        (7000, "Export will be stopped at 12:30, when its price falls below zero"),
        (0, "Export is stopped until 13:30, because it would cost money"),
        (7000, "Export is left as you set it"),
    ]


@pytest.mark.parametrize("on_allows_export", [False, True])
async def test_an_export_switch_is_handed_back_with_control(home, roof, on_allows_export):
    await roof.begin(NOON, FLAT, sun_kw=4, export=-0.02)
    switch = await home.add("inverter", "inverter", on=on_allows_export, on_allows_export=on_allows_export)
    assert switch.is_on is not on_allows_export

    await home.switch("Home", "control", False)

    assert switch.is_on is on_allows_export


async def test_a_battery_keeps_room_for_sun_that_would_be_clipped(home, roof):
    def sun_kw(when):
        return 7.0 if 12 <= when.hour < 14 else 3.0 * (8 <= when.hour < 12)

    roof.export_limit_kw = 3
    await roof.begin("2027-06-12 08:00", FLAT, sun_kw=3, forecast=sun_kw, export_limit_kw=3)
    await roof.install_battery(20)
    await set_meters(home, battery_power=["sensor.battery_power"])
    await home.add_entity("battery", "battery", LEVEL, **SIZE | COMMANDS)
    await roof.run_until("2027-06-12 12:00", QUARTER)

    # Left to itself it is full by eleven. The two bright hours clip 7.4 kWh.
    assert roof.battery.level < 0.4


async def planned_sun_kw(home, hour):
    when = dt_util.start_of_local_day() + timedelta(hours=hour)
    return -next(slot["grid_kw"] for slot in (await home.plan())["slots"] if at(slot["start"]) == when) + 0.3


async def live_days(home, roof, shares):
    """Have each day bring a share of what is forecast for its one sunny hour."""
    for day, share in enumerate(shares, start=12):
        home.freezer.move_to(at(f"2027-06-{day} 11:30"))
        home.publish(f"2027-06-{day}", FLAT)
        show_forecast(home.hass, between(12, 13, 4))
        await home.reload()
        for roof.sun_kw, end in ((0, "12:00"), (4 * share, "13:00"), (0, "13:15")):
            await roof.run_until(f"2027-06-{day} {end}", FIVE)
    home.freezer.move_to(at(f"2027-06-{day + 1} 02:00"))
    roof.report()
    await home.reload()


@pytest.mark.parametrize(("shares", "expected_kw"), [([1.5] * 5, 5.6), ([0.6] * 5, 2.6), ([1, 1, 0.1, 1, 1], 4)])
async def test_a_forecast_that_is_always_off_is_corrected_but_one_odd_day_is_not_learnt(
    home, roof, shares, expected_kw
):
    await roof.begin("2027-06-12 11:00", FLAT, forecast=between(12, 13, 4))

    await live_days(home, roof, shares)

    assert await planned_sun_kw(home, 12) == pytest.approx(expected_kw, abs=0.25)


async def test_a_deadline_does_not_rest_on_sun_that_would_make_room_under_the_limit(roof):
    await roof.begin("2027-06-12 06:00", FLAT, forecast=between(10, 14, 8), limit_kw=4.5)
    car = await roof.add_car(3, energy_kwh=22, deadline="14:00")

    await roof.run_until("2027-06-12 14:00", FIVE)

    assert car.got_kwh >= 21.8
