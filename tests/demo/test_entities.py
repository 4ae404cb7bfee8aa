from datetime import timedelta

from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.energy.validate import async_validate
from homeassistant.components.energy.websocket_api import async_get_energy_platforms
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from demo.testing import add_simulated_home


@pytest.fixture
def mock_recorder_before_hass(async_test_recorder):
    """Let the recorder be prepared before Home Assistant is."""


@pytest.fixture(autouse=True)
async def winter_night(hass, freezer):
    await hass.config.async_update(latitude=52.5, longitude=13.4, time_zone="Europe/Berlin")
    freezer.move_to("2027-01-11 01:00+01:00")


@pytest.fixture
def wait(hass, freezer):
    async def wait(minutes):
        freezer.tick(timedelta(minutes=minutes))
        async_fire_time_changed(hass)
        await hass.async_block_till_done()

    return wait


async def act(hass, entity_id, action, **data):
    await hass.services.async_call(entity_id.split(".")[0], action, {"entity_id": entity_id, **data}, blocking=True)


def reading(hass, name):
    return float(hass.states.get(f"sensor.{name}").state)


async def test_a_plug_meters_its_load_and_the_grid_sees_it(hass, wait):
    await add_simulated_home(hass, without=["solar", "battery"])
    before = reading(hass, "grid_power")
    await act(hass, "switch.pool_pump_plug", "turn_on")
    assert reading(hass, "grid_power") - before == pytest.approx(1100, abs=1)
    await wait(30)
    await act(hass, "switch.pool_pump_plug", "turn_off")
    await wait(30)
    assert (reading(hass, "pool_pump_plug_power"), reading(hass, "pool_pump_plug_energy")) == (0, 0.55)
    assert hass.states.get("sensor.battery_level") is hass.states.get("sensor.solar_power") is None


async def test_a_wash_goes_on_through_a_reload_and_can_be_loaded_again(hass, wait):
    await add_simulated_home(hass)
    await act(hass, "switch.washing_machine_plug", "turn_on")
    await wait(10)
    (entry,) = hass.config_entries.async_entries("simulated_home")
    assert await hass.config_entries.async_reload(entry.entry_id)
    assert reading(hass, "washing_machine_plug_power") == 2000
    await wait(80)
    assert hass.states.get("sensor.washing_machine_plug_programme").state == "empty"
    await act(hass, "button.washing_machine_plug_load_machine", "press")
    assert hass.states.get("sensor.washing_machine_plug_programme").state == "running"


async def test_the_room_and_the_tank_follow_their_setpoints(hass, wait):
    await add_simulated_home(hass)
    await act(hass, "climate.air_conditioner", "set_temperature", temperature=23)
    await act(hass, "water_heater.hot_water_tank", "set_temperature", temperature=70)
    await wait(5)
    assert hass.states.get("climate.air_conditioner").attributes["hvac_action"] == "heating"
    await wait(175)
    assert hass.states.get("climate.air_conditioner").attributes["current_temperature"] == pytest.approx(23, abs=0.5)
    assert hass.states.get("water_heater.hot_water_tank").attributes["current_temperature"] == pytest.approx(
        70, abs=2.5
    )


async def test_the_car_and_the_battery_obey_their_controls(hass, wait):
    await add_simulated_home(hass)
    await act(hass, "number.car_charger_current", "set_value", value=10)
    await act(hass, "switch.car_charger", "turn_on")
    await act(hass, "number.battery_set_power", "set_value", value=2000)
    await act(hass, "select.battery_mode", "select_option", option="charge")
    await wait(60)
    assert hass.states.get("binary_sensor.car_charger_plugged_in").state == "on"
    assert (reading(hass, "car_charger_power"), reading(hass, "battery_power")) == (2300, -2000)
    assert reading(hass, "battery_level") == 69
    assert reading(hass, "car_charger_level") == pytest.approx(48.45, abs=0.1)


async def test_the_weather_forecast_covers_two_days(hass):
    await add_simulated_home(hass)
    data = {"entity_id": "weather.outdoors", "type": "hourly"}
    response = await hass.services.async_call("weather", "get_forecasts", data, blocking=True, return_response=True)
    hours = response["weather.outdoors"]["forecast"]
    assert (hours[0]["datetime"], hours[-1]["datetime"]) == ("2027-01-11T00:00:00+00:00", "2027-01-13T00:00:00+00:00")
    assert hours[0]["temperature"] == pytest.approx(
        hass.states.get("weather.outdoors").attributes["temperature"], abs=1.1
    )


async def test_the_energy_dashboard_is_valid_and_has_the_solar_forecast(recorder_mock, hass):
    assert await async_setup_component(hass, "energy", {})
    await add_simulated_home(hass)

    sources = {source["type"]: source for source in (await async_get_manager(hass)).data["energy_sources"]}
    assert set(sources) == {"grid", "solar", "battery"}
    checks = (await async_validate(hass)).as_dict()
    faults = {fault["type"] for faults in checks["energy_sources"] + checks["device_consumption"] for fault in faults}
    # Statistics exist only after the recorder's first five minutes.
    assert faults <= {"statistics_not_defined"}

    platform = (await async_get_energy_platforms(hass))["simulated_home"]
    hours = (await platform(hass, *sources["solar"]["config_entry_solar_forecast"]))["wh_hours"]
    assert hours == hass.states.get("sensor.solar_forecast").attributes["wh_period"]
    assert hours["2027-01-12T12:00:00+01:00"] > hours["2027-01-12T00:00:00+01:00"] == 0
