"""Power cuts, clocks that are wrong, stores that are lost, and a recorder that hangs."""

from copy import deepcopy
from datetime import timedelta
from unittest.mock import patch

from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers import restore_state
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from tests.devices.test_hot_water import Bathroom
from tests.home import DOMAIN, MINUTE, QUARTER, at, prices
from tests.house.mains import Mains
from tests.trust.driveway import NIGHT, Driveway

WEEK = timedelta(days=7)
PUMP = {"power_kw": 1, "run_time": {"hours": 2}, "earliest": "01:00", "deadline": "07:00"}


async def power_cut(home, storage, minutes):
    """Stop without a last write."""
    on_disk = deepcopy(storage)
    await home.stop()
    storage.update(on_disk)
    await restore_state.async_get(home.hass).async_load()
    home.freezer.tick(minutes * MINUTE)


async def restart_at(home, when):
    await home.stop()
    home.freezer.move_to(when)
    home.publish(str(dt_util.now().date()), NIGHT)
    await home.start()


@pytest.mark.parametrize("minutes", [10, 120])
async def test_a_power_cut_is_not_counted_as_charging(home, hass_storage, minutes):
    car = await Driveway(home).begin(parts=(), energy_kwh=21)
    await car.until("02:00")
    await power_cut(home, hass_storage, minutes)
    await home.start()
    await car.until("07:00")

    # The quarter-hour since the store was last written is charged again.
    assert 21 <= car.kwh <= 21 + 7 / 4


async def test_a_programme_that_a_power_cut_held_up_is_not_switched_off_early(home, hass_storage):
    await home.begin("2027-01-12 10:00", prices())
    washer = await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 2}, switch_off_after=True)
    await home.press("washer", "run_now")
    await home.run_until("2027-01-12 11:00", QUARTER)
    await power_cut(home, hass_storage, 90)
    await home.start()
    await home.run_until("2027-01-12 14:00", QUARTER)

    # The cut may have begun at any time since the store was last written.
    assert washer.clock_runs == ["10:00-13:45"]


async def test_a_relay_that_powers_up_closed_is_not_a_person(home, hass_storage):
    await home.begin("2027-01-12 12:00", NIGHT)
    pump = await home.add("elastic", "pump", **PUMP)
    await power_cut(home, hass_storage, 30)
    pump.press(True)
    await home.start()

    assert (pump.is_on, home.status("pump")) == (False, "waiting")


async def test_another_entity_for_the_current_is_not_a_person(home):
    amps = {
        name: {"min": 6, "max": 32, "initial": value, "unit_of_measurement": "A"}
        for name, value in (("old", 32), ("new", 10))
    }
    assert await async_setup_component(home.hass, "input_number", {"input_number": amps})
    await Driveway(home).begin(current_entity="input_number.old")
    await home.change("car", current_entity="input_number.new")

    assert home.status("car") == "waiting"


@pytest.mark.parametrize("behind", [70 * MINUTE, 400 * WEEK])
async def test_a_boot_with_an_old_time_loses_nothing_and_credits_nothing(home, behind):
    car = await Driveway(home).begin(parts=())
    await home.request("car", energy_kwh=21)
    await car.until("02:00")
    now = dt_util.utcnow()
    await home.stop()
    home.freezer.move_to(now - behind)
    await home.start()
    home.freezer.move_to(now)
    await car.until("07:00")

    assert car.kwh == pytest.approx(21, abs=0.6)


async def test_a_clock_that_was_a_week_ahead_leaves_no_load_on_and_moves_no_departure(home):
    car = await Driveway(home).begin()
    pump = await home.add("elastic", "pump", min_on={"minutes": 30}, **PUMP)
    await restart_at(home, at("2027-01-12 01:30") + WEEK)
    assert pump.is_on
    await restart_at(home, at("2027-01-12 00:05"))
    await car.until("07:00")

    assert (car.percent, pump.is_on) == (pytest.approx(80, abs=1), False)


async def test_a_clock_that_is_put_back_while_the_home_runs_stops_nothing(home):
    await home.begin("2027-01-19 00:00", NIGHT)
    pump = await home.add("elastic", "pump", **PUMP)
    loop_time = home.hass.loop.time
    with patch.object(home.hass.loop, "time", lambda: loop_time() + WEEK.total_seconds()):
        home.freezer.move_to(at("2027-01-12 00:00"))
        home.publish("2027-01-12", NIGHT)
        pump.set_reachable(False)
        await home.settle()
        pump.set_reachable(True)
        while dt_util.utcnow() < at("2027-01-12 04:00"):
            home.freezer.tick(5 * MINUTE)
            await home.hass.async_add_executor_job(lambda: None)
            async_fire_time_changed(home.hass)
            await home.settle()
        await home.stop()

    assert pump.minutes_on() == 120


async def test_a_change_of_zone_moves_the_departure_and_a_request_that_follows_it(home):
    await Driveway(home).begin(hourly_prices=prices(2, 6))
    await home.request("car", energy_kwh=14)
    await home.hass.config.async_update(time_zone="Europe/Moscow")
    await home.settle()

    assert home.state("car", "status").attributes["departure"] == at("2027-01-12 07:00")


async def test_a_lost_store_leaves_control_off_and_names_what_may_be_moved(home, hass_storage):
    room = await Bathroom(home, water_c=54).begin("heater", "18:00")
    await home.stop()
    del hass_storage[f"{DOMAIN}.{home.entry.entry_id}"]
    await home.start()
    await home.reload()

    (repair,) = (each for each in ir.async_get(home.hass).issues.values() if each.domain == DOMAIN)
    assert (home.state("Home", "control").state, room.tank.target_c) == ("off", 45)
    assert (repair.translation_key, repair.translation_placeholders["devices"][:4]) == ("store_lost", "Tank")


def damaged(node):
    """Yield copies, each with one value replaced by a word."""
    if not isinstance(node, dict | list):
        yield "damaged"
        return
    for key in node if isinstance(node, dict) else range(min(len(node), 1)):
        for value in damaged(node[key]):
            copy = deepcopy(node)
            copy[key] = value
            yield copy


async def test_whichever_value_is_damaged_the_setpoint_comes_back_or_the_tank_is_named(home, hass_storage):
    room = await Bathroom(home, water_c=54).begin("heater", "18:00")
    await home.stop()
    store = hass_storage[key := f"{DOMAIN}.{home.entry.entry_id}"]
    for data in list(damaged(store["data"] | {"control": False})):
        hass_storage[key], room.tank.target_c = store | {"data": data}, 45
        room.report()
        await home.start()
        named = any("Tank" in str(each.translation_placeholders) for each in ir.async_get(home.hass).issues.values())
        assert (room.tank.target_c == 55 or named, home.state("Home", "control").state) == (True, "off"), data
        await home.switch("Home", "control", True)
        await home.stop()


async def test_a_device_of_an_unknown_kind_does_not_stop_the_others(home):
    await home.begin("2027-01-12 01:00", NIGHT)
    sauna = ConfigSubentry(data={"entity_id": "switch.sauna"}, subentry_type="sauna", title="Sauna", unique_id=None)
    home.hass.config_entries.async_add_subentry(home.entry, sauna)
    await home.settle()
    pump = await home.add("elastic", "pump", **PUMP)

    assert (pump.is_on, home.repairs()) == (True, ["unknown_kind"])


async def test_a_recorder_that_hangs_stops_nothing(recorded_home, recorder_mock):
    home = recorded_home
    await home.begin("2027-01-12 01:00", prices(1, 2))
    await Mains(home).connect()
    pump = await home.add("elastic", "pump", **PUMP)

    with patch.object(recorder_mock, "async_add_executor_job", lambda *_: home.hass.loop.create_future()):
        while dt_util.utcnow() < at("2027-01-12 03:30"):
            home.freezer.tick(5 * MINUTE)
            async_fire_time_changed(home.hass)
            await home.hass.async_block_till_done()
            if dt_util.now().minute:  # On the hour, the plan waits for the recorder until the clock has moved on.
                await home.plan()
        await home.hass.config_entries.async_unload(home.entry.entry_id)

    assert 120 <= pump.minutes_on() <= 125
