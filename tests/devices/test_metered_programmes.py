"""With a power sensor, a programme is followed by what it draws, and learnt."""

import pytest

from tests.home import at, prices

WASH = {"power_kw": 1.0, "run_time": {"minutes": 80}}


async def draw(home, *stages):
    """Let the washer draw so many watts for so many minutes, stage by stage."""
    for watts, minutes in stages:
        await home.meter("washer", watts)
        await home.run_for(minutes)


async def add_washer(home, **answers):
    return await home.add("shiftable", "washer", on=True, power_sensor=await home.meter("washer", 1), **WASH | answers)


async def test_neither_a_lull_nor_the_estimate_ends_a_programme(home):
    await home.begin("2027-01-12 10:00", prices())
    washer = await add_washer(home, switch_off_after=True)
    await home.press("washer", "run_now")

    for stage in [(2000, 20), (3, 15), (140, 50), (140, 34)]:
        await draw(home, stage)
        assert (home.status("washer"), washer.commands) == ("running", [])
    await draw(home, (1, 60))

    assert washer.commands == [("12:19", "off")]
    assert (home.status("washer"), await home.planned("washer")) == ("idle", [])


async def test_a_cycles_length_and_profile_are_learnt_without_its_anti_crease_tail(home):
    await home.begin("2027-01-12 06:00", prices(18, 19))
    await add_washer(home)
    await draw(home, (2000, 30), (200, 75), (2, 5), *[(150, 1), (2, 5)] * 10)
    assert home.status("washer") == "idle"
    await home.reload()

    await home.request("washer", deadline="2027-01-12 22:00")

    assert await home.planned("washer") == ["18:00-19:45"]
    assert home.state("washer", "run_time").state == "105"
    slots = (await home.plan())["slots"]
    assert [slot["grid_kw"] for slot in slots if slot["grid_kw"]] == pytest.approx([2, 2, 0.2, 0.2, 0.2, 0.2, 0.2])


async def test_silent_drying_before_a_last_drain_is_learnt_as_part_of_the_cycle(home):
    await home.begin("2027-01-12 06:00", prices())
    await add_washer(home)
    await draw(home, (1900, 90), (3, 14), (40, 1), (1, 30))

    assert (home.status("washer"), home.state("washer", "run_time").state) == ("idle", "105")


async def test_a_request_does_not_cut_a_programme_that_a_person_started(home):
    await home.begin("2027-01-12 10:00", prices(18, 19))
    washer = await add_washer(home)
    await draw(home, (2000, 10), (3, 5))
    await home.request("washer", deadline="2027-01-12 22:00")
    await draw(home, (3, 10), (300, 60))
    assert washer.commands == []

    await draw(home, (1, 30))
    assert washer.commands == [("11:45", "off")]


async def test_a_caught_machine_is_held_and_resumes_at_the_cheap_time(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await add_washer(home, ask="catch")
    await draw(home, (6, 5), (1900, 0))
    assert washer.commands == [("10:05", "off")]

    await draw(home, (0, 175), (1900, 20), (3, 15), (1900, 45), (1, 30))

    assert washer.commands == [("10:05", "off"), ("13:00", "on")]
    assert home.status("washer") == "idle"


async def test_a_caught_machine_runs_on_when_now_is_the_cheapest_time(home):
    await home.begin("2027-01-12 10:00", prices(10, 11))
    washer = await add_washer(home, ask="catch")
    await draw(home, (1900, 30))

    assert (washer.commands, home.status("washer")) == ([], "running")


async def test_a_machine_that_is_already_running_is_not_caught(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add(
        "shiftable", "washer", on=True, power_sensor=await home.meter("washer", 1900), ask="catch", **WASH
    )
    await draw(home, (1900, 10), ("unavailable", 30), (2, 5), (1900, 10))

    assert (washer.commands, home.status("washer")) == ([], "running")


async def test_an_anti_crease_tail_is_not_caught_as_a_new_start(home):
    await home.begin("2027-01-12 10:00", prices(15, 16))
    washer = await add_washer(home, ask="catch")
    await home.press("washer", "run_now")
    await draw(home, (2000, 80), *[(2, 5), (180, 1)] * 15)

    assert (washer.commands, home.status("washer")) == ([], "idle")


async def test_a_skipped_machine_that_is_switched_on_by_hand_is_not_caught_again(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await add_washer(home, ask="catch")
    await draw(home, (1900, 0), (0, 10))
    await home.press("washer", "cancel")
    await draw(home, (0, 30))
    washer.press(True)
    await draw(home, (1900, 10))

    assert (washer.commands, home.status("washer")) == ([("10:00", "off")], "running")


async def test_a_dead_meter_is_no_reason_to_cut_power(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await add_washer(home)
    await draw(home, ("unavailable", 1))
    await home.press("washer", "request")
    await home.run_until("2027-01-12 12:00")

    assert washer.commands == []


async def test_a_dryer_waits_for_a_wash_that_overruns(home):
    await home.begin("2027-01-12 10:00", prices())
    await add_washer(home)
    after = home.subentry("washer").subentry_id
    dryer = await home.add("shiftable", "dryer", power_kw=2, run_time={"hours": 1}, after=after)
    await draw(home, (2000, 10))
    await home.request("dryer", deadline="2027-01-12 20:00")
    await draw(home, (500, 110), (1, 60))

    assert at("2027-01-12 12:00") < dryer.runs[0][0] <= at("2027-01-12 12:45")
