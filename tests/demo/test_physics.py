from datetime import UTC, datetime, timedelta
import json
from random import Random
import subprocess
import sys
from zoneinfo import ZoneInfo

import pytest

from demo.folder import DEMO
from demo.physics.home import Home
from demo.physics.load import Plug
from demo.physics.storage import BATTERY_MODES
from demo.physics.weather import Weather

MINUTE, HOUR, DAY = 60, 3600, 86400
WINTER_MONDAY = datetime(2026, 7, 6, tzinfo=ZoneInfo("Australia/Melbourne"))
SUMMER_MONDAY = datetime(2027, 1, 11, tzinfo=ZoneInfo("Australia/Melbourne"))


def watch(home, minutes, read):
    readings = []
    for _ in range(minutes):
        readings.append(read())
        home.step(MINUTE)
    return readings


@pytest.fixture
def house():
    return Home(WINTER_MONDAY, Weather())


def test_the_physics_need_no_home_assistant():
    check = "import sys, demo.physics.home; sys.exit('homeassistant' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], cwd=DEMO.parent, check=False).returncode == 0


@pytest.mark.parametrize("name", ["washing_machine", "dryer", "dishwasher", "bread_maker"])
def test_a_loaded_machine_waits_for_power_and_runs_once_with_a_lull(house, name):
    machine = house.loads[name]
    house.step(HOUR)
    assert (machine.status, machine.energy_kwh) == ("loaded", 0)

    machine.on = True
    draw = watch(house, 5 * 60, lambda: machine.power_kw(house.now))

    busy = [minute for minute, power_kw in enumerate(draw) if power_kw > 0.01]
    assert busy[0] == 0
    assert busy[-1] + 1 - len(busy) >= 10
    assert (machine.status, machine.cycles_finished) == ("empty", 1)
    assert 0.4 < machine.energy_kwh < 2.5


def test_a_wash_resumes_where_a_cut_left_it(house):
    washer = house.loads["washing_machine"]
    for on, minutes in ((True, 30), (False, 45), (True, 59)):
        washer.on = on
        house.step(minutes * MINUTE)
    assert (washer.status, washer.minutes_interrupted) == ("running", 45)
    house.step(MINUTE)
    assert washer.cycles_finished == 1


@pytest.mark.parametrize("start", [WINTER_MONDAY, SUMMER_MONDAY])
def test_the_air_conditioner_cycles_to_hold_its_setpoint(start):
    home = Home(start, Weather())
    room = home.loads["air_conditioner"]
    direction = 1 if room.mode == "heat" else -1
    readings = watch(home, 24 * 60, lambda: (direction * (room.target_c - room.air_c), room.running))
    assert room.mode == ("heat" if start is WINTER_MONDAY else "cool")
    assert max(lack_c for lack_c, _ in readings) < 0.5
    assert {running for _, running in readings} == {True, False}


def test_an_unheated_room_cools_fast_and_then_slowly(house):
    room = house.loads["air_conditioner"]
    house.step(2 * DAY)
    room.mode = "off"
    air = watch(house, 5 * 60 + 1, lambda: room.air_c)[::60]
    assert air[0] - air[1] > 1.5 * (air[4] - air[5]) > 0


def test_showers_cool_a_tank_that_is_off_and_it_recovers(house):
    tank = house.loads["hot_water_tank"]
    tank.on = False
    house.step(DAY)
    assert 14 < tank.water_c < 42
    tank.on = True
    house.step(4 * HOUR)
    assert 58 <= tank.water_c <= 62.5


def test_a_freezer_stays_frozen_through_four_hours_without_power(house):
    freezer = house.loads["freezer"]
    freezer.on = False
    house.step(4 * HOUR)
    assert -17 < freezer.inside_c < -12
    freezer.on = True
    house.step(6 * HOUR)
    assert freezer.inside_c < -18


def test_the_car_charges_at_its_current_and_not_while_at_work(house):
    car = house.loads["car_charger"]
    car.on, car.current_a = True, 10
    house.step(2 * HOUR)
    assert car.energy_kwh == pytest.approx(4.6)
    assert car.level == pytest.approx(0.45 + 0.9 * 4.6 / 60)
    house.step(10 * HOUR)
    assert (car.plugged_in, car.power_kw(house.now)) == (False, 0)


def test_the_forecast_is_near_the_real_sun_but_not_equal():
    home = Home(SUMMER_MONDAY, Weather())
    expected_kwh = sum(home.solar_forecast_kw(SUMMER_MONDAY + timedelta(hours=hour)) for hour in range(72))
    home.step(3 * DAY)
    assert 0.002 < abs(home.solar.energy_kwh / expected_kwh - 1) < 0.25


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("without", [(), ("solar",), ("battery", "car_charger")])
def test_the_meters_add_up_whatever_is_switched(seed, without):
    random = Random(seed)
    home = Home(datetime(2026, random.randint(1, 12), 1, tzinfo=UTC), Weather(seed=seed), without)
    for _ in range(30):
        plug = random.choice([load for load in home.loads.values() if isinstance(load, Plug)])
        plug.on = not plug.on
        if home.battery:
            home.battery.mode = random.choice(BATTERY_MODES)
        home.step(random.uniform(0, 2 * HOUR))
        assert home.battery is None or 0 <= home.battery.level <= 1

    supplied_kwh = home.meter.imported_kwh - home.meter.exported_kwh
    supplied_kwh += home.solar.energy_kwh if home.solar else 0
    supplied_kwh += home.battery.discharged_kwh - home.battery.charged_kwh if home.battery else 0
    assert supplied_kwh == pytest.approx(sum(load.energy_kwh for load in home.loads.values()))


def test_a_seed_gives_the_same_day_even_through_a_snapshot():
    first, restored, other = (Home(WINTER_MONDAY, Weather(seed=seed)) for seed in (1, 1, 2))
    for home in (first, other):
        home.loads["dryer"].on = True
        home.step(HOUR)
    restored.restore(json.loads(json.dumps(first.snapshot())))
    for home in (first, restored, other):
        home.step(DAY)
    assert first.snapshot() == restored.snapshot() != other.snapshot()


def test_leaving_out_an_unknown_part_names_it():
    with pytest.raises(ValueError, match="no part called sauna"):
        Home(WINTER_MONDAY, Weather(), without=["sauna"])
