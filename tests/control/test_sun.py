"""Between plans, the sun goes to whatever it is worth most to."""

from unittest.mock import patch

from homeassistant.components.water_heater import DATA_COMPONENT
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.setup import async_setup_component
import pytest

from custom_components.antwatt.control import draft
from demo.physics.thermal import Tank
from tests.devices.heating import hang
from tests.devices.test_battery import SIZE
from tests.devices.test_hot_water import Heater
from tests.home import MINUTE
from tests.house.mains import GRID, LEVEL, SECOND, set_meters
from tests.house.roof import ONE_PHASE, Roof, between

FLAT = [0.32] * 72
CHEAP_NIGHTS = [0.20 if hour % 24 < 6 else 0.45 for hour in range(72)]
NOON = "2027-06-12 12:00"
FIVE = 5 * MINUTE
DAILY = {"earliest": "07:00", "deadline": "07:00"}


@pytest.fixture
def roof(home):
    return Roof(home)


async def test_a_car_follows_the_sun_in_amps_and_buys_nothing(home, roof):
    await roof.begin(NOON, FLAT, sun_kw=3, forecast=between(8, 18, 3))
    car, amps = await roof.add_car(1, energy_kwh=8), []

    for roof.sun_kw in (3.0, 2.2, 3.6):
        await roof.run_for(4)
        amps.append(car.amps * car.plug.is_on)

    assert amps == [11, 8, 14]
    assert roof.bought_kwh() < 0.05
    assert (home.status("car"), home.reason("car")) == ("running", "Following the sun")


async def test_a_cloud_stops_a_car_that_has_a_cheap_night_ahead_and_the_sun_starts_it_again(home, roof):
    await roof.begin(NOON, CHEAP_NIGHTS, sun_kw=6, forecast=between(9, 15, 6))
    car = await roof.add_car(3, energy_kwh=25)
    assert car.kw

    roof.sun_kw = 0.4
    await roof.run_for(4)
    assert not car.kw
    assert home.reason("car") == "Waiting for more sun"

    roof.sun_kw = 6
    await roof.run_for(4)
    assert car.kw


@pytest.mark.parametrize(("lacking_kw", "stops"), [(0.3, False), (2, True)])
async def test_a_thin_cloud_is_sat_out_and_a_thick_one_is_not(roof, lacking_kw, stops):
    await roof.begin(NOON, FLAT, sun_kw=2.3, forecast=between(8, 18, 2.6))
    heater = await roof.add_plug("heater", 2, run_time={"hours": 4}, **DAILY)

    roof.sun_kw -= lacking_kw
    await roof.run_for(4)

    assert heater.is_on is not stops


async def test_sun_that_was_not_forecast_is_used_within_minutes(roof):
    await roof.begin(NOON, CHEAP_NIGHTS, forecast=between(8, 18, 0.1))
    pump = await roof.add_plug("pump", 1.1, run_time={"hours": 4}, **DAILY)
    assert not pump.is_on

    roof.sun_kw = 3
    await roof.run_for(3)

    assert pump.is_on


async def test_a_meter_that_blinks_stops_nothing_but_one_that_stays_away_leaves_it_to_the_plan(home, roof):
    await roof.begin(NOON, CHEAP_NIGHTS, forecast=between(8, 18, 0.1))
    pump = await roof.add_plug("pump", 1.1, run_time={"hours": 4}, **DAILY)
    roof.sun_kw = 3
    await roof.run_for(3)

    home.hass.states.async_set(GRID, "unavailable")
    await home.run_for(2)
    assert pump.is_on
    await home.run_for(2)
    assert not pump.is_on


@pytest.mark.parametrize(("later_kw", "runs"), [(0.0, True), (6.0, False)])
async def test_a_weak_sun_is_topped_up_only_if_no_better_is_coming(roof, later_kw, runs):
    def forecast(when):
        return 1.1 if 9 <= when.hour < 11 else later_kw * (11 <= when.hour < 17)

    nights = [0.28 if hour % 24 < 6 else 0.32 for hour in range(72)]
    await roof.begin("2027-06-12 09:00", nights, sun_kw=1.1, forecast=forecast)
    car = await roof.add_car(1, energy_kwh=8)
    await roof.run_for(10)

    assert car.kw == pytest.approx(runs * 1.38)


async def test_the_sun_goes_to_the_load_that_has_no_cheap_night_to_wait_for(roof):
    await roof.begin(NOON, CHEAP_NIGHTS, sun_kw=2.4, forecast=between(8, 14, 2.4))
    heater = await roof.add_plug("heater", 2, run_time={"hours": 3}, priority=9, **DAILY)
    pump = await roof.add_plug("pump", 2, run_time={"hours": 3}, earliest="07:00", deadline="22:00", priority=1)
    await roof.run_for(8)

    assert (heater.is_on, pump.is_on) == (False, True)


async def test_a_deadline_outranks_a_cloud(roof):
    await roof.begin(NOON, FLAT, sun_kw=4, forecast=between(8, 18, 4))
    pump = await roof.add_plug("pump", 2, run_time={"hours": 1}, earliest="07:00", deadline="14:00")

    roof.sun_kw = 0.2
    await roof.run_until("2027-06-12 14:05")

    assert pump.minutes_on(end="2027-06-12 14:00") == pytest.approx(60, abs=1)


async def test_minimum_times_hold_under_a_flickering_sun(roof):
    await roof.begin(NOON, CHEAP_NIGHTS, sun_kw=3, forecast=between(8, 18, 2))
    rules = {"min_on": {"minutes": 12}, "min_off": {"minutes": 9}}
    pump = await roof.add_plug("pump", 2, run_time={"hours": 5}, **rules, **DAILY)

    for minute in range(60):
        roof.sun_kw = 0.2 if minute // 5 % 2 else 3
        await roof.tick()

    spans = [(later - sooner) / MINUTE for sooner, later in zip(pump.changes, pump.changes[1:], strict=False)]
    assert len(spans) > 2
    assert min(spans[::2]) >= 12
    assert min(spans[1::2]) >= 9


async def test_a_charger_changes_its_phases_with_the_sun_but_never_while_it_charges(home, roof):
    await roof.begin(NOON, FLAT, sun_kw=2.4, forecast=between(8, 18, 6))
    car, states = await roof.add_car(3, energy_kwh=25, phase_entity=ONE_PHASE), []

    for roof.sun_kw in (2.4, 8.0, 2.4):
        await roof.run_for(12)
        states.append((car.phases, round(car.kw, 1)))
    await home.press("car", "run_now")
    await roof.run_for(2)

    assert states == [(1, pytest.approx(2.1, abs=0.25)), (3, 7.6), (1, pytest.approx(2.1, abs=0.25))]
    assert car.kw == pytest.approx(11.04)
    assert car.phase_changes_kw == [0] * 4


async def test_a_long_minimum_rest_is_not_taken_for_a_change_of_phases_that_failed(roof):
    await roof.begin(NOON, FLAT, sun_kw=2.4, forecast=between(8, 18, 6))
    car = await roof.add_car(3, energy_kwh=25, phase_entity=ONE_PHASE, min_off={"minutes": 10})

    roof.sun_kw = 8
    await roof.run_for(20, MINUTE)

    assert (car.phases, round(car.kw, 1)) == (3, 7.6)


async def test_a_car_charges_on_three_phases_if_the_change_to_one_never_shows(home, roof):
    await roof.begin(NOON, FLAT, sun_kw=2.4, forecast=between(8, 18, 6))
    with patch("homeassistant.components.input_boolean.InputBoolean.async_turn_on"):
        car = await roof.add_car(3, energy_kwh=25, phase_entity=ONE_PHASE)
        await roof.run_for(7)
        roof.sun_kw = 8
        await roof.run_for(5)

    assert (car.phases, round(car.kw, 1)) == (3, 7.6)


@pytest.mark.parametrize(("sun_level", "runs"), [(None, False), (95, True), (80, False)])
async def test_a_car_takes_spare_sun_beyond_its_target_up_to_a_level(home, roof, sun_level, runs):
    await roof.begin(NOON, FLAT, sun_kw=3, forecast=between(8, 18, 3))
    home.hass.states.async_set("sensor.car_level", "85", {"unit_of_measurement": "%"})
    car = await roof.add_car(1, level_sensor="sensor.car_level", capacity_kwh=50, sun_level=sun_level)
    await roof.run_for(6)
    assert bool(car.kw) is runs

    roof.sun_kw = 1
    await roof.run_for(6)
    assert not car.kw


@pytest.mark.parametrize(("sun_c", "setpoints"), [(None, []), (68, [68, 55])])
async def test_a_hot_tank_takes_spare_sun_up_to_a_temperature(home, roof, sun_c, setpoints):
    await roof.begin(NOON, FLAT, sun_kw=4, forecast=between(8, 18, 4))
    assert await async_setup_component(home.hass, "water_heater", {})
    heater = Heater(tank := Tank(target_c=55, water_c=55))
    await home.hass.data[DATA_COMPONENT].async_add_entities([heater])
    roof.loads.append(lambda: 2 * (tank.target_c > 60))
    await home.add_entity("hot_water", "tank", heater.entity_id, power_kw=2, min_c=55, sun_c=sun_c)
    await roof.run_for(12, MINUTE)

    roof.sun_kw = 0.3
    await roof.run_for(35, MINUTE)

    assert [value for _, value in heater.commands] == setpoints


async def test_a_room_is_heated_early_by_sun_that_was_not_forecast(home, roof):
    await roof.begin("2027-01-12 12:01", FLAT, forecast=between(9, 16, 0.1))
    room = await hang(home, current_temperature=21, target_temperature=21)
    await home.add_entity("thermostat", "room", room.entity_id, power_kw=2)
    assert room.target_temperature == 21

    roof.sun_kw = 4
    await roof.run_for(5)

    assert room.target_temperature == 22
    assert home.reason("room") == "Following the sun"


@pytest.mark.parametrize(("later", "takes"), [(0.32, True), (0.08, False)])
async def test_what_a_battery_takes_goes_to_a_car_only_if_it_is_worth_more_there(home, roof, later, takes):
    hourly = [later if hour % 24 < 6 else 0.32 for hour in range(72)]
    await roof.begin(NOON, hourly, sun_kw=3.6, forecast=between(8, 14, 3.6))
    roof.base_kw = 1.0
    await roof.install_battery(10)
    await set_meters(home, battery_power=["sensor.battery_power"])
    await home.add_entity("battery", "battery", LEVEL, **SIZE)
    car = await roof.add_plug("car", 2.3, kind="car", energy_kwh=10)
    await roof.run_for(10, MINUTE)

    assert car.is_on is takes


async def test_readings_that_change_nothing_cost_no_search_no_state_and_no_command(home, roof):
    await roof.begin("2027-06-12 12:01", FLAT, sun_kw=3, forecast=between(8, 18, 3))
    await roof.add_car(1, energy_kwh=8)
    await roof.run_for(2)
    events = []

    @callback
    def note(event):
        if not event.data.get("entity_id", "").startswith(("sensor.grid", "sensor.solar_power", "sensor.current")):
            events.append(event.data)

    for kind in (EVENT_STATE_CHANGED, "call_service"):
        home.hass.bus.async_listen(kind, note)
    with patch.object(draft, "async_solve") as solve:
        for second in range(50):
            roof.sun_kw = 3 + second % 3 / 100
            await roof.tick(SECOND)

    assert (events, solve.call_count) == ([], 0)


async def test_a_person_is_not_fought_for_the_sun(home, roof):
    await roof.begin(NOON, FLAT, sun_kw=3, forecast=between(8, 18, 3))
    pump = await roof.add_plug("pump", 1.1, run_time={"hours": 4}, **DAILY)

    pump.press(False)
    await roof.run_for(20, MINUTE)

    assert (pump.is_on, home.status("pump")) == (False, "manual")
