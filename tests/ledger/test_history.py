"""`antwatt.get_history` and the calendar tell what happened."""

from datetime import date, timedelta
from functools import partial
import json

from homeassistant.exceptions import ServiceValidationError
import pytest

from tests.home import CHEAP, DEAR, DOMAIN, MINUTE, QUARTER, clock, prices
from tests.house.mains import BATTERY_POWER, LEVEL, MODE, SET_POWER, Mains, set_tariff
from tests.ledger.test_saving import PUMP, WASH, saving

HOUR = 4 * QUARTER


async def history(home, start="2027-01-12 00:00", end="2030-01-01 00:00"):
    data = {"config_entry_id": home.entry.entry_id, "start": start, "end": end}
    found = await home.hass.services.async_call(DOMAIN, "get_history", data, blocking=True, return_response=True)
    return found | {"devices": {device["name"]: device for device in found["devices"]}}


def runs(found, name):
    own = found["devices"][name]["runs"]
    return [(f"{clock(run['start'])}-{clock(run['end'])}", run["energy_kwh"], run["cost"]) for run in own]


async def events(home):
    entity_id = home.entity_id("Home", "schedule")
    data = {"entity_id": entity_id, "start_date_time": "2027-01-12 00:00", "end_date_time": "2027-01-13 00:00"}
    found = await home.hass.services.async_call("calendar", "get_events", data, blocking=True, return_response=True)
    return [(each["summary"], clock(each["start"]), clock(each["end"])) for each in found[entity_id]["events"]]


async def test_the_history_is_what_the_meter_and_the_saving_sensor_showed_across_a_restart(home):
    await home.begin("2027-01-12 11:00", prices(12, 13))
    mains = await Mains(home, base_kw=0.4).connect()
    await mains.add("elastic", "pump", 1, run_time={"hours": 2}, earliest="11:00:00", deadline="15:00:00")
    await mains.run_until("2027-01-12 12:30", QUARTER / 3)
    await home.restart(0)
    await mains.run_until("2027-01-12 14:30", QUARTER / 3)

    found = await history(home)

    bill = 0.4 * (1.5 * DEAR + 2 * CHEAP) + 2 * CHEAP
    assert [slot["grid_kw"] for slot in found["slots"]] == pytest.approx([0.4] * 4 + [1.4] * 8 + [0.4] * 2, abs=0.01)
    assert found["slots"][0].keys() == (await home.plan())["slots"][0].keys()
    assert found["cost"] == pytest.approx(bill, abs=0.001)
    assert found["saving"] == found["devices"]["pump"]["saving"] == saving(home) == pytest.approx(DEAR - CHEAP)
    assert runs(found, "pump") == [("12:00-14:00", 2, 0.1)]
    assert found["devices"]["pump"]["runs"][0]["reason"] == "Ran for 0.05 EUR/kWh, against an average of 0.21 EUR/kWh"
    assert found["devices"]["pump"]["device_id"] == home.device_id("pump")
    noon = await history(home, "2027-01-12 12:00", "2027-01-12 13:00")
    assert (len(noon["slots"]), noon["cost"]) == (4, pytest.approx(1.4 * CHEAP, abs=0.005))


async def test_a_night_is_one_run_and_saves_on_the_day_on_which_it_ran(home, hass_storage):
    await home.begin("2027-01-12 22:00", [DEAR] * 23 + [CHEAP] * 2 + [DEAR] * 47)
    await home.add("shiftable", "washer", power_kw=1, run_time={"hours": 2})
    await home.request("washer")
    await home.run_until("2027-01-13 02:00", QUARTER)
    await home.restart(0)
    await home.remove("washer")

    days = [await history(home, f"2027-01-{day} 00:00", f"2027-01-{day + 1} 00:00") for day in (12, 13)]

    assert [runs(day, "washer") for day in days] == [[("23:00-01:00", 2, 0.1)]] * 2
    assert [(day["cost"], day["saving"]) for day in days] == [(CHEAP, pytest.approx(DEAR - CHEAP)), (CHEAP, 0)]
    assert days[0]["devices"]["washer"]["device_id"] is None
    await home.hass.config_entries.async_remove(home.entry.entry_id)
    assert [key for key in hass_storage if key.startswith(DOMAIN)] == []


async def test_a_run_says_who_started_it_and_one_that_was_only_planned_is_not_told(home):
    await home.begin("2027-01-12 09:00", prices(12, 13))
    pump = await home.add("elastic", "pump", **PUMP, manual_time={"minutes": 15})
    await home.add("shiftable", "washer", **WASH)
    await home.add("shiftable", "dryer", **WASH)
    await home.switch("dryer", "automatic", False)
    for name in ("washer", "dryer"):
        await home.request(name)
    await home.run_until("2027-01-12 09:30", QUARTER)
    await home.press("washer", "run_now")
    pump.press(True)
    await home.run_until("2027-01-12 14:30", QUARTER)

    devices = (await history(home))["devices"]

    codes = {name: [run["reason_code"] for run in device["runs"]] for name, device in devices.items()}
    assert codes == {"pump": ["ran_unplanned", "ran"], "washer": ["ran_on_request"], "dryer": []}


async def test_nothing_is_told_of_the_time_that_home_assistant_was_down(home):
    await home.begin("2027-01-12 12:00", prices(12, 13))
    await home.add("elastic", "pump", **PUMP | {"run_time": {"hours": 3}})
    await home.run_until("2027-01-12 12:30", QUARTER)
    await home.restart(60)
    await home.run_until("2027-01-12 14:00", QUARTER)

    found = await history(home)

    assert [clock(slot["start"]) for slot in found["slots"] if slot["grid_kw"]] == ["12:00", "12:15", "13:30", "13:45"]
    assert runs(found, "pump") == [("12:00-12:30", 0.5, 0.025), ("13:30-14:00", 0.5, 0.025)]


async def test_the_calendar_keeps_past_runs_and_lists_one_that_is_under_way_once(home):
    await home.begin("2027-01-12 11:45", prices(12, 13))
    await home.add("elastic", "pump", **PUMP)
    for now in ("11:45", "13:00", "14:30"):
        await home.run_until(f"2027-01-12 {now}", QUARTER)
        assert await events(home) == [("pump", "12:00", "14:00")], now


async def test_old_days_keep_their_totals_and_the_store_stops_growing(home, hass_storage):
    await home.begin("2027-01-12 11:45", prices(12, 13))
    await home.add("elastic", "pump", **PUMP)
    await home.run_until("2027-01-12 14:00", QUARTER)
    await home.restart(12 * 60)
    await home.stop()
    archive = hass_storage[f"{DOMAIN}.{home.entry.entry_id}.history"]["data"]
    day, dates = archive["detailed"]["2027-01-12"], [str(date(2027, 1, 12) - timedelta(n)) for n in range(800)]
    archive["detailed"] = {each: day.replace("2027-01-12", each) for each in dates} | {"2026-12-24": "{broken"}
    home.freezer.tick(24 * HOUR)
    await home.start()

    old, recent = [await history(home, f"{day} 00:00", f"{day} 23:59") for day in ("2026-11-01", "2026-12-20")]

    assert (len(old["slots"]), runs(old, "pump")) == (1, [])
    assert (len(recent["slots"]), runs(recent, "pump")) == (10, [("12:00-14:00", 2, 0.1)])
    assert (old["cost"], old["saving"]) == (recent["cost"], recent["saving"]) == (0.1, pytest.approx(0.0875))
    stored = hass_storage[f"{DOMAIN}.{home.entry.entry_id}.history"]["data"]
    assert (len(stored["detailed"]), len(stored["condensed"])) == (35, 696)
    assert len(json.dumps(stored)) < 500_000


async def test_any_period_is_answered_but_one_that_ends_before_it_starts(home):
    await home.begin("2027-01-12 11:00", prices())
    await home.tick(QUARTER)

    assert len((await history(home, "0001-01-01 00:00", "9999-12-31 23:59"))["slots"]) == 1
    assert (await history(home, "2028-01-01 00:00"))["slots"] == []
    with pytest.raises(ServiceValidationError, match="must be after its start"):
        await history(home, "2027-01-12 11:00", "2027-01-12 10:00")


async def test_a_peak_that_was_avoided_is_saved_and_the_one_that_came_is_a_cost(home):
    await home.begin("2027-01-12 09:00", [0.25] * 72)
    await set_tariff(home, demand={"price": 10, "minutes": 60})
    mains = await Mains(home, base_kw=0.5).connect()
    for name in ("one", "two"):
        draw = partial(lambda name: 2 * (home.status(name) == "running"), name)
        await mains.add("shiftable", name, 2, draw, run_time={"hours": 1})
    await home.call(DOMAIN, "request", device_id=[home.device_id(name) for name in ("one", "two")])
    await mains.run_until("2027-01-12 15:15", QUARTER / 3)

    found = await history(home)

    peak_kw = float(home.state("Home", "billing_peak").state)
    assert peak_kw <= 2.5
    assert found["demand_cost"] == pytest.approx(10 * peak_kw)
    assert found["cost"] == pytest.approx(
        10 * peak_kw + 0.25 * mains.imported_kwh("2027-01-12", "2027-01-13"), rel=0.01
    )
    assert found["saving"] == saving(home) == pytest.approx(10 * (4.5 - 2.5), rel=0.05)
    assert saving(home, "one") + saving(home, "two") == pytest.approx(saving(home), abs=0.001)
    await home.restart(25 * 24 * 60)
    await mains.run_until("2027-02-06 16:15", QUARTER / 3)
    next_bill = await history(home, "2027-02-01 00:00")
    assert (next_bill["saving"], saving(home)) == (0, found["saving"])
    assert next_bill["demand_cost"] == pytest.approx(10 * float(home.state("Home", "billing_peak").state))


async def test_a_batterys_wear_is_taken_off_its_saving(home):
    await home.begin("2027-01-12 02:45", prices(3))
    mains = Mains(home, base_kw=3)
    await mains.install_battery(0)
    await mains.connect("battery_power")
    commands = {"mode_entity": MODE, "power_entity": SET_POWER, "power_sensor": BATTERY_POWER, "reserve_percent": 0}
    await home.add_entity("battery", "battery", LEVEL, capacity_kwh=10, power_kw=5, wear_cost=0.1, **commands)
    for end, step in (("03:02", MINUTE), ("03:57", 5 * MINUTE), ("04:05", MINUTE), ("06:00", 5 * MINUTE)):
        await mains.run_until(f"2027-01-12 {end}", step)

    found = await history(home)

    assert runs(found, "battery") == [("03:00-04:00", pytest.approx(5, abs=0.1), pytest.approx(0.25, abs=0.01))]
    assert found["saving"] == pytest.approx(4.5 * (DEAR - 0.1) - 5 * CHEAP, abs=0.02)


@pytest.mark.parametrize("solar_kw", [0, 3])
async def test_without_a_grid_meter_a_battery_in_self_use_neither_buys_nor_sells(home, solar_kw):
    await home.begin("2027-01-12 12:00", prices())
    mains = Mains(home, base_kw=1)
    mains.solar_kw = solar_kw
    await mains.install_battery(50)
    await home.add_entity("battery", "battery", LEVEL, capacity_kwh=10, power_kw=5, power_sensor=BATTERY_POWER)
    await mains.run_until("2027-01-12 12:30", QUARTER)

    found = await history(home)

    assert (found["cost"], [slot["grid_kw"] for slot in found["slots"]]) == (0, [0, 0])
    assert found["devices"]["battery"]["energy_kwh"] == (solar_kw - 1) / 2
