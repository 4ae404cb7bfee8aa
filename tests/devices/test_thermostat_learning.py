"""A room is learnt from the recorder, and steering it saves money in physics that are not the model's."""

from dataclasses import replace
from datetime import timedelta
from random import Random
from statistics import mean
from unittest.mock import AsyncMock

from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import numpy as np
import pytest

from custom_components.antwatt.model.slots import Slots
from tests.devices.heating import EVENING, STEP, hang, heated, shown, until
from tests.devices.rooms import ROOMS, WINTER, TwoRooms, moment, raise_sky
from tests.home import MINUTE, at


def saving(home):
    return float(home.state("Room", "saving").state)


async def test_a_learnt_room_gets_its_whole_band_and_really_saves(recorded_home):
    home = recorded_home
    rooms = await TwoRooms(home).begin("2027-01-12 12:00", EVENING, past_days=2, band_c=1.5)
    assert (shown(home, "model"), shown(home, "band_c")) == ("good", 1.5)
    assert 0 < shown(home, "forecast_error_c") < 0.3
    await rooms.until("2027-01-14 12:00")

    assert rooms.costs["steered"] < 0.82 * rooms.costs["held"]
    assert mean(rooms.air_c["steered"]) == pytest.approx(mean(rooms.air_c["held"]), abs=0.3)
    assert (min(rooms.wall.sent), max(rooms.wall.sent)) == (19.5, 22.5)


async def test_a_setpoint_that_moves_a_moment_before_a_plan_does_not_count_as_moved_long_ago(home):
    wall = await heated(home, "14:00")
    await until(home, "19:45")
    cooled_c = (await home.plan())["devices"][0]["forecast"][1]["value"]
    home.freezer.tick(STEP)
    wall.show(current_temperature=20.2)
    await home.settle()
    assert wall.target_temperature == 21
    await home.tick(timedelta())

    # The usual room gains 2 °C an hour at most.
    assert 0 < (await home.plan())["devices"][0]["forecast"][1]["value"] - cooled_c < 0.5


async def test_a_rooms_saving_is_what_it_really_saved_and_comes_with_the_peak(recorded_home):
    rooms = await TwoRooms(recorded_home).begin("2027-01-12 12:00", EVENING, past_days=2)
    await rooms.until("2027-01-12 17:00")
    assert abs(saving(recorded_home)) < 0.15
    await rooms.until("2027-01-13 02:00")

    assert saving(recorded_home) == pytest.approx(rooms.costs["held"] - rooms.costs["steered"], abs=0.15)


async def test_a_room_that_is_only_cooler_has_saved_nothing(recorded_home):
    home = recorded_home
    rooms = await TwoRooms(home).begin("2027-01-12 12:00", [0.3] * 96, past_days=2)
    await home.call("antwatt", "away", config_entry_id=home.entry.entry_id, end="2027-01-15 12:00")
    await rooms.until("2027-01-13 00:00")

    assert rooms.costs["held"] - rooms.costs["steered"] > 0.5
    assert -0.25 < saving(home) < 0.05


async def test_a_room_that_is_not_learnt_claims_no_saving(home):
    wall = await heated(home, "16:00")
    await until(home, "21:00")

    assert (wall.sent, saving(home)) == ([22, 20, 21], 0)


async def test_the_band_is_halved_while_the_fit_is_poor(recorded_home):
    rooms, chance = TwoRooms(recorded_home), Random(0)
    rooms.noise = lambda: chance.gauss(0, 1)
    await rooms.begin("2027-01-12 16:30", EVENING, past_days=2)
    await rooms.until("2027-01-12 17:30")

    assert (shown(recorded_home, "model"), shown(recorded_home, "band_c")) == ("poor", 0.5)
    assert {abs(value - 21) for value in rooms.wall.sent} - {0} == {0.5}


async def test_until_a_room_is_learnt_a_wide_band_is_not_used(home):
    wall = await heated(home, "17:00", answers={"band_c": 3})

    assert (shown(home, "model"), shown(home, "band_c"), wall.sent) == ("default", 1, [20])


async def test_the_past_draw_of_a_room_is_what_it_used_and_unknown_before_its_records(recorded_home):
    rooms = await TwoRooms(recorded_home).begin("2027-01-12 12:00", EVENING, past_days=1)
    (device,) = recorded_home.entry.runtime_data.home.devices.values()

    past_kw = await device.async_past_kw(Slots(at("2027-01-10 12:00")))

    assert np.isnan(past_kw[:96]).all()
    assert past_kw[96:].sum() / 4 == pytest.approx(rooms.steered.energy_kwh, rel=0.02)


async def test_the_forecast_sets_the_expected_draw_and_its_failure_costs_nothing(home):
    await home.begin("2027-01-12 12:00", [0.3] * 72)
    wall, sky = await hang(home), await raise_sky(home, WINTER)
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2, weather_entity=sky.entity_id)

    async def expected_kw():
        return np.array([slot["grid_kw"] for slot in (await home.plan())["slots"]])

    cold_kw = await expected_kw()
    assert cold_kw[18 * 4] > cold_kw[3 * 4] + 0.2
    sky.broken = True
    await until(home, "13:00", 4 * STEP)
    assert (await expected_kw())[17 * 4] == pytest.approx(cold_kw[18 * 4], abs=0.01)
    await home.reload()
    assert np.ptp(await expected_kw()) < 0.01
    await sky.async_remove()
    await home.reload()
    assert 0 < (await expected_kw()).min() < 2


async def test_a_forecast_with_an_impossible_date_loses_only_that_row(home):
    await home.begin("2027-01-12 12:00", [0.3] * 72)
    wall, sky = await hang(home), await raise_sky(home, WINTER)
    rows = [{"datetime": "2027-01-32T00:00:00+00:00", "native_temperature": 5}, *await sky.async_forecast_hourly()]
    sky.async_forecast_hourly = AsyncMock(return_value=rows)

    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2, weather_entity=sky.entity_id)

    grid_kw = [slot["grid_kw"] for slot in (await home.plan())["slots"]]
    assert grid_kw[18 * 4] > grid_kw[3 * 4] + 0.2


async def test_a_room_that_stays_warm_by_itself_is_not_heated_ahead(home):
    wall = await heated(home, "00:00", [0.3] * 24 + EVENING, current_temperature=21.7)
    await home.run_until("2027-01-13 15:00", 13 * 4 * STEP)
    await home.run_until("2027-01-13 17:00", STEP)

    assert wall.commands == []


async def test_outside_the_comfort_hours_the_room_is_set_back_and_is_warm_again_in_time(home):
    await home.begin("2027-01-12 21:45", [0.3] * 72)
    week = {day: [{"from": "07:00", "to": "22:00"}] for day in ("tuesday", "wednesday")}
    week["thursday"] = [{"from": "00:00", "to": "24:00:00"}]
    assert await async_setup_component(home.hass, "schedule", {"schedule": {"awake": {"name": "Awake", **week}}})
    wall = await hang(home, current_temperature=None)
    await home.add_entity("thermostat", "Room", wall.entity_id, power_kw=2, comfort_schedule="schedule.awake")
    await until(home, "22:30")
    await home.run_until("2027-01-13 07:00", 2 * STEP)

    assert [value for time, value in wall.commands if "22:00" <= time <= "22:30"] == [18]
    assert wall.commands[-1][1] == 21
    assert "02:00" < wall.commands[-1][0] <= "06:30"
    await home.hass.data["entity_components"]["schedule"].async_remove_entity("schedule.awake")


async def test_home_assistants_generic_thermostat_heats_ahead_and_rests_in_the_peak(home):
    await home.begin("2027-01-12 15:00", EVENING)
    heater, room = await home.plug_in("heater"), replace(ROOMS["heavy"], target_c=100, walls_c=20)
    home.hass.states.async_set("sensor.air", "21", {"unit_of_measurement": "°C"})
    config = {"platform": "generic_thermostat", "name": "den", "heater": heater.entity_id, "target_temp": 21}
    config |= {"target_sensor": "sensor.air", "initial_hvac_mode": "heat", "away_temp": 16}
    assert await async_setup_component(home.hass, "climate", {"climate": config})
    await home.settle()
    await home.add_entity("thermostat", "Room", "climate.den", power_kw=1.5)

    air_c = []
    while (now := dt_util.utcnow()) < at("2027-01-12 19:00"):
        room.running = heater.is_on
        room.step(moment(WINTER, now), 5 / 60)
        air_c.append(room.air_c)
        home.hass.states.async_set("sensor.air", f"{room.air_c:.2f}", {"unit_of_measurement": "°C"})
        await home.tick(5 * MINUTE)

    assert heater.minutes_on("2027-01-12 16:00", "2027-01-12 17:00") > heater.minutes_on("2027-01-12 17:00")
    assert 19.4 < min(air_c) < max(air_c) < 22.6
    for preset in ("away", "none"):
        await home.call("climate", "set_preset_mode", entity_id="climate.den", preset_mode=preset)
    await home.remove("Room")
    assert home.hass.states.get("climate.den").attributes["temperature"] == 21
