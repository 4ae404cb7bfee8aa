"""A load with a daily run time gets it, at the cheapest times of its window."""

from datetime import timedelta
from itertools import pairwise

from homeassistant.setup import async_setup_component
import pytest

from tests.home import CHEAP, DEAR, MINUTE, QUARTER, at, prices


def daily(hours, earliest="00:00", deadline="00:00", power_kw=1.1, minutes=0):
    run_time = {"hours": hours, "minutes": minutes}
    return {"power_kw": power_kw, "run_time": run_time, "earliest": f"{earliest}:00", "deadline": f"{deadline}:00"}


@pytest.mark.parametrize(
    ("eve", "day", "after"), [("2026-10-24", "2026-10-25", "26"), ("2027-03-27", "2027-03-28", "29")]
)
async def test_a_pump_gets_its_real_minutes_on_a_day_with_a_clock_change(home, eve, day, after):
    await home.begin(f"{eve} 22:00", prices(25, 26, 27, 28))
    pump = await home.add("elastic", "pump", **daily(4))
    assert len(await home.planned("pump", until=f"{day[:8]}{after}")) == 2

    await home.run_until(f"{day[:8]}{after}", QUARTER)

    assert pump.minutes_on(day) == 240
    assert pump.runs[1][0] == at(eve) + timedelta(hours=25)


async def test_the_two_autumn_hours_at_two_keep_their_own_prices(home):
    await home.begin("2026-10-25 00:00", prices(3))
    pump = await home.add("elastic", "pump", **daily(1))
    await home.run_until("2026-10-25 05:00", QUARTER)

    assert pump.runs == [(at("2026-10-25 02:00+01:00"), at("2026-10-25 03:00+01:00"))]


async def test_a_window_across_midnight_has_one_quota(home):
    await home.begin("2027-01-12 21:00", prices(*range(23, 29)))
    heater = await home.add("elastic", "heater", **daily(6, "22:00", "08:00"))
    await home.run_until("2027-01-13 09:00", QUARTER)

    assert heater.clock_runs == ["23:00-05:00"]


async def test_a_lone_cheap_quarter_hour_is_used_when_prices_become_quarter_hourly(home):
    await home.begin("2027-01-12 08:00", prices(12, 13))
    pump = await home.add("elastic", "pump", **daily(2, "09:00", "18:00"))
    home.publish("2027-01-12", [CHEAP if n == 41 or 48 <= n < 55 else DEAR for n in range(192)], minutes=15)
    await home.run_until("2027-01-12 18:00", QUARTER)

    assert pump.clock_runs == ["10:15-10:30", "12:00-13:45"]


async def test_running_by_hand_is_credited_and_survives_a_reload(home):
    await home.begin("2027-01-12 08:00", prices(9, 10, 13, 14))
    pump = await home.add("elastic", "pump", **daily(4, "09:00", "15:00"))
    await home.run_until("2027-01-12 11:30")
    pump.press(True)
    await home.run_until("2027-01-12 12:00")
    pump.press(False)
    await home.run_until("2027-01-12 12:30")
    await home.reload()

    assert await home.planned("pump", until="2027-01-13") == ["13:00-14:30"]
    await home.run_until("2027-01-12 16:00")
    assert pump.minutes_on() == 240


async def test_a_run_time_is_met_to_the_minute(home):
    await home.begin("2027-01-12 09:07", prices(9, 12))
    pump = await home.add("elastic", "pump", **daily(1, "09:00", "15:00", minutes=10))
    await home.run_until("2027-01-12 15:00")

    assert pump.minutes_on() == 70
    assert pump.minutes_on("2027-01-12 10:00", "2027-01-12 12:00") == 0


async def test_a_window_off_the_quarter_hours_is_used_to_its_ends(home):
    await home.begin("2027-01-12 09:00", prices())
    pump = await home.add("elastic", "pump", **daily(0, "09:05", "09:50", minutes=45))
    await home.run_until("2027-01-12 10:30")

    assert pump.clock_runs == ["09:05-09:50"]


async def test_a_load_added_late_runs_what_still_fits_without_complaint(home):
    await home.begin("2027-01-12 14:00", prices())
    pump = await home.add("elastic", "pump", **daily(4, "09:00", "15:00"))
    await home.run_until("2027-01-12 14:20")
    assert not home.state("pump", "status").attributes["at_risk"]

    await home.run_until("2027-01-12 16:00")
    assert pump.clock_runs == ["14:00-15:00"]


async def test_loads_share_the_grid_limit(home):
    await home.begin("2027-01-12 08:00", [DEAR] * 10 + [0.05, 0.1] + [DEAR] * 36, grid_limit_kw=3)
    small = await home.add("elastic", "small", **daily(1, "09:00", "15:00", power_kw=1.5))
    large = await home.add("elastic", "large", **daily(1, "09:00", "15:00", power_kw=2.5))
    await home.run_until("2027-01-12 15:00", QUARTER)

    assert (large.clock_runs, small.clock_runs) == (["10:00-11:00"], ["11:00-12:00"])


async def test_a_need_that_cannot_be_met_is_named_and_the_lower_priority_gives_way(home):
    await home.begin("2027-01-12 08:00", prices(), grid_limit_kw=3)
    await home.add("elastic", "pump", **daily(2, "09:00", "12:00", power_kw=2), priority=2)
    await home.add("elastic", "heater", **daily(2, "09:00", "12:00", power_kw=2), priority=8)

    assert home.reason("pump") == "Will be 2.00 kWh short at 12:00"
    assert not home.state("heater", "status").attributes["at_risk"]
    assert max(slot["grid_kw"] for slot in (await home.plan())["slots"]) == 2


async def test_minimum_times_hold_across_replans_and_restarts(home):
    await home.begin("2027-01-12 08:00", prices())
    rules = {"min_on": {"minutes": 30}, "min_off": {"minutes": 15}}
    compressor = await home.add("elastic", "compressor", **daily(3, "09:00", "15:00"), **rules)
    for step in range(24):
        home.publish("2027-01-12", [0.10 + (n + step) % 2 / 100 + (n + step) % 5 / 20 for n in range(192)], minutes=15)
        await home.run_for(19)
        if step % 3 == 0:
            await home.restart(1, [compressor])

    assert len(compressor.runs) > 1
    assert min(off - on for on, off in compressor.runs) >= 30 * MINUTE
    assert min(on - off for (_, off), (on, _) in pairwise(compressor.runs)) >= 15 * MINUTE
    assert 180 <= compressor.minutes_on() <= 210


async def test_a_fridge_never_rests_longer_than_it_may(home):
    await home.begin("2027-01-12 00:00", prices(0, 1, 2, 3, 24, 25))
    fridge = await home.add("elastic", "fridge", **daily(10), longest_rest={"hours": 1})
    await home.run_until("2027-01-13 06:00", QUARTER)

    assert max(on - off for (_, off), (on, _) in pairwise(fridge.runs)) == 60 * MINUTE
    assert fridge.minutes_on(end="2027-01-13") == 600


async def test_a_load_runs_only_on_its_weekdays(home):
    await home.begin("2027-01-12 08:00", prices(10, 34))
    await home.add("elastic", "pump", **daily(1, "09:00", "15:00"), weekdays=["wed"])

    (device,) = (await home.plan())["devices"]
    assert [at(run["start"]) for run in device["runs"]] == [at("2027-01-13 10:00")]


async def test_a_load_runs_extra_while_power_is_under_its_threshold(home):
    await home.begin("2027-01-12 08:00", prices(10, 11, 13))
    pump = await home.add("elastic", "pump", **daily(1, "09:00", "15:00"), extra_below_price=0.1)
    await home.run_until("2027-01-12 16:00", QUARTER)

    assert pump.clock_runs == ["10:00-12:00", "13:00-14:00"]


async def test_a_number_turns_a_load_down_to_fit_the_limit(home):
    await home.begin("2027-01-12 08:00", prices(10, 11), grid_limit_kw=2)
    speed = {"min": 0, "max": 100, "step": 1, "initial": 100}
    assert await async_setup_component(home.hass, "input_number", {"input_number": {"speed": speed}})
    pump = await home.add(
        "elastic", "pump", **daily(1, "09:00", "15:00", power_kw=4), level_entity="input_number.speed"
    )
    await home.run_until("2027-01-12 13:00", QUARTER)

    assert pump.clock_runs == ["10:00-12:00"]
    assert home.hass.states.get("input_number.speed").state == "50.0"
    await home.switch("Home", "control", False)
    assert home.hass.states.get("input_number.speed").state == "100.0"


async def test_time_without_draw_is_not_credited_where_there_is_a_meter(home):
    await home.begin("2027-01-12 09:00", prices(9, 10))
    pump = await home.add("elastic", "pump", **daily(1, "09:00", "15:00"), power_sensor=await home.meter("pump", 0))
    await home.run_until("2027-01-12 09:20")
    await home.meter("pump", 1080)
    await home.run_until("2027-01-12 11:00")

    assert pump.clock_runs == ["09:00-10:20"]


async def test_run_now_does_the_days_run_at_once_and_a_second_press_adds_nothing(home):
    await home.begin("2027-01-12 09:10", prices(13))
    pump = await home.add("elastic", "pump", **daily(1, "09:00", "15:00"))
    await home.press("pump", "run_now")
    await home.run_for(20)
    await home.press("pump", "run_now")
    await home.run_until("2027-01-12 15:00")

    assert pump.clock_runs == ["09:10-10:10"]


async def test_run_now_outside_the_window_runs_for_an_hour_at_most(home):
    await home.begin("2027-01-12 18:00", prices())
    pump = await home.add("elastic", "pump", **daily(4, "09:00", "15:00"))
    await home.press("pump", "run_now")
    await home.run_until("2027-01-12 20:00")

    assert pump.clock_runs == ["18:00-19:00"]


async def test_cancel_skips_the_window_and_not_the_next(home):
    await home.begin("2027-01-12 10:00", prices(10, 34))
    pump = await home.add("elastic", "pump", **daily(1, "09:00", "15:00"))
    await home.run_for(15)
    await home.call("antwatt", "cancel", device_id=home.device_id("pump"))
    await home.run_until("2027-01-13 12:00", QUARTER)

    assert pump.clock_runs == ["10:00-10:15", "10:00-11:00"]


async def test_a_request_for_energy_runs_outside_the_daily_window(home):
    await home.begin("2027-01-12 16:00", prices(18, 19))
    heater = await home.add("elastic", "heater", **daily(1, "09:00", "15:00", power_kw=2))
    await home.request("heater", energy_kwh=3, deadline="2027-01-12 22:00")
    await home.run_until("2027-01-12 23:00", QUARTER)

    assert heater.clock_runs == ["18:00-19:30"]


async def test_the_entities_own_the_deadline_and_the_run_time(home):
    await home.begin("2027-01-12 08:00", prices(13, 16))
    await home.add("elastic", "pump", **daily(1, "09:00", "15:00"))
    running = home.entry.runtime_data
    await home.set_number("pump", "run_time", 120)
    await home.set_deadline("pump", "18:00")
    assert home.entry.runtime_data is running

    await home.change("pump", power_kw=2)

    assert await home.planned("pump", until="2027-01-13") == ["13:00-14:00", "16:00-17:00"]
    assert (home.state("pump", "run_time").state, home.state("pump", "deadline").state) == ("120", "18:00:00")


async def test_a_request_that_spans_the_daily_window_takes_nothing_from_it(home):
    await home.begin("2027-01-12 08:00", prices(18))
    pump = await home.add("elastic", "pump", **daily(4, "09:00", "15:00"))
    await home.request("pump", run_time={"hours": 1}, deadline="2027-01-12 20:00")
    await home.run_until("2027-01-12 20:00", QUARTER)

    assert pump.minutes_on("2027-01-12 09:00", "2027-01-12 15:00") == pump.minutes_on() == 240


async def test_skipping_a_freezers_day_keeps_its_longest_rest(home):
    await home.begin("2027-01-12 08:00", prices())
    freezer = await home.add("elastic", "freezer", on=True, **daily(8), longest_rest={"hours": 1})
    await home.press("freezer", "cancel")
    await home.run_until("2027-01-12 12:00", QUARTER)

    assert 30 <= freezer.minutes_on() <= 60


async def test_a_number_that_is_no_longer_used_is_handed_back(home):
    await home.begin("2027-01-12 10:00", prices(10, 11), grid_limit_kw=1)
    speed = {"speed": {"min": 0, "max": 100, "initial": 100}}
    assert await async_setup_component(home.hass, "input_number", {"input_number": speed})
    await home.add("elastic", "pump", **daily(1, power_kw=2), level_entity="input_number.speed")
    assert home.hass.states.get("input_number.speed").state == "50.0"

    await home.change("pump", level_entity=None, power_kw=1)

    assert home.hass.states.get("input_number.speed").state == "100.0"
