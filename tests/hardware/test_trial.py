"""Test it: run a device for a moment, watch the power, put it back, and say what happened."""

from datetime import timedelta

from homeassistant.components import persistent_notification
from homeassistant.data_entry_flow import FlowResultType
import pytest

from tests.hardware import catalogue
from tests.hardware.stand_ins import Reading, pick
from tests.hardware.test_brands import CAR, DAY
from tests.home import answers_for, prices

LOOK = timedelta(seconds=5)
METER = "sensor:~e_sigen_plant_ess_power"


async def metered_battery(home, charging_kw):
    await home.begin(DAY + "12:00", prices())
    battery = catalogue.sigen()
    battery.parts[METER] = Reading(battery, METER, 0, "kW", "power")
    battery.react = lambda box: box.__setitem__(METER, charging_kw * ("Charging" in box[catalogue.SIGEN_MODE]))
    return await battery.install(home.hass)


async def wait(home, looks):
    for _ in range(looks):
        await home.tick(LOOK)


def notice(home):
    (only,) = persistent_notification._async_get_or_create_notifications(home.hass).values()  # noqa: SLF001
    return only["message"]


@pytest.mark.parametrize(
    ("charging_kw", "looks", "said"),
    [
        (1.5, 4, "It works: the power changed by 1.5 kW"),
        (-1.5, 4, "The power went the wrong way"),
        (0, 38, "The power did not follow"),
    ],
)
async def test_the_dialog_tries_a_battery_and_puts_it_back_before_it_saves(home, charging_kw, looks, said):
    battery, flows = await metered_battery(home, charging_kw), home.hass.config_entries.subentries
    before = battery.settings
    step = await home.try_adding("battery", device_id=battery.device_id, test_it=True)
    assert (step["type"], battery["number:~e_sigen_plant_ess_max_charging_limit"]) == (
        FlowResultType.SHOW_PROGRESS,
        1.5,
    )
    await wait(home, looks)

    step = await flows.async_configure(step["flow_id"])
    result = step["description_placeholders"]["result"]
    assert (result.startswith(said), result.endswith("It is back as it was."), battery.settings) == (True, True, before)
    step = await flows.async_configure(step["flow_id"], {"go_back": True})
    step = await flows.async_configure(step["flow_id"], answers_for(step["data_schema"], {}))
    assert step["type"] is FlowResultType.CREATE_ENTRY


@pytest.mark.parametrize("end", ["close", "stop"])
async def test_it_is_put_back_if_the_dialog_is_closed_or_home_assistant_stops(home, end):
    battery = await metered_battery(home, 1.5)
    before = battery.settings
    step = await home.try_adding("battery", device_id=battery.device_id, test_it=True)
    home.hass.config_entries.subentries.async_abort(step["flow_id"])
    assert battery.settings != before
    await (wait(home, 4) if end == "close" else home.stop())

    assert battery.settings == before


async def test_nothing_is_tried_without_consent(home):
    battery = await metered_battery(home, 1.5)
    await pick(home, "battery", battery)
    await wait(home, 2)

    assert battery.told() == []


async def metered_charger(home, **limit):
    await home.begin(DAY + "00:30", prices(2, 3), **limit)
    charger = catalogue.goe()
    charger.parts["sensor:nrg_11"] = Reading(charger, "sensor:nrg_11", 0, "W", "power")
    charger.react = lambda box: box.__setitem__("sensor:nrg_11", 690 * box["number:amp"] * (box["select:frc"] != "1"))
    await pick(home, "car", await charger.install(home.hass), **CAR)
    await home.tick()
    assert charger.told() == ["frc=1"]
    return charger


async def test_the_button_tries_a_waiting_charger_at_its_lowest_current_and_the_plan_goes_on(home):
    charger = await metered_charger(home)
    await home.press("car", "test")
    await wait(home, 16)

    assert charger.told() == ["amp=6", "frc=2", "frc=1", "amp=16"]
    assert notice(home) == "car: It works: the power changed by 4.1 kW, the way that it should. It is back as it was."
    assert home.status("car") == "waiting"


@pytest.mark.parametrize(("obstacle", "said"), [("limit", "pass the grid limit"), ("no car", "needs a car")])
async def test_nothing_is_tried_without_room_or_without_a_car(home, obstacle, said):
    charger = await metered_charger(home)
    if obstacle == "limit":
        await home.call("antwatt", "limit_power", config_entry_id=home.entry.entry_id, power_kw=3, end=DAY + "01:00")
    else:
        charger.show({"binary_sensor:car_0": False})
    await home.press("car", "test")

    assert (said in notice(home), charger.told()) == (True, [])
