"""Antwatt yields to people, checks its commands, and hands devices back."""

import logging
from unittest.mock import patch

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
import pytest

from tests.home import CHEAP, DEAR, PRICE_SENSOR, QUARTER, at, prices
from tests.house.mains import Mains, set_meters

PUMP = {"power_kw": 1.1, "run_time": {"hours": 1}, "earliest": "09:00:00", "deadline": "15:00:00"}
WASH = {"power_kw": 1.5, "run_time": {"hours": 2}}


async def control_off(home):
    await home.switch("Home", "control", False)


async def automatic_off(home):
    for name in ("pump", "washer"):
        await home.switch(name, "automatic", False)


async def remove_devices(home):
    for name in ("pump", "washer"):
        await home.remove(name)


async def disable_home(home):
    await home.hass.config_entries.async_set_disabled_by(home.entry.entry_id, ConfigEntryDisabler.USER)


async def delete_home(home):
    await home.hass.config_entries.async_remove(home.entry.entry_id)


@pytest.mark.parametrize("let_go", [control_off, automatic_off, remove_devices, disable_home, delete_home])
async def test_devices_are_handed_back_once_and_then_left_alone(home, let_go):
    await home.begin("2027-01-12 10:00", prices(10, 13, 14))
    pump = await home.add("elastic", "pump", **PUMP)
    washer = await home.add("shiftable", "washer", on=True, **WASH)
    await home.press("washer", "request")
    await home.run_for(10)

    await let_go(home)
    await home.run_for(5)
    pump.press(True)
    washer.press(False)
    await home.run_until("2027-01-12 16:00")

    assert pump.commands == [("10:00", "on"), ("10:10", "off")]
    assert washer.commands == [("10:00", "off"), ("10:10", "on")]


@pytest.mark.parametrize("let_go", [control_off, remove_devices, delete_home])
async def test_handing_back_cuts_no_programme_and_touches_nothing_that_antwatt_left_alone(home, let_go):
    await home.begin("2027-01-12 10:00", prices(13))
    pump = await home.add("elastic", "pump", **PUMP, when_released="on")
    washer = await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "run_now")

    await let_go(home)
    await home.run_for(5)

    assert (pump.commands, washer.commands) == ([], [("10:00", "on")])


@pytest.mark.parametrize(
    ("found", "released", "left"), [(True, "as_found", True), (True, "off", False), (False, "on", True)]
)
async def test_an_elastic_load_is_left_in_the_chosen_state(home, found, released, left):
    await home.begin("2027-01-12 09:30", prices(10))
    pump = await home.add("elastic", "pump", on=found, **PUMP, when_released=released)
    await home.run_until("2027-01-12 11:30")
    await home.reload()
    await control_off(home)

    assert pump.is_on is left


async def test_a_removed_device_is_handed_back_when_it_can_be_reached_again(home):
    await home.begin("2027-01-12 10:00", prices(13))
    pump = await home.add("elastic", "pump", on=True, **PUMP)
    pump.set_reachable(False)
    await home.remove("pump")
    await home.run_for(30)
    pump.set_reachable(True)
    await home.run_for(1)

    assert pump.is_on


async def test_a_replaced_plug_is_handed_back_and_the_new_one_is_used(home):
    await home.begin("2027-01-12 10:00", prices(10))
    old, new = await home.add("elastic", "pump", **PUMP), await home.plug_in("new")
    await home.change("pump", entity_id=new.entity_id)

    assert (old.is_on, new.is_on) == (False, True)


async def test_while_observing_planned_time_counts_as_run(home):
    await home.begin("2027-01-12 08:00", prices(10))
    await control_off(home)
    pump = await home.add("elastic", "pump", **PUMP)
    washer = await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 1})
    await home.press("washer", "request")

    for until, state in [("09:59", "off"), ("10:00", "on"), ("10:59", "on"), ("11:00", "off"), ("14:30", "off")]:
        await home.run_until(f"2027-01-12 {until}")
        assert {home.state(name, "planned_on").state for name in ("pump", "washer")} == {state}
    assert pump.commands == washer.commands == []


async def test_a_machine_that_had_power_while_observing_is_not_cut_on_taking_over(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    await control_off(home)
    washer = await home.add("shiftable", "washer", on=True, **WASH)
    await home.press("washer", "request")
    await home.run_for(20)
    await home.switch("Home", "control", True)
    await home.run_for(20)

    assert washer.commands == []


async def test_a_reload_or_restart_sends_nothing(home):
    await home.begin("2027-01-12 10:00", prices(10, 13, 14))
    pump = await home.add("elastic", "pump", **PUMP)
    washer = await home.add("shiftable", "washer", on=True, **WASH)
    await home.press("washer", "request")
    await home.run_for(10)
    await home.reload()
    await home.restart(5, [pump, washer])
    await home.change("pump", power_kw=1.2)
    await home.run_until("2027-01-12 14:00")

    assert pump.commands == [("10:00", "on"), ("11:00", "off")]
    assert washer.commands == [("10:00", "off"), ("13:00", "on")]


async def test_a_change_by_hand_outranks_the_plan_for_an_hour_and_is_planned_around(home):
    await home.begin("2027-01-12 09:30", prices(10, 13), grid_limit_kw=2)
    heater = await home.add("elastic", "heater", **PUMP | {"earliest": "13:00:00"})
    pump = await home.add("elastic", "pump", **PUMP | {"deadline": "12:00:00"})
    heater.press(True)
    await home.run_for(1)

    status = home.state("heater", "status")
    assert (status.state, status.attributes["manual_until"]) == ("manual", at("2027-01-12 10:30"))
    await home.run_until("2027-01-12 12:00")
    assert heater.commands == [("10:30", "off")]
    assert pump.runs[0][0] == at("2027-01-12 10:30")


async def test_a_late_echo_is_not_taken_for_a_person(home):
    await home.begin("2027-01-12 09:50", prices(10))
    pump = await home.add("elastic", "pump", **PUMP)
    pump.delay = 150
    await home.run_until("2027-01-12 10:01")
    await home.reload()
    await home.run_until("2027-01-12 10:10")

    assert (home.status("pump"), pump.commands) == ("running", [("10:00", "on")])


async def test_a_command_without_effect_is_retried_and_then_raises_a_repair(home):
    await home.begin("2027-01-12 09:50", prices(10, 11))
    pump = await home.add("elastic", "pump", **PUMP)
    pump.deaf = True
    await home.run_until("2027-01-12 10:20")
    assert pump.commands == [("10:00", "on"), ("10:03", "on"), ("10:06", "on")]
    assert home.repairs() == ["not_obeying"]

    pump.deaf = False
    await home.run_until("2027-01-12 12:00")
    assert (pump.clock_runs, home.repairs()) == (["10:36-11:36"], [])


async def test_an_unreachable_device_earns_no_credit_and_takes_no_room(home, caplog):
    await home.begin("2027-01-12 09:00", prices(10, 12), grid_limit_kw=2)
    lost = await home.add("elastic", "lost", **PUMP | {"power_kw": 1.9})
    lost.set_reachable(False)
    other = await home.add("elastic", "other", **PUMP | {"deadline": "12:00:00"})
    await home.run_until("2027-01-12 11:30")
    assert home.status("lost") == "unreachable"
    lost.set_reachable(True)
    await home.run_until("2027-01-12 15:00")

    assert (other.clock_runs, lost.clock_runs) == (["10:00-11:00"], ["12:00-13:00"])


async def test_a_renamed_entity_is_followed_with_its_progress(home):
    await home.begin("2027-01-12 10:00", prices(10))
    pump = await home.add("elastic", "pump", **PUMP)
    await home.run_for(20)
    er.async_get(home.hass).async_update_entity(pump.entity_id, new_entity_id="switch.pool")
    await home.run_until("2027-01-12 12:00")

    assert home.subentry("pump").data["entity_id"] == "switch.pool"
    assert pump.commands == [("10:00", "on"), ("11:00", "off")]


async def test_any_on_off_entity_can_be_switched(home):
    await home.begin("2027-01-12 10:00", prices(10))
    assert await async_setup_component(home.hass, "input_boolean", {"input_boolean": {"pump": {}}})
    await home.add_entity("elastic", "pump", "input_boolean.pump", **PUMP)

    assert home.hass.states.get("input_boolean.pump").state == "on"


async def test_without_a_plan_devices_are_handed_back_and_later_taken_over_again(home):
    await home.begin("2027-01-12 09:00", prices(13, 14))
    home.expects_errors = True
    pump = await home.add("elastic", "pump", on=True, **PUMP | {"run_time": {"hours": 2}})
    washer = await home.add("shiftable", "washer", on=True, **WASH)
    await home.press("washer", "request")

    with patch("custom_components.antwatt.control.search.solve", side_effect=MemoryError):
        await home.run_until("2027-01-12 09:20")
        assert (pump.is_on, washer.is_on) == (False, False)
        await home.run_until("2027-01-12 09:30")
        assert (pump.is_on, washer.is_on, home.repairs()) == (True, True, ["no_plan"])
    await home.run_for(2)

    assert (pump.is_on, washer.is_on, home.repairs()) == (False, True, [])


async def test_replan_fails_when_planning_does(home):
    await home.begin("2027-01-12 09:00", prices(13))
    home.expects_errors = True
    entry = {"config_entry_id": home.entry.entry_id}

    with (
        patch("custom_components.antwatt.control.search.solve", side_effect=MemoryError),
        pytest.raises(HomeAssistantError, match="Home could not be planned"),
    ):
        await home.call("antwatt", "replan", **entry)
    await home.call("antwatt", "replan", **entry)


async def test_a_need_that_the_planner_refuses_costs_only_its_own_device(home):
    await home.begin("2027-01-13 01:01", prices(2))
    amps = {"amps": {"min": 6, "max": 16, "initial": 16, "unit_of_measurement": "A"}}
    assert await async_setup_component(home.hass, "input_number", {"input_number": amps})
    pump = await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1})
    rules = {"energy_kwh": 100, "min_on": {"hours": 6}, "extra_below_price": 0.05, "weekdays": ["fri"]}
    charger = await home.add("car", "car", power_kw=11, current_entity="input_number.amps", phases=3, **rules)
    await home.run_until("2027-01-13 03:16", QUARTER)

    shown = home.state("car", "status").attributes
    assert (shown["reason_code"], shown["at_risk"], home.repairs()) == ("cannot_plan", True, ["cannot_plan"])
    assert (pump.clock_runs[0][:5], charger.is_on) == ("02:01", True)

    await home.change("car", min_on={"minutes": 15})
    assert (home.state("car", "status").attributes["at_risk"], home.repairs()) == (False, [])


async def test_the_debug_log_follows_a_decision_from_the_reading_to_the_command(home, caplog):
    await home.begin("2027-01-12 10:00", prices(10, 11), grid_limit_kw=3)
    mains = await Mains(home).connect()
    caplog.set_level(logging.DEBUG, "custom_components.antwatt")
    await mains.add("elastic", "pump", 1.1, run_time={"hours": 1})
    await mains.show(base_kw=2.5)

    story = iter(record.getMessage() for record in caplog.records)
    for part in (
        "pump: needs",
        "pump: is planned to draw",
        "pump: sends on to switch.pump_plug. Runs until 11:00",
        "pump: switch.pump_plug went from False to True (ANTWATT)",
        "pump: may draw 0.00 kW, with -0.60 kW free",
        "pump: sends off to switch.pump_plug. Held back",
    ):
        assert any(part in line for line in story), part


@pytest.mark.parametrize("damage", [{"devices": 7}, {"comfort": "much"}, "one device"])
async def test_a_damaged_store_is_set_aside_and_control_is_off_until_the_user_has_looked(home, hass_storage, damage):
    await home.begin("2027-01-12 09:00", prices(10))
    pump = await home.add("elastic", "pump", **PUMP)
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    key = f"antwatt.{home.entry.entry_id}"
    stored = hass_storage[key]["data"]
    if damage == "one device":
        next(iter(stored["devices"].values()))["parts"]["load"]["log"] = {"stints": [{"start": "noon"}]}
    else:
        stored |= damage

    await home.hass.config_entries.async_setup(home.entry.entry_id)
    await home.run_until("2027-01-12 09:30", QUARTER)
    assert (home.state("Home", "control").state, home.repairs()) == ("off", ["store_lost"])
    await home.switch("Home", "control", True)
    await home.run_until("2027-01-12 12:00", QUARTER)

    assert (pump.clock_runs, home.repairs()) == (["10:00-11:00"], [])
    assert hass_storage[f"{key}.damaged"]["data"] == stored


@pytest.mark.parametrize("absurd", ["9999", "1e30", "-1e30"])
async def test_an_absurd_price_is_taken_as_missing(home, absurd):
    await home.begin("2027-01-12 22:00", prices(3, length=24))
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1}, deadline="06:00:00", earliest="01:00:00")
    await home.run_until("2027-01-13 00:15", QUARTER)
    home.hass.states.async_set(PRICE_SENSOR, absurd, {"unit_of_measurement": "EUR/kWh"})
    await home.reload()
    home.publish("2027-01-13", [DEAR, float(absurd), DEAR, CHEAP, DEAR, DEAR])
    await home.tick(QUARTER)

    assert max(abs(slot["price"]) for slot in (await home.plan())["slots"]) < 1
    assert await home.planned("pump", until="2027-01-14") == ["03:00-04:00"]


async def test_of_two_sunny_hours_the_one_that_is_cheaper_under_a_cloud_wins(home):
    await home.begin("2027-06-12 06:00", prices(14))
    hours = {f"2027-06-12T{hour:02}:00:00+02:00": 3000 * (10 <= hour < 17) for hour in range(24)}
    home.hass.states.async_set("sensor.sun", "21", {"wh_period": hours, "unit_of_measurement": "kWh"})
    await set_meters(home, forecast_entities=["sensor.sun"])
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1})

    assert await home.planned("pump", until="2027-06-13") == ["14:00-15:00"]
