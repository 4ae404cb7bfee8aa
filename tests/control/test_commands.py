"""Each command says what it sends, and why."""

from pytest_homeassistant_custom_component.common import async_capture_events

from tests.devices.test_hot_water import Bathroom
from tests.home import prices


def commands(events):
    return [(event.data["command"], event.data["reason_code"]) for event in events if event.data["type"] == "command"]


async def test_a_setpoint_that_is_restored_is_not_said_to_ease_off(home):
    events = async_capture_events(home.hass, "antwatt_event")
    await Bathroom(home, water_c=54).begin("heater", "18:00")
    await home.press("Tank", "run_now")
    await home.call("antwatt", "cancel", device_id=home.device_id("Tank"))
    await home.run_for(45)
    await home.switch("Home", "control", False)

    assert commands(events) == [
        ("45 °C", "coasts"),
        ("55 °C", "restores"),
        ("45 °C", "coasts"),
        ("55 °C", "handed_back"),
    ]


async def test_a_removed_device_is_handed_back_in_the_logbook_too(home):
    await home.begin("2027-01-12 10:00", prices(13))
    events = async_capture_events(home.hass, "antwatt_event")
    await home.add("elastic", "pump", on=True, power_kw=1, run_time={"hours": 1})
    await home.remove("pump")

    assert commands(events) == [("off", "waits_for_price"), ("on", "handed_back")]
