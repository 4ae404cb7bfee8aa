"""An appliance with a start button is started once, and only counts as running when it has taken the start."""

import asyncio

from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_capture_events, async_mock_service

from tests.home import QUARTER, at, clock, prices

WASH = {"power_kw": 1.5, "run_time": {"hours": 2}}


async def test_a_smart_appliance_is_started_once_and_only_when_it_is_ready(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    assert await async_setup_component(home.hass, "input_button", {"input_button": {"start": {}}})
    presses = async_capture_events(home.hass, "call_service")
    home.hass.states.async_set("binary_sensor.ready", "off")
    ready = {"ask": "when_ready", "ready_entity": "binary_sensor.ready"}
    await home.add_entity("shiftable", "washer", "input_button.start", **WASH, **ready)
    home.hass.states.async_set("binary_sensor.ready", "on")
    await home.run_until("2027-01-12 12:00")
    assert await home.planned("washer") == ["13:00-15:00"]

    home.hass.states.async_set("binary_sensor.ready", "off")
    await home.run_until("2027-01-12 13:10")
    assert home.reason("washer") == "Waits until the appliance is ready to start"
    home.hass.states.async_set("binary_sensor.ready", "on")
    await home.settle()
    await home.run_for(5)
    await home.reload()
    await home.run_until("2027-01-12 17:00")

    assert [event.time_fired for event in presses if event.data["service"] == "press"] == [at("2027-01-12 13:10")]


async def test_a_start_that_the_appliance_refuses_is_tried_again(home):
    await home.begin("2027-01-12 10:00", prices())
    presses = []

    async def press(call):
        # As Home Assistant's buttons do, it shows the press before it asks the appliance.
        presses.append(clock(dt_util.utcnow()))
        home.hass.states.async_set("button.start", presses[-1])
        for _ in range(5):
            await asyncio.sleep(0)
        if len(presses) == 1:
            raise HomeAssistantError("The door is open")

    home.hass.states.async_set("button.start", "unknown")
    await home.add_entity("shiftable", "washer", "button.start", **WASH)
    home.hass.services.async_register("button", "press", press)
    await home.request("washer")
    await home.run_for(10)

    assert presses == ["10:00", "10:03"]
    assert await home.planned("washer") == ["10:03-12:03"]


async def test_a_start_counts_although_the_appliance_is_no_longer_ready_once_it_runs(home):
    await home.begin("2027-01-12 10:00", prices())
    home.hass.states.async_set("button.start", "unknown")
    home.hass.states.async_set("binary_sensor.ready", "on")
    await home.add_entity("shiftable", "washer", "button.start", **WASH, ready_entity="binary_sensor.ready")

    async def press(call):
        home.hass.states.async_set("binary_sensor.ready", "off")

    home.hass.services.async_register("button", "press", press)
    await home.request("washer")
    await home.run_for(1)

    assert home.status("washer") == "running"


async def test_a_readiness_that_was_withdrawn_does_not_rush_the_next_days_run(home):
    await home.begin("2027-01-12 10:00", prices(13, 14, 37, 38))
    home.hass.states.async_set("button.start", "unknown")
    home.hass.states.async_set("binary_sensor.ready", "on")
    ready = {"ask": "when_ready", "ready_entity": "binary_sensor.ready"}
    await home.add_entity("shiftable", "washer", "button.start", **WASH, **ready)
    home.hass.states.async_set("binary_sensor.ready", "off")
    await home.tick(96 * QUARTER)
    home.hass.states.async_set("binary_sensor.ready", "on")
    await home.run_for(1)

    assert await home.planned("washer") == ["13:00-15:00"]


async def test_removing_an_appliance_that_refused_its_start_presses_nothing(home):
    await home.begin("2027-01-12 10:00", prices())
    home.hass.states.async_set("button.start", "unknown")
    await home.add_entity("shiftable", "washer", "button.start", **WASH)
    presses = async_mock_service(home.hass, "button", "press", raise_exception=HomeAssistantError("The door is open"))
    await home.request("washer")
    await home.remove("washer")

    assert len(presses) == 1
