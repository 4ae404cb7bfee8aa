"""What stores something says how much it holds now, as planned and as wanted."""

from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM
import pytest

from tests.card import first_view
from tests.devices.heating import heated, until
from tests.home import at, clock, prices
from tests.house.mains import LEVEL, MODE, Mains


async def forecast(home):
    """Return the first device's unit, and its values by the clock for a day."""
    device = (await home.plan())["devices"][0]
    return device["forecast_unit"], {clock(row["at"]): row["value"] for row in device["forecast"][:96]}


async def test_a_room_is_warmer_before_the_peak_and_cooler_at_its_end(home, hass_ws_client):
    await heated(home, "14:00", current_temperature=20.8)

    unit, values = await forecast(home)

    assert (unit, values["14:00"]) == ("°C", 20.8)
    assert values["17:00"] > 21 > values["20:00"]
    level = (await first_view(home, hass_ws_client))["devices"][0]["level"]
    assert (level["now"], level["wanted"], level["planned"][12]) == (
        20.8,
        21,
        [at("2027-01-12 17:00").timestamp(), values["17:00"]],
    )


async def test_temperatures_are_in_the_homes_unit(home):
    home.hass.config.units = US_CUSTOMARY_SYSTEM
    await heated(home, "14:00", temperature_unit="°F", target_temperature=70, current_temperature=70)

    unit, values = await forecast(home)

    assert (unit, values["14:00"]) == ("°F", 70)
    assert 67 < min(values.values()) < max(values.values()) < 73


async def test_a_tank_that_is_cool_is_hot_by_its_deadline(home):
    await home.begin("2027-01-12 00:00", prices(3, 4))
    home.hass.states.async_set("sensor.water", "48", {"unit_of_measurement": "°C", "device_class": "temperature"})
    await home.add("hot_water", "tank", power_kw=3, temperature_sensor="sensor.water", deadline="06:00:00")

    unit, values = await forecast(home)

    assert (unit, values["00:00"]) == ("°C", 48)
    assert values["02:45"] < 50 < 55 < values["06:00"]


async def test_a_car_rises_to_its_target_and_is_followed_until_it_leaves(home, hass_ws_client):
    await home.begin("2027-01-12 00:00", prices(2, 3, 4))
    home.hass.states.async_set("sensor.car", "50", {"unit_of_measurement": "%", "device_class": "battery"})
    await home.add(
        "car", "car", power_kw=7, level_sensor="sensor.car", capacity_kwh=60, target_level=80, deadline="07:00:00"
    )

    unit, values = await forecast(home)

    assert (unit, values["02:00"], values["05:00"], list(values)[-1]) == ("%", 50, pytest.approx(80, abs=0.3), "07:00")
    level = (await first_view(home, hass_ws_client))["devices"][0]["level"]
    assert (level["now"], level["wanted"], level["wanted_by"]) == (50, 80, at("2027-01-12 07:00").timestamp())


async def test_a_battery_fills_when_power_is_cheap_and_a_pump_stores_nothing(home):
    await home.begin("2027-01-12 00:00", prices(2, 3))
    mains = Mains(home, 1.0)
    await mains.install_battery(20)
    await mains.connect("battery_power")
    await home.add_entity("battery", "battery", LEVEL, capacity_kwh=10, power_kw=5, mode_entity=MODE)
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1})

    unit, values = await forecast(home)

    assert (unit, values["00:00"], values["04:00"]) == ("%", 20, pytest.approx(100, abs=1))
    assert "forecast" not in (await home.plan())["devices"][1]


async def test_the_reason_and_the_users_own_setpoint_are_rows_of_the_device(home):
    wall = await heated(home, "14:00")
    await until(home, "16:45")

    assert (wall.target_temperature, home.state("Room", "own_setpoint").state) == (22, "21.0")
    assert (
        home.state("Room", "reason").state == home.reason("Room") == "Heats ahead until 17:00, while power is cheaper"
    )
