"""A battery's mode is believed when its power or its level shows it."""

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError
import pytest

from tests.devices.test_battery import CHEAP_NIGHT, COMMANDS, FIVE, begin
from tests.home import prices
from tests.house.mains import BATTERY_POWER, LEVEL, MODE, SET_POWER, Mains

SLOWLY = {"mode_entity": MODE, "power_kw": 2}
LONG_NIGHT = prices(*range(1, 6))


async def choose(home, option, user_id=None):
    """Change the mode without a command of Antwatt's."""
    entity = home.hass.data["entity_components"]["input_select"].get_entity(MODE)
    entity.async_set_context(Context(user_id=user_id))
    await entity.async_select_option(option)
    await home.settle()


def mode(home):
    return home.hass.states.get(MODE).state


async def test_a_battery_that_shows_charge_and_stays_empty_is_told_again_and_then_reported(home):
    mains = await begin(home, "2027-01-12 01:55", CHEAP_NIGHT, 14, **COMMANDS)
    mains.battery.power_kw = lambda _: 0.0
    await mains.run_until("2027-01-12 02:45", FIVE)

    assert [line for line in mains.modes if "charge" in line] == ["02:00 charge", "02:10 charge"]
    assert (home.repairs(), mode(home) != "charge", await home.planned("battery")) == (["no_effect"], True, [])
    await home.reload()
    assert (home.repairs(), home.state("battery", "status").attributes["at_risk"]) == (["no_effect"], True)


async def test_a_mode_that_times_out_is_no_person_and_is_renewed_before_the_next_time(home):
    mains = await begin(home, "2027-01-12 00:55", LONG_NIGHT, 14, **SLOWLY)
    mains.battery.power_kw = lambda _: -2.0 * (mode(home) == "charge")
    await mains.run_until("2027-01-12 02:00", FIVE)
    await choose(home, "self_use")
    assert (mode(home), home.status("battery")) == ("charge", "running")

    await mains.run_until("2027-01-12 03:00", FIVE)
    assert mains.modes == ["01:00 charge", "02:00 charge", "02:55 charge"]


async def test_a_time_out_to_the_minute_is_known_for_one_even_after_a_change_by_hand(home):
    mains = await begin(home, "2027-01-12 00:55", LONG_NIGHT, 14, manual_time={"minutes": 15}, **SLOWLY)
    mains.battery.power_kw = lambda _: -2.0 * (mode(home) == "charge")
    for until in ("01:45", "02:15"):
        await mains.run_until(f"2027-01-12 {until}", FIVE)
        await choose(home, "self_use")

    assert (mode(home), home.status("battery")) == ("charge", "running")


@pytest.mark.parametrize(("until", "user_id"), [("01:45", None), ("02:00", "someone")])
async def test_a_person_who_ends_a_charge_is_no_time_out(home, until, user_id):
    mains = await begin(home, "2027-01-12 00:55", LONG_NIGHT, 14, **SLOWLY)
    mains.battery.power_kw = lambda _: -2.0 * (mode(home) == "charge")
    await mains.run_until(f"2027-01-12 {until}", FIVE)
    await choose(home, "self_use", user_id)

    assert (mode(home), home.status("battery")) == ("self_use", "manual")


async def test_a_frozen_level_does_not_export_the_reserve(home):
    peak = [0.9 if hour % 24 == 17 else 0.1 for hour in range(72)]
    rules = {"may_export": True, "reserve_percent": 30, "power_sensor": BATTERY_POWER, "export_option": "discharge"}
    mains = await begin(home, "2027-01-12 16:55", peak, 90, base_kw=0.2, export_price=0.8, **COMMANDS, **rules)
    home.hass.states.async_set("sensor.stuck", "90", {"unit_of_measurement": "%"})
    await home.change("battery", entity_id="sensor.stuck")
    await mains.run_until("2027-01-12 19:00", FIVE)

    assert any("discharge" in line for line in mains.modes)
    assert (mains.battery.level > 0.3, mode(home), home.repairs()) == (True, "self_use", ["reading_frozen"])


async def test_the_reserve_holds_where_no_meter_shows_what_the_battery_covers(home):
    await home.begin("2027-01-12 17:00", prices())
    mains = Mains(home, 0.5)
    await mains.install_battery(32)
    await mains.connect()
    await home.add_entity(
        "battery", "battery", LEVEL, capacity_kwh=10, power_kw=5, reserve_percent=30, mode_entity=MODE
    )
    await mains.run_until("2027-01-12 21:00", FIVE)

    assert mains.battery.level >= 0.27


async def test_a_power_control_that_is_unavailable_outside_a_forced_mode_stops_no_charge(home):
    mains = await begin(home, "2027-01-12 01:55", CHEAP_NIGHT, 14, **COMMANDS)
    home.hass.states.async_set("number.forced_power", "unavailable")
    await home.change("battery", power_entity="number.forced_power")
    await mains.run_until("2027-01-12 02:30", FIVE)

    assert (mode(home), home.hass.states.get(SET_POWER).state) == ("charge", "5000.0")


async def test_a_battery_that_was_once_held_by_hand_is_handed_back_in_self_use(home):
    mains = await begin(home, "2027-01-12 12:00", prices(12, 13, 14), 100, **COMMANDS)
    await choose(home, "self_use", "someone")
    await choose(home, "hold", "someone")
    await mains.run_until("2027-01-12 13:30", FIVE)
    assert mode(home) == "hold"
    await home.switch("Home", "control", False)

    assert mode(home) == "self_use"


@pytest.mark.parametrize(("failures", "left", "repairs"), [(1, "self_use", []), (9, "charge", ["set_by_hand"])])
@pytest.mark.parametrize("way", ["remove", "disable", "delete"])
async def test_handing_back_is_tried_until_it_works_or_a_repair_says_what_to_set(home, way, failures, left, repairs):
    await begin(home, "2027-01-12 02:00", CHEAP_NIGHT, 14, mode_entity=MODE)
    calls, entries = [], home.hass.config_entries

    async def select(call):
        calls.append(call)
        if len(calls) <= failures:
            raise HomeAssistantError("No answer")
        await home.hass.data["entity_components"]["input_select"].get_entity(MODE).async_select_option("self_use")

    home.hass.services.async_register("input_select", "select_option", select)
    if way == "remove":
        await home.remove("battery")
    elif way == "disable":
        await entries.async_set_disabled_by(home.entry.entry_id, ConfigEntryDisabler.USER)
    else:
        await entries.async_remove(home.entry.entry_id)
    await home.run_for(15)
    assert (mode(home), home.repairs()) == (left, repairs)

    await choose(home, "self_use")
    await home.run_for(2)
    assert home.repairs() == []


async def test_a_charge_gives_way_to_the_limit_although_its_own_meter_is_stuck_at_zero(home):
    meter = {"power_sensor": await home.meter("stuck", 0), "charging_is_positive": True}
    mains = await begin(home, "2027-01-12 00:55", LONG_NIGHT, 14, limit_kw=6, **SLOWLY | meter)
    await mains.run_until("2027-01-12 01:05")
    assert mode(home) == "charge"

    await mains.show(base_kw=5.5)
    assert mode(home) != "charge"
