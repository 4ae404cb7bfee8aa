"""A programme that repeats runs once in each window, whatever else is asked or changed."""

import pytest

from tests.home import QUARTER, clock, prices

DAILY = {"power_kw": 1, "run_time": {"hours": 1}, "ask": "repeat", "switch_off_after": True}


async def after_todays_run(home, **answers):
    await home.begin("2027-01-12 09:45", prices(10, 14, 34))
    plug = await home.add("shiftable", "washer", **DAILY, **{"earliest": "09:00:00", "deadline": "18:00:00"} | answers)
    await home.run_until("2027-01-12 12:00", QUARTER)
    assert plug.clock_runs == ["10:00-11:00"]
    return plug


@pytest.mark.parametrize("earliest", ["09:00:00", None])
async def test_a_changed_deadline_gives_no_second_run_today(home, earliest):
    await after_todays_run(home, earliest=earliest)
    for deadline in ("19:00", "20:00"):
        await home.set_deadline("washer", deadline)

    assert await home.planned("washer") == ["10:00-11:00"]


async def test_a_deadline_that_is_changed_before_the_run_keeps_it_today(home):
    await home.begin("2027-01-12 08:00", prices(10, 14, 34))
    await home.add("shiftable", "washer", **DAILY, earliest="09:00:00", deadline="18:00:00")
    await home.set_deadline("washer", "12:00")

    assert await home.planned("washer", until="2027-01-13") == ["10:00-11:00"]


@pytest.mark.parametrize("ask", [{"action": "request", "deadline": "2027-01-12 13:00"}, {"action": "run_now"}])
async def test_an_extra_run_does_not_use_up_tomorrows(home, ask):
    plug = await after_todays_run(home)
    await home.call("antwatt", device_id=home.device_id("washer"), **ask)
    await home.run_until("2027-01-12 13:15", QUARTER)

    assert [clock(on) for on, _ in plug.runs] == ["10:00", "12:00"]
    assert await home.planned("washer", until="2027-01-14") == ["10:00-11:00"]


async def test_run_now_shortly_before_the_window_is_that_windows_run(home):
    await home.begin("2027-01-12 07:00", prices(10, 34))
    await home.add("shiftable", "washer", **DAILY, earliest="09:00:00", deadline="18:00:00")
    await home.press("washer", "run_now")

    assert await home.planned("washer", until="2027-01-13") == ["07:00-08:00"]


@pytest.mark.parametrize(
    ("change", "runs"),
    [({"ask": "on_request"}, []), ({"weekdays": ["sat"]}, []), ({"earliest": "11:00:00"}, ["11:00-12:00"])],
)
async def test_changed_settings_apply_to_the_next_repeat(home, change, runs):
    await after_todays_run(home)
    await home.change("washer", **change)

    assert await home.planned("washer", until="2027-01-14") == runs
