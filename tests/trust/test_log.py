"""The log says once that an entity has gone, and once that it is back."""

import pytest

from tests.home import PRICE_SENSOR, prices
from tests.house.mains import set_meters


def lines_about(caplog, entity_id):
    said = (record.getMessage() for record in caplog.records if record.name == "custom_components.antwatt")
    return [line.removeprefix(entity_id) for line in said if line.startswith(f"{entity_id} is ")]


@pytest.mark.parametrize("entity_id", ["sensor.grid_power", "sensor.pump_power", "switch.pump_plug"])
async def test_an_outage_is_logged_once_and_so_is_its_end(home, caplog, entity_id):
    await home.meter("grid", 300)
    await home.begin("2027-01-12 12:00", prices(30), grid_limit_kw=9.2)
    await set_meters(home, grid_power=["sensor.grid_power"])
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1}, power_sensor=await home.meter("pump", 0))
    before = home.hass.states.get(entity_id)

    home.hass.states.async_set(entity_id, "unavailable")
    await home.run_for(2)
    home.hass.states.async_remove(entity_id)
    await home.run_for(2)
    assert lines_about(caplog, entity_id) == [" is unavailable"]

    home.hass.states.async_set(entity_id, before.state, before.attributes)
    await home.run_for(2)
    assert lines_about(caplog, entity_id) == [" is unavailable", " is available again"]


async def test_a_price_source_is_logged_with_its_cause_and_not_twice(home, caplog):
    await home.begin("2027-01-12 12:00", prices(30))

    home.hass.states.async_set(PRICE_SENSOR, "unavailable")
    await home.run_for(20)
    home.publish("2027-01-12", prices(30))
    await home.settle()

    assert (caplog.text.count("No new prices from"), caplog.text.count("gives prices again")) == (1, 1)
    assert lines_about(caplog, PRICE_SENSOR) == []
