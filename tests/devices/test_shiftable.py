"""A programme waits for a cheap time, runs once, and is never cut."""

from datetime import timedelta

from homeassistant.const import EVENT_STATE_CHANGED
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.home import DEAR, MINUTE, at, prices
from tests.house.mains import Mains

WASH = {"power_kw": 1.5, "run_time": {"hours": 2}}
QUARTER = timedelta(minutes=15)


async def test_a_request_holds_the_plug_until_the_cheap_time_and_then_leaves_it_on(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", on=True, **WASH)
    await home.run_for(5)
    assert washer.commands == []

    await home.press("washer", "request")
    assert home.reason("washer") == "Waits until 13:00: 1.05 EUR cheaper than now"
    await home.run_until("2027-01-12 18:00")

    assert washer.commands == [("10:05", "off"), ("13:00", "on")]
    assert home.status("washer") == "idle"


async def test_without_a_deadline_a_run_starts_within_five_hours(home):
    await home.begin("2027-01-12 10:00", [DEAR - hour / 50 for hour in range(20)] + [DEAR] * 28)
    await home.add("shiftable", "washer", **WASH)
    await home.set_number("Home", "comfort", 0)
    await home.press("washer", "request")

    assert await home.planned("washer") == ["15:00-17:00"]


@pytest.mark.parametrize("run_time", [{"hours": 2}, {"minutes": 100}, {"minutes": 7}])
async def test_on_a_flat_price_a_run_starts_at_once_without_a_blip(home, run_time):
    await home.begin("2027-01-12 10:07", prices())
    washer = await home.add("shiftable", "washer", on=True, power_kw=1.5, run_time=run_time)
    await home.press("washer", "request")

    assert (home.status("washer"), washer.commands) == ("running", [])


async def test_at_full_comfort_nothing_waits(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "request")
    await home.set_number("Home", "comfort", 1)

    assert washer.commands == [("10:00", "on")]


@pytest.mark.parametrize(("eve", "starts"), [("2026-10-24", ["02:30", "02:30"]), ("2027-03-27", ["03:00", "02:30"])])
async def test_a_daily_job_from_half_past_two_runs_once_on_the_night_of_a_clock_change(home, eve, starts):
    await home.begin(f"{eve} 23:00", prices(length=96))
    repeat = {"ask": "repeat", "earliest": "02:30:00", "deadline": "07:00:00", "switch_off_after": True}
    job = await home.add("shiftable", "job", power_kw=1, run_time={"minutes": 15}, **repeat)
    for _ in range(36 * 4):
        await home.tick(QUARTER)

    assert [time for time, command in job.commands if command == "on"] == starts
    assert job.minutes_on() == 30


async def test_a_deadline_stays_a_local_time_across_a_clock_change(home):
    await home.begin("2026-10-24 22:00", [DEAR - hour / 100 for hour in range(40)] + [DEAR] * 32)
    await home.add("shiftable", "washer", **WASH, deadline="07:00:00")
    await home.set_number("Home", "comfort", 0)
    await home.press("washer", "request")

    assert await home.planned("washer") == ["05:00-07:00"]


async def test_a_restart_in_the_middle_of_a_wash_sends_nothing_and_loses_nothing(home):
    await home.begin("2027-01-12 13:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", **WASH, switch_off_after=True)
    await home.press("washer", "request")
    await home.run_for(40)
    changes = async_capture_events(home.hass, EVENT_STATE_CHANGED)

    await home.restart(3, [washer])

    assert [event.data["entity_id"] for event in changes if event.data["new_state"].state == "off"] == []
    assert await home.planned("washer") == ["13:00-15:00"]
    await home.run_until("2027-01-12 16:00")
    assert washer.commands == [("13:00", "on"), ("15:00", "off")]


async def test_a_started_programme_is_not_moved_and_counts_against_the_limit(home):
    await home.begin("2027-01-12 13:00", prices(13, 14), grid_limit_kw=3)
    dishwasher = await home.add("shiftable", "dishwasher", power_kw=2, run_time={"hours": 2})
    await home.request("dishwasher", deadline="2027-01-13 07:00")
    await home.run_for(20)
    home.publish("2027-01-12", [-0.5 if hour in (26, 27) else 0.1 + hour / 100 for hour in range(48)])
    pump = await home.add("elastic", "pump", power_kw=2, run_time={"hours": 1}, earliest="13:00", deadline="18:00")
    await home.run_until("2027-01-13 05:00", 5 * MINUTE)

    assert dishwasher.commands == [("13:00", "on")]
    assert pump.clock_runs == ["15:00-16:00"]


async def test_an_announced_start_moves_only_for_a_real_gain(home):
    def night(cheapest, by):
        return [0.2 - by * (hour in cheapest) if 26 <= hour < 30 else DEAR for hour in range(48)]

    await home.begin("2027-01-12 20:00", night((), 0))
    await home.add("shiftable", "washer", **WASH)
    await home.set_number("Home", "comfort", 0)
    await home.request("washer", deadline="2027-01-13 07:00")
    assert await home.planned("washer") == ["02:00-04:00"], "equal costs favour the earlier start"

    for cheapest in [(27, 28), (28, 29), (27, 28)]:
        home.publish("2027-01-12", night(cheapest, 0.002 / 3))
        await home.run_for(5)
        assert await home.planned("washer") == ["02:00-04:00"]

    home.publish("2027-01-12", night((28, 29), 0.1))
    await home.settle()
    assert await home.planned("washer") == ["04:00-06:00"]


async def test_run_now_is_safe_when_idle_held_and_running(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", **WASH, switch_off_after=True)
    await home.press("washer", "request")
    await home.press("washer", "run_now")
    await home.run_for(60)
    await home.press("washer", "run_now")
    await home.run_until("2027-01-12 16:00")
    await home.press("washer", "run_now")

    assert washer.commands == [("10:00", "on"), ("12:00", "off"), ("16:00", "on")]


async def test_switching_a_held_plug_on_means_run_now_and_an_idle_one_means_nothing(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", **WASH)
    washer.press(True)
    await home.run_for(1)
    assert home.status("washer") == "idle"

    await home.press("washer", "request")
    await home.run_for(9)
    washer.press(True)
    await home.run_until("2027-01-12 11:00")

    assert await home.planned("washer") == ["10:10-12:10"]
    await home.run_until("2027-01-12 16:00")
    assert washer.commands == [("10:01", "off")]


async def test_a_request_during_a_run_leaves_it_a_margin_to_overrun(home):
    await home.begin("2027-01-12 10:00", prices(18, 19))
    washer = await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "run_now")
    await home.run_for(30)
    await home.request("washer", deadline="2027-01-12 22:00")
    await home.run_until("2027-01-12 19:00")

    assert washer.commands == [("10:00", "on"), ("13:00", "off"), ("18:00", "on")]


async def test_a_person_who_stops_a_programme_is_not_fought(home):
    await home.begin("2027-01-12 10:00", prices())
    washer = await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "run_now")
    await home.run_for(10)
    washer.press(False)
    await home.run_for(10)
    assert home.status("washer") == "manual"

    await home.run_until("2027-01-12 13:00")
    assert (washer.commands, home.status("washer")) == ([("10:00", "on")], "idle")


async def test_a_plug_that_comes_back_off_from_an_outage_gets_its_programme_going_again(home):
    await home.begin("2027-01-12 10:00", prices())
    washer = await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "run_now")
    washer.set_reachable(False)
    await home.run_for(10)
    washer.press(False)
    washer.set_reachable(True)
    await home.run_for(1)

    assert washer.is_on


async def test_a_plug_that_is_unreachable_at_its_start_runs_when_it_returns(home):
    await home.begin("2027-01-13 01:00", prices(2, 3))
    washer = await home.add("shiftable", "washer", **WASH, switch_off_after=True)
    await home.request("washer", deadline="2027-01-13 04:10")
    washer.set_reachable(False)
    await home.run_until("2027-01-13 02:20")
    assert home.state("washer", "status").attributes["at_risk"]

    washer.set_reachable(True)
    await home.settle()
    await home.run_until("2027-01-13 05:00")

    assert washer.clock_runs == ["02:20-04:20"]


async def test_skip_leaves_a_held_machine_without_power_and_says_so(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", on=True, **WASH)
    await home.press("washer", "request")
    await home.press("washer", "cancel")
    await home.reload()
    await home.run_until("2027-01-12 14:00", QUARTER)

    assert washer.commands == [("10:00", "off")]
    assert home.reason("washer") == "Skipped, and left without power, since it may be loaded"
    assert await home.planned("washer") == []


async def test_a_run_keeps_to_its_hours(home):
    await home.begin("2027-01-12 15:00", prices(17, 18, 29, 30, 36, 37))
    await home.add("shiftable", "washer", **WASH, earliest="08:00:00", deadline="16:00:00")
    await home.press("washer", "request")

    assert await home.planned("washer") == ["12:00-14:00"]


async def test_a_run_avoids_the_quiet_hours_unless_its_deadline_forbids(home):
    await home.begin("2027-01-12 21:00", [0.05 if hour >= 22 else DEAR for hour in range(48)])
    await home.add("shiftable", "washer", **WASH, quiet_from="22:00:00", quiet_until="07:00:00")

    await home.request("washer", deadline="2027-01-13 12:00")
    assert await home.planned("washer") == ["07:00-09:00"]
    await home.request("washer", deadline="2027-01-13 06:00")
    assert await home.planned("washer") == ["22:00-00:00"]


@pytest.mark.parametrize(
    ("setting", "run"), [({"longest_wait": {"hours": 2}}, "12:00-14:00"), ({"wait_price": 5}, "10:00-12:00")]
)
async def test_an_appliance_can_be_less_patient_than_the_home(home, setting, run):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    await home.add("shiftable", "washer", **WASH, **setting)
    await home.request("washer", deadline="2027-01-12 22:00")

    assert await home.planned("washer") == [run]


async def test_a_changed_deadline_applies_to_the_waiting_run_and_can_be_removed(home):
    await home.begin("2027-01-12 10:00", prices(20, 21))
    await home.add("shiftable", "washer", **WASH, deadline="18:00:00", earliest="11:00:00")
    await home.press("washer", "request")
    await home.set_deadline("washer", "23:00")
    assert await home.planned("washer") == ["20:00-22:00"]

    await home.change("washer", clear_deadline=True)
    assert home.state("washer", "deadline").state == "unknown"


async def test_a_dryer_follows_the_washer(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", **WASH)
    dryer = await home.add("shiftable", "dryer", **WASH, after=home.subentry("washer").subentry_id)
    await home.request("washer", deadline="2027-01-12 20:00")
    await home.request("dryer", deadline="2027-01-12 20:00")
    assert home.reason("dryer") == "Waits for washer to finish"
    await home.run_until("2027-01-12 20:00", QUARTER)

    assert dryer.runs[0][0] - washer.runs[0][0] >= timedelta(hours=2)
    assert dryer.runs[0][0] <= at("2027-01-12 15:00")


async def test_a_weekly_run_is_made_on_its_day_only(home):
    await home.begin("2027-01-12 08:00", prices(12, 13, 36, 37, 60, 61))
    repeat = {"ask": "repeat", "weekdays": ["wed"], "earliest": "09:00:00", "deadline": "18:00:00"}
    washer = await home.add("shiftable", "washer", on=True, **WASH, **repeat)
    await home.run_until("2027-01-14 18:00", QUARTER)

    assert washer.commands == [("08:45", "off"), ("12:00", "on")]
    assert washer.runs[1][0] == at("2027-01-13 12:00")


async def test_a_due_start_waits_for_an_oven_that_has_taken_its_room(home):
    await home.begin("2027-01-12 12:45", prices(13, 14, 15), grid_limit_kw=4)
    mains = await Mains(home).connect()
    washer = await mains.add("shiftable", "washer", 2, run_time={"hours": 2})
    await home.request("washer", deadline="2027-01-12 18:00")
    assert await home.planned("washer") == ["13:00-15:00"]

    await mains.run_until("2027-01-12 12:58")
    await mains.show(base_kw=3)
    await mains.run_until("2027-01-12 13:10")
    await mains.show(base_kw=0.3)
    await mains.run_until("2027-01-12 14:01")

    assert at("2027-01-12 13:15") <= washer.changes[0] <= at("2027-01-12 14:00")


async def test_run_now_resumes_a_programme_that_was_stopped_by_hand(home):
    await home.begin("2027-01-12 10:00", prices())
    washer = await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "run_now")
    await home.run_for(5)
    washer.press(False)
    await home.run_for(5)
    await home.press("washer", "run_now")

    assert (washer.is_on, home.status("washer")) == (True, "running")


async def test_a_run_that_ended_while_observing_is_not_switched_off_days_later(home):
    await home.begin("2027-01-12 10:00", prices())
    washer = await home.add("shiftable", "washer", **WASH, switch_off_after=True)
    await home.press("washer", "run_now")
    await home.switch("Home", "control", False)
    await home.run_until("2027-01-12 14:00", QUARTER)
    await home.switch("Home", "control", True)

    assert washer.commands == [("10:00", "on")]


async def test_a_machine_that_kept_its_power_while_its_plug_was_unreachable_is_not_cut(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", on=True, **WASH)
    washer.set_reachable(False)
    await home.press("washer", "request")
    await home.run_until("2027-01-12 10:30", QUARTER)
    washer.set_reachable(True)
    await home.run_for(2)

    assert washer.commands == []


async def test_a_later_deadline_brings_a_run_back_from_tomorrows_hours(home):
    await home.begin("2027-01-12 15:00", prices(17, 18))
    await home.add("shiftable", "washer", **WASH, earliest="08:00:00", deadline="16:00:00")
    await home.press("washer", "request")
    await home.set_deadline("washer", "20:00")

    assert await home.planned("washer") == ["17:00-19:00"]
