"""The dialogs say what they found and what they guessed, and list what could be added."""

from datetime import timedelta

from homeassistant.components.recorder.models import StatisticMeanType
from homeassistant.components.recorder.statistics import async_import_statistics
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from tests.hardware import catalogue
from tests.hardware.stand_ins import StandIn, form_after_picking, pick
from tests.hardware.test_brands import DAY
from tests.home import DOMAIN, PRICE_SENSOR, answers_for, at, fill_in, prices

RELAY, POWER = "switch:~mac-switch:0", "sensor:~mac-switch:0-power"


def plug():
    return StandIn(
        "shelly", {RELAY: False, POWER: (0, "W", "power"), "sensor:~mac-switch:0-voltage": (230, "V", "voltage")}
    )


async def test_a_metering_plug_gives_its_name_switch_and_sensor_and_its_past_gives_the_power(recorded_home):
    home = recorded_home
    await home.begin(DAY + "12:00", prices())
    pump = await plug().install(home.hass)
    dr.async_get(home.hass).async_update_device(pump.device_id, name_by_user="Pool pump")
    meta = {
        "source": "recorder",
        "name": None,
        "has_sum": False,
        "mean_type": StatisticMeanType.ARITHMETIC,
        "unit_class": "power",
        "unit_of_measurement": "W",
    }
    rows = [
        {"start": at(DAY + "00:00") + timedelta(hours=n), "mean": watts}
        for n, watts in enumerate([0, 400, 1100, 1100, 1100, 2])
    ]
    async_import_statistics(home.hass, meta | {"statistic_id": pump.entity_id(POWER)}, rows)
    await async_wait_recording_done(home.hass)

    step = await form_after_picking(home, "elastic", device_id=pump.device_id)

    shown = answers_for(step["data_schema"], {})
    assert [shown[key] for key in ("name", "entity_id", "power_sensor", "power_kw")] == [
        "Pool pump",
        pump.entity_id(RELAY),
        pump.entity_id(POWER),
        1.1,
    ]
    found, guessed = step["description_placeholders"]["found"].split("**Guessed, so please check**")
    assert ("1.1 kW" in found, "4:00 h" in guessed) == (True, True)


async def test_of_two_relays_neither_is_suggested(home):
    await home.begin(DAY + "12:00", prices())
    relays = await StandIn("shelly", {RELAY: False, "switch:~mac-switch:1": False}).install(home.hass)
    step = await form_after_picking(home, "elastic", device_id=relays.device_id)

    assert "entity_id" not in answers_for(step["data_schema"], {})
    assert "is not sure" in step["description_placeholders"]["found"]


async def test_a_batterys_dialog_names_what_is_unverified_or_forbidden_and_keeps_names_as_text(home):
    await home.begin(DAY + "12:00", prices())
    battery = await catalogue.huawei().install(home.hass)
    battery["switch:storage_charge_from_grid_function"] = False
    er.async_get(home.hass).async_update_entity(
        battery.entity_id("switch:storage_charge_from_grid_function"), name="<b>[x](y)"
    )
    battery.show()
    await home.settle()
    told = (await form_after_picking(home, "battery", device_id=battery.device_id))["description_placeholders"]["found"]

    for part in ("Please use **Test it**", r"\<b\>\[x\](y) forbids charging", "Capacity: 15 kWh", "Power: 5 kW"):
        assert part in told
    assert "Guessed" not in told


async def test_a_battery_whose_controls_are_missing_is_advised_until_it_is_picked_again(home):
    await home.begin(DAY + "02:00", prices(2))
    battery, registry = await catalogue.huawei().install(home.hass), er.async_get(home.hass)
    limit = battery.entity_id("number:storage_maximum_discharging_power")
    part = registry.async_get(limit)
    registry.async_update_entity(limit, translation_key="other")
    await pick(home, "battery", battery, capacity_kwh=12)
    assert (home.status("battery"), battery.told()) == ("observing", [])

    registry.async_update_entity(limit, translation_key=part.translation_key)
    await home.change("battery")
    assert (home.subentry("battery").data["capacity_kwh"], battery.told()) == (12, ["forcible_charge 5000 60"])


async def test_a_battery_is_found_under_its_inverter_and_cannot_be_added_twice(home):
    await home.begin(DAY + "12:00", prices())
    inverter = await StandIn("homewizard", {"select:battery_group_mode": ("zero", "to_full")}).install(home.hass)
    await StandIn("homewizard", {"sensor:state_of_charge_pct": (20, "%")}).install(home.hass, under=inverter)
    await pick(home, "battery", inverter)
    second = await StandIn("homewizard", {"sensor:state_of_charge_pct": (20, "%")}).install(home.hass)

    assert (await home.try_adding("battery", device_id=second.device_id))["errors"] == {"base": "entity_in_use"}


async def test_a_renamed_control_is_followed(home):
    await home.begin(DAY + "01:58", prices(2))
    battery = await catalogue.zendure().install(home.hass)
    await pick(home, "battery", battery)
    er.async_get(home.hass).async_update_entity(battery.entity_id("number:manual_power"), new_entity_id="number.mine")
    await home.run_for(3)

    assert battery["number:manual_power"] == -4000


async def test_antwatts_own_device_cannot_be_picked(home):
    await home.begin(DAY + "12:00", prices())

    assert (await form_after_picking(home, "fixed", device_id=home.device_id("Home")))["errors"] == {
        "device_id": "unknown_device"
    }


async def test_what_could_be_managed_is_named_after_set_up_and_added_by_ticking(home):
    await home.begin(DAY + "12:00", prices())
    things = [catalogue.goe(), catalogue.renault(), catalogue.zendure(), catalogue.smartthings(), plug()]
    names = [dr.async_get(home.hass).async_get((await each.install(home.hass)).device_id).name for each in things]
    flows, handler = home.hass.config_entries.subentries, (home.entry.entry_id, "found")

    new_home = {"name": "Annex", "entity_id": PRICE_SENSOR, "next_step_id": "price_entity"}
    told = (await fill_in(home.hass.config_entries.flow, DOMAIN, new_home))["description_placeholders"]["found"]
    assert [name for name in names if name not in told] == []

    step = await flows.async_init(handler, context={"source": "user"})
    options = next(iter(step["data_schema"].schema.values())).config["options"]
    assert (options[0]["label"], len(options)) == (f"{names[0]} + {names[1]}: Car", 3)
    assert names[4] in step["description_placeholders"]["plugs"]
    step = await flows.async_configure(step["flow_id"], {"devices": [each["value"] for each in options]})
    await home.settle()
    assert "Battery size: 60 kWh" in step["description_placeholders"]["report"]
    assert [each.subentry_type for each in home.entry.subentries.values()] == ["car", "battery", "shiftable"]
    assert home.state(names[1], "status").attributes["level"] == 40

    step = await flows.async_init(handler, context={"source": "user"})
    assert (step["type"], step["reason"]) == (FlowResultType.ABORT, "nothing_added")
