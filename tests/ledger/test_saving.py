"""The saving is what the same energy would have cost unscheduled, less what it did cost."""

from datetime import timedelta
from random import Random

from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.util import dt as dt_util
import pytest
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
    do_adhoc_statistics,
)

from tests.home import CHEAP, DEAR, MINUTE, QUARTER, at, prices
from tests.house.mains import BATTERY_POWER, LEVEL, MODE, SET_POWER, Mains

WASH = {"power_kw": 2, "run_time": {"hours": 1}}
PUMP = {"power_kw": 1, "run_time": {"hours": 2}, "earliest": "09:00:00", "deadline": "15:00:00"}


def saving(home, name="Home", key="saving"):
    return float(home.state(name, key).state)


async def test_each_device_has_its_saving_and_they_add_up_across_a_restart(home):
    await home.begin("2027-01-12 09:00", prices(12, 13))
    await home.add("shiftable", "washer", **WASH)
    await home.add("elastic", "pump", **PUMP)
    await home.add("car", "car", power_kw=7, energy_kwh=7)
    await home.press("washer", "request")
    await home.run_until("2027-01-12 11:00", QUARTER)
    assert saving(home) == 0
    await home.run_until("2027-01-12 12:30", QUARTER)
    await home.restart(0)
    await home.run_until("2027-01-12 15:00", QUARTER)

    gap = DEAR - CHEAP
    assert [saving(home, name) for name in ("washer", "pump", "car")] == pytest.approx([2 * gap, 2 * gap, 7 * gap])
    assert saving(home) == pytest.approx(11 * gap)
    assert saving(home, key="possible_saving") == 0


async def test_a_flat_tariff_saves_nothing_however_a_wash_is_moved_or_metered(home):
    await home.begin("2027-01-12 09:00", [0.25] * 72, grid_limit_kw=2.5)
    await home.add("shiftable", "washer", **WASH, power_sensor=await home.meter("washer", 0))
    await home.add("elastic", "heater", power_kw=2, run_time={"hours": 3}, earliest="09:00:00", deadline="12:00:00")
    await home.press("washer", "request")
    assert await home.planned("washer") == ["12:00-13:00"]
    await home.run_until("2027-01-12 12:00", QUARTER)
    chance = Random(1)
    for _ in range(80):
        await home.meter("washer", chance.randrange(2300))
        await home.tick()
        assert home.state("Home", "saving").state == "0.0"


async def test_measured_energy_counts_where_there_is_a_meter(home):
    await home.begin("2027-01-12 09:00", prices(12, 13))
    await home.add("elastic", "pump", **PUMP, power_sensor=await home.meter("pump", 0))
    await home.run_until("2027-01-12 12:00", QUARTER)
    await home.meter("pump", 600)
    await home.run_until("2027-01-12 14:00", QUARTER)
    await home.meter("pump", 0)

    assert saving(home) == pytest.approx(1.2 * (DEAR - CHEAP))


async def test_waiting_for_prices_that_did_not_come_is_a_loss(home):
    await home.begin("2027-01-12 09:00", prices(12, 13))
    await home.add("elastic", "pump", **PUMP)
    await home.run_until("2027-01-12 11:00", QUARTER)
    home.publish("2027-01-12", [DEAR] * 11 + [0.5] * 61)
    await home.run_until("2027-01-12 15:00", QUARTER)

    assert saving(home) == pytest.approx(2 * (DEAR - 0.5))


async def test_running_beyond_the_need_saves_nothing(home):
    await home.begin("2027-01-12 09:00", prices(11, 12, 13, 14))
    pump = await home.add("elastic", "pump", **PUMP, extra_below_price=0.1)
    await home.run_until("2027-01-12 15:15", QUARTER)

    assert pump.minutes_on() == 240
    assert saving(home) == pytest.approx(2 * (DEAR - CHEAP))


async def test_with_control_off_only_the_possible_saving_grows(home):
    await home.begin("2027-01-12 09:00", prices(12, 13))
    await home.switch("Home", "control", False)
    pump = await home.add("elastic", "pump", **PUMP)
    await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "request")
    await home.run_until("2027-01-12 15:00", QUARTER)

    assert (pump.commands, saving(home)) == ([], 0)
    assert saving(home, key="possible_saving") == pytest.approx(4 * (DEAR - CHEAP))
    assert home.state("pump", "saving").attributes["possible_saving"] == pytest.approx(2 * (DEAR - CHEAP))


async def test_the_total_outlasts_a_removed_device_and_its_pages(home):
    await home.begin("2027-01-12 09:00", prices(12, 13, length=200))
    await home.add("elastic", "pump", **PUMP)
    await home.add("shiftable", "washer", **WASH)
    await home.run_until("2027-01-12 15:00", QUARTER)
    await home.remove("pump")
    await home.restart(5 * 24 * 60)
    await home.tick(QUARTER)

    assert saving(home) == pytest.approx(2 * (DEAR - CHEAP))


async def test_the_statistics_add_up_to_the_total(recorded_home):
    home = recorded_home
    await home.begin("2027-01-12 11:00", prices(12, 13))
    await home.add("elastic", "pump", **PUMP | {"run_time": {"hours": 1}})
    while dt_util.utcnow() < at("2027-01-12 13:30"):
        await home.tick(QUARTER)
        await async_wait_recording_done(home.hass)
        do_adhoc_statistics(home.hass, start=dt_util.utcnow() - timedelta(minutes=5))
    await async_wait_recording_done(home.hass)

    sensor = home.entity_id("Home", "saving")
    rows = statistics_during_period(home.hass, at("2027-01-12"), None, {sensor}, "5minute", None, {"change"})[sensor]
    assert sum(row["change"] for row in rows) == pytest.approx(saving(home)) == pytest.approx(DEAR - CHEAP)


async def test_a_kwh_that_moves_into_the_suns_surplus_saves_its_import_price(home):
    await home.begin("2027-01-12 09:00", [0.25] * 72)
    mains = await Mains(home).connect("generation_power")
    pump = await mains.add("elastic", "pump", 1, run_time={"hours": 1}, earliest="10:00:00", deadline="15:00:00")
    await home.call("antwatt", "limit_power", config_entry_id=home.entry.entry_id, power_kw=0.5, end="2027-01-12 12:00")
    await mains.run_until("2027-01-12 11:45", QUARTER)
    await mains.run_until("2027-01-12 11:59")
    mains.solar_kw = 3
    await mains.run_until("2027-01-12 13:30")

    assert pump.minutes_on() == 60
    assert saving(home) == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize(("hourly", "saves"), [([0.25] * 72, False), (prices(2, 3), True)])
async def test_a_batterys_saving_is_the_meters_difference_to_self_use(home, hourly, saves):
    await home.begin("2027-01-12 01:45", hourly[:24] + [hourly[0]] * 48)
    mains = Mains(home, base_kw=2)
    await mains.install_battery(0)
    await mains.connect("battery_power")
    commands = {"mode_entity": MODE, "power_entity": SET_POWER, "power_sensor": BATTERY_POWER, "reserve_percent": 0}
    await home.add_entity("battery", "battery", LEVEL, capacity_kwh=10, power_kw=5, **commands)
    await mains.run_until("2027-01-12 10:00", 5 * MINUTE)

    bill = sum((kw - 2) * (step / MINUTE) / 60 * hourly[dt_util.as_local(when).hour] for when, step, kw in mains.log)
    assert (bill < -2) == saves
    assert saving(home, "battery") == pytest.approx(-bill, rel=0.05, abs=0.01)
