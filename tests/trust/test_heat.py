"""Rooms and tanks whose probes stick, whose thermostats have habits, and which do not heat."""

from homeassistant.core import Context
import pytest

from tests.devices.heating import Wall, heated, shown, until
from tests.devices.test_hot_water import SENSOR, Bathroom
from tests.home import MINUTE, prices

FIVE = 5 * MINUTE


async def cool(room, minutes, c_per_hour, heats_below_c=None):
    """Let a tank cool at a steady rate, and heat only once it is so far under its setpoint."""
    coldest_c, tank, heating = room.tank.water_c, room.tank, False
    for _ in range(minutes // 5):
        heating = heats_below_c is not None and tank.water_c < tank.target_c - heats_below_c * (not heating)
        tank.water_c += 0.7 if heating else -c_per_hour / 12
        coldest_c = min(coldest_c, tank.water_c)
        room.report()
        await room.home.tick(FIVE)
    return coldest_c


async def test_a_tank_that_reheats_ten_degrees_late_keeps_near_its_minimum(home):
    room = await Bathroom(home, water_c=50, target_c=60).begin("heater", "08:00")

    assert await cool(room, 14 * 60, 3, heats_below_c=10) >= 42


async def test_a_tank_that_let_the_water_get_too_cold_twice_is_not_turned_down_so_far_again(home):
    room = await Bathroom(home, water_c=50, target_c=52).begin("heater", "08:00")
    await cool(room, 10 * 60, 3, heats_below_c=10)
    room.tank.water_c = 55
    await cool(room, 45, 1)
    assert room.heater.commands[-1][1] > 45

    await home.press("Tank", "forget")
    room.tank.water_c = 55
    await cool(room, 45, 1)
    assert room.heater.commands[-1][1] == 45


async def test_a_tank_that_does_not_heat_is_reported_before_its_time(home):
    room = await Bathroom(home, water_c=47, target_c=60).begin("heater", "02:00")
    await cool(room, 4 * 60 + 30, 1)

    assert (shown(home, "at_risk", "Tank"), shown(home, "reason_code", "Tank")) == (True, "not_heating")


async def test_water_that_cannot_be_hot_in_time_is_reported(home):
    room = await Bathroom(home, water_c=25, target_c=60).begin("heater", "06:00")
    await cool(room, 5, 0)

    assert home.reason("Tank") == "The water will not be hot by 07:00"


async def test_a_frozen_probe_leaves_a_plug_tank_to_itself_and_records_no_legionella_run(home):
    room = await Bathroom(home, water_c=63).begin("plug", "08:00", legionella=True)
    await cool(room, 7 * 60, 0)

    assert (room.plug.is_on, home.repairs(), shown(home, "legionella_done", "Tank")) == (True, ["reading_frozen"], None)
    await cool(room, 10, 6)
    assert home.repairs() == []


@pytest.mark.parametrize("false_c", [0, 85])
async def test_one_false_temperature_switches_nothing(home, false_c):
    room = await Bathroom(home, water_c=52).begin("plug", "08:00", legionella=True)
    commands = list(room.plug.commands)
    home.hass.states.async_set(SENSOR, false_c, {"unit_of_measurement": "°C"})
    await home.run_for(10)

    assert room.plug.commands == commands


async def test_a_room_that_heats_for_hours_on_a_frozen_probe_is_reported(home):
    wall = await heated(home, "06:00", prices(), current_temperature=19, hvac_action="heating")
    await until(home, "09:45")
    assert home.repairs() == []
    await until(home, "10:30")
    assert (home.repairs(), shown(home, "at_risk")) == (["reading_frozen"], True)

    wall.show(current_temperature=19.1)
    await home.settle()
    assert home.repairs() == []


@pytest.mark.parametrize("airing", [{"target_temperature": 7}, {"hvac_mode": "off"}])
async def test_an_open_window_is_not_a_person(home, airing):
    wall = await heated(home, "17:00")
    moved = wall.target_temperature
    wall.show(**airing)
    await home.run_for(15)
    wall.show(target_temperature=moved, hvac_mode="heat")
    await home.settle()

    assert (moved, home.status("Room") != "manual", shown(home, "own_setpoint_c")) == (20, True, 21)
    assert wall.sent == [20]


@pytest.mark.parametrize(("user_id", "minutes"), [("someone", 1), (None, 121)])
async def test_a_frost_setting_that_a_person_chose_or_that_lasts_is_their_own(home, user_id, minutes):
    wall = await heated(home, "17:00")
    wall.async_set_context(Context(user_id=user_id))
    wall.show(target_temperature=8)
    await home.run_for(minutes)

    assert shown(home, "own_setpoint_c") == 8


async def test_a_preset_that_follows_antwatts_setpoint_is_not_a_person(home, monkeypatch):
    async def set_temperature(self, temperature, **_):
        self.show(target_temperature=temperature, preset_mode="away" if temperature == 20 else "none")

    monkeypatch.setattr(Wall, "async_set_temperature", set_temperature)
    wall = await heated(home, "17:00")
    assert (wall.preset_mode, shown(home, "reason_code")) == ("away", "coasts")
    await until(home, "21:00")

    assert (wall.preset_mode, wall.target_temperature) == ("none", 21)


async def test_a_change_of_unit_keeps_the_owners_setpoint(home):
    room = await Bathroom(home, water_c=54).begin("heater", "18:00")
    await home.hass.config.async_update(unit_system="us_customary")
    await home.run_for(2)
    await cool(room, 10, 1)
    assert home.status("Tank") != "manual"
    await home.switch("Home", "control", False)

    assert room.tank.target_c == pytest.approx(55, abs=0.1)


async def test_a_tank_that_is_a_little_too_cold_and_does_not_warm_is_reported(home):
    room = await Bathroom(home, water_c=53.5, target_c=60).begin("heater", "05:45")
    await cool(room, 65, 0.3)

    assert home.reason("Tank") == "The water will not be hot by 07:00"
