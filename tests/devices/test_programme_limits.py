"""The grid limit delays a programme that has not started, up to its deadline."""

from tests.home import DOMAIN, MINUTE, QUARTER, prices

WASH = {"power_kw": 2, "run_time": {"hours": 1}}


async def test_a_lowered_limit_makes_a_programme_late_and_says_so(home):
    await home.begin("2027-01-12 10:00", prices())
    washer = await home.add("shiftable", "washer", **WASH)
    await home.call(DOMAIN, "limit_power", config_entry_id=home.entry.entry_id, power_kw=1, end="2027-01-12 11:15")
    await home.request("washer", deadline="2027-01-12 11:30")
    assert home.reason("washer") == "Will finish 45 min after its deadline of 11:30"

    await home.run_until("2027-01-12 12:30", QUARTER)
    assert washer.commands == [("11:15", "on")]


async def test_a_lowered_limit_holds_no_plug_past_its_deadline(home):
    await home.begin("2027-01-12 10:00", prices())
    washer = await home.add("shiftable", "washer", **WASH)
    await home.call(DOMAIN, "limit_power", config_entry_id=home.entry.entry_id, power_kw=1, end="2027-01-12 12:00")
    await home.request("washer", deadline="2027-01-12 11:30")
    await home.run_until("2027-01-12 12:30", QUARTER)

    assert washer.commands == [("11:30", "on")]


async def test_programmes_that_cannot_all_be_in_time_take_turns(home):
    await home.begin("2027-01-12 10:00", prices(), grid_limit_kw=3)
    plugs = [await home.add("shiftable", name, **WASH) for name in "abc"]
    for name in "abc":
        await home.request(name, deadline="2027-01-12 12:00")
    await home.run_until("2027-01-12 12:30", QUARTER)

    assert sorted(plug.commands for plug in plugs) == [[(f"{hour}:00", "on")] for hour in (10, 11, 12)]


async def test_a_plug_that_missed_its_start_is_planned_anew_when_it_returns(home):
    await home.begin("2027-01-12 01:45", prices(2, 5))
    washer = await home.add("shiftable", "washer", **WASH)
    await home.request("washer", deadline="2027-01-12 08:00")
    washer.set_reachable(False)
    await home.run_until("2027-01-12 03:15", QUARTER)
    washer.set_reachable(True)
    await home.run_until("2027-01-12 05:30", QUARTER)

    assert washer.commands == [("05:00", "on")]


async def test_starts_that_were_missed_while_home_assistant_was_down_do_not_all_come_at_once(home):
    await home.begin("2027-01-12 10:00", prices(11, 12), grid_limit_kw=3)
    plugs = [await home.add("shiftable", name, **WASH) for name in "ab"]
    for name in "ab":
        await home.request(name, deadline="2027-01-12 20:00")
    await home.restart(135, plugs)
    await home.run_until("2027-01-12 13:30", QUARTER)

    assert sorted(plug.commands for plug in plugs) == [[("12:15", "on")], [("13:15", "on")]]


async def test_a_due_start_waits_for_a_programme_that_overruns_into_its_room(home):
    await home.begin("2027-01-12 10:00", prices(), grid_limit_kw=3)
    await home.add("shiftable", "washer", on=True, power_sensor=await home.meter("washer", 2000), **WASH)
    dryer = await home.add("shiftable", "dryer", **WASH)
    await home.request("dryer", deadline="2027-01-12 20:00")
    await home.run_until("2027-01-12 11:10", 5 * MINUTE)
    assert dryer.commands == []

    await home.meter("washer", 1)
    await home.run_until("2027-01-12 12:00", 5 * MINUTE)
    assert dryer.is_on
