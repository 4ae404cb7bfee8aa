"""Tanks with a schedule, an element beside a heat pump, a button, a low probe or none."""

from datetime import timedelta

from homeassistant.components.water_heater import DATA_COMPONENT, WaterHeaterEntityFeature
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from demo.physics.thermal import Tank
from tests.devices.heating import STEP, shown
from tests.devices.test_hot_water import METER, NIGHTS, SENSOR, Bathroom, Heater
from tests.home import MINUTE, at, clock


class ScheduledHeater(Heater):
    """It leaves its schedule when it is given a setpoint."""

    _attr_supported_features = WaterHeaterEntityFeature.TARGET_TEMPERATURE | WaterHeaterEntityFeature.OPERATION_MODE
    _attr_operation_list = ("auto", "heat", "eco")
    current_operation = "auto"

    async def async_set_temperature(self, **data):
        self.current_operation = self.current_operation.replace("auto", "heat")
        await super().async_set_temperature(**data)

    async def async_set_operation_mode(self, operation_mode):
        self.current_operation = operation_mode
        self.async_write_ha_state()


async def install(home, heater):
    assert await async_setup_component(home.hass, "water_heater", {})
    await home.hass.data[DATA_COMPONENT].async_add_entities([heater])
    return heater


@pytest.mark.parametrize(("chosen", "left_in"), [(None, "auto"), ("eco", "eco")])
async def test_a_water_heater_is_put_back_on_its_schedule_unless_a_person_chose_another_mode(home, chosen, left_in):
    await home.begin("2027-01-12 22:00", NIGHTS)
    heater = await install(home, ScheduledHeater(Tank(target_c=55, water_c=55)))
    await home.add_entity("hot_water", "Tank", heater.entity_id, power_kw=3.6)
    assert (heater.current_operation, heater.tank.target_c, home.status("Tank")) == ("heat", 45, "waiting")
    if chosen:
        await home.call("water_heater", "set_operation_mode", entity_id=heater.entity_id, operation_mode=chosen)
    await home.remove("Tank")

    assert (heater.tank.target_c, heater.current_operation) == (55, left_in)


async def test_a_heat_pump_tank_is_raised_in_steps_that_leave_its_element_asleep_and_is_hot_in_time(home):
    room = Bathroom(home, water_c=46, rated_kw=0.6, litres=80, loss_kw_per_k=0.001)
    await room.begin("heater", "23:00", deadline="06:00:00", min_c=40)
    leads_c = []
    while dt_util.utcnow() < at("2027-01-13 06:00"):
        await room.until(f"{dt_util.now() + STEP:%d %H:%M}")
        leads_c.append(room.tank.target_c - room.tank.water_c)

    assert 6 < max(leads_c) <= 8.1
    assert room.tank.water_c > 52


@pytest.mark.parametrize(("forgets", "raised_to_c"), [(False, 55), (True, 51)])
async def test_a_large_step_that_a_bath_has_shown_to_be_quiet_is_used_until_it_is_forgotten(home, forgets, raised_to_c):
    room = Bathroom(home, water_c=46, rated_kw=0.6, litres=80, loss_kw_per_k=0.001)
    await room.begin("heater", "23:00", deadline="06:00:00", min_c=40, power_sensor=METER)
    await room.until("13 23:00")
    if forgets:
        await home.press("Tank", "forget")
    room.tank.water_c, room.heater.commands = 44, []
    await room.until("14 04:00")

    assert room.heater.commands[0][1] == raised_to_c


async def test_a_learnt_tank_is_heated_just_enough_for_its_set_time_and_reheats_if_that_is_used_early(recorded_home):
    noon_is_cheapest = [0.01 if 11 <= hour % 24 < 14 else price for hour, price in enumerate(NIGHTS)]
    room = await Bathroom(recorded_home).begin("heater", "18:00", noon_is_cheapest, power_sensor=METER, min_c=40)
    await room.until("14 18:00", 2 * STEP)
    await async_wait_recording_done(recorded_home.hass)
    await room.until("15 06:30")
    assert shown(recorded_home, "model", "Tank") == "learnt"
    assert room.tank.target_c == 40
    assert 53.3 < room.tank.water_c < 56.5
    room.tank.water_c = 52
    await room.until("15 06:32", MINUTE)

    assert room.heater.commands[-1] == ("06:31", 55)


async def test_a_one_time_charge_is_asked_for_once_in_the_cheap_hours_and_on_request(home):
    await home.begin("2027-01-12 23:00", NIGHTS)
    assert await async_setup_component(home.hass, "input_button", {"input_button": {"charge": {}}})
    presses = []
    home.hass.bus.async_listen(
        "call_service", lambda call: call.data["domain"] == "input_button" and presses.append(clock(call.time_fired))
    )
    home.hass.states.async_set(SENSOR, "47", {"unit_of_measurement": "°C"})
    answers = {"power_kw": 3, "temperature_sensor": SENSOR, "hot_c": 55}
    await home.add_entity("hot_water", "Tank", "input_button.charge", **answers)
    await home.run_until("2027-01-13 06:45", STEP)
    assert len(presses) == 1
    assert "02:00" <= presses[0] < "06:00"
    await home.press("Tank", "run_now")
    await home.run_for(3)

    assert (presses[1:], float(home.state("Tank", "saving").state)) == (["06:45"], 0)
    assert ("legionella", "only_charges") in (await home.change("Tank", legionella=True))["errors"].items()


async def metered_past(home, days, kw_by_hour):
    await home.hass.config.async_set_time_zone("Europe/Berlin")
    for hour in range(-24 * days, 1):
        home.freezer.move_to(at("2027-01-12 12:00") + timedelta(hours=hour))
        home.hass.states.async_set("sensor.tank", str(kw_by_hour.get(hour % 24, 0)), {"unit_of_measurement": "kW"})
    await async_wait_recording_done(home.hass)
    await home.begin("2027-01-12 12:00", NIGHTS)


@pytest.mark.parametrize(("days", "hours"), [(3, 4), (8, 2.5)])
async def test_a_plug_with_a_meter_gets_no_more_time_than_a_week_has_shown_it_to_need(recorded_home, days, hours):
    await metered_past(recorded_home, days, {14: 3, 20: 3})
    await recorded_home.add("hot_water", "Tank", power_kw=3, power_sensor="sensor.tank")
    (device,) = (await recorded_home.plan())["devices"]

    runs = [run for run in device["runs"] if at(run["start"]) < at("2027-01-13 07:00")]
    assert sum((at(run["end"]) - at(run["start"]) for run in runs), timedelta()) == timedelta(hours=hours)


async def test_a_water_heater_without_a_probe_is_learnt_from_its_meter(recorded_home, monkeypatch):
    monkeypatch.setattr(Heater, "current_temperature", None)
    await metered_past(recorded_home, 3, {8: 3, 14: 3, 20: 3})
    heater = await install(recorded_home, Heater(Tank(target_c=55)))
    await recorded_home.add_entity("hot_water", "Tank", heater.entity_id, power_kw=3, power_sensor="sensor.tank")

    assert shown(recorded_home, "daily_use_kwh", "Tank") == pytest.approx(9 - 1.7, abs=0.2)


class LowProbe(Heater):
    """Taps chill the layer at its probe, and the element reheats that in two minutes."""

    def swing(self, minute):
        self.tank.water_c = self.tank.target_c + (1, -2, -5, -8, -11, -5)[minute % 6]
        self.hass.states.async_set("sensor.tank", str(5 * (minute % 6 in (4, 5))), {"unit_of_measurement": "kW"})
        self.async_write_ha_state()


async def test_a_low_probe_that_swings_under_the_minimum_does_not_end_the_coasting(recorded_home):
    home = recorded_home
    await home.hass.config.async_set_time_zone("Europe/Berlin")
    home.freezer.move_to(at("2027-01-10 12:00"))
    heater = await install(home, LowProbe(Tank(target_c=55)))
    for hour in range(0, 56, 2):
        for minute in range(7):
            home.freezer.move_to(at("2027-01-10 12:00") + timedelta(hours=hour, minutes=minute))
            heater.swing(minute)
    await async_wait_recording_done(home.hass)
    await home.begin("2027-01-12 20:00", NIGHTS)
    await home.add_entity("hot_water", "Tank", heater.entity_id, power_kw=5, power_sensor="sensor.tank")
    for minute in range(40):
        heater.swing(minute)
        await home.tick(MINUTE)

    assert shown(home, "low_probe", "Tank")
    assert heater.commands == [("20:00", 45)]
    assert 50 < (await home.plan())["devices"][0]["forecast"][0]["value"] < 55
