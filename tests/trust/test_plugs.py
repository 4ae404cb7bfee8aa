"""Plugs with timers and trips, and machines that do not start or are started too soon."""

from unittest.mock import patch

from homeassistant.components import persistent_notification
from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.devices.test_metered_programmes import add_washer, draw
from tests.home import MINUTE, QUARTER, prices
from tests.house.mains import show_power

FIVE = 5 * MINUTE
ALL_DAY = {"power_kw": 2, "run_time": {"hours": 8}, "earliest": "10:00", "deadline": "18:00"}
WASH = ((2000, 20), (300, 60), (1, 25))


async def drop_out_after(home, plug, *minutes):
    """Let a plug switch itself off so long after each time that it is switched on."""
    for each in minutes:
        while not plug.is_on:
            await home.tick(FIVE)
        for _ in range(each // 5):
            await home.tick(FIVE)
        plug.press(False)
        await home.settle()


async def test_a_plug_that_has_shown_a_regular_timer_is_switched_on_again_at_once(home):
    await home.begin("2027-01-12 10:00", prices())
    pump = await home.add("elastic", "pump", **ALL_DAY)
    await drop_out_after(home, pump, 30)
    assert (pump.is_on, home.status("pump")) == (False, "manual")

    await drop_out_after(home, pump, 30, 30)
    assert pump.commands == [("10:00", "on"), ("11:30", "on"), ("12:00", "on"), ("12:30", "on")]


async def test_a_plug_that_drops_out_twice_without_a_timer_stays_off_until_somebody_says_otherwise(home):
    await home.begin("2027-01-12 10:00", prices())
    pump = await home.add("elastic", "pump", **ALL_DAY)
    await drop_out_after(home, pump, 30, 10)
    await home.reload()
    await home.run_until("2027-01-12 15:00", QUARTER)
    assert (pump.is_on, home.repairs(), len(pump.commands)) == (False, ["tripped"], 2)

    await home.press("pump", "run_now")
    assert (pump.is_on, home.repairs()) == (True, [])


async def test_a_plug_that_drops_out_under_an_overload_stays_off_the_first_time(home):
    await home.begin("2027-01-12 10:00", prices())
    pump = await home.add("elastic", "pump", power_sensor=await home.meter("pump", 0), **ALL_DAY)
    await home.meter("pump", 3900)
    await drop_out_after(home, pump, 5)
    await home.meter("pump", 0)
    await home.run_until("2027-01-12 13:00", QUARTER)

    assert (pump.is_on, home.state("pump", "status").attributes["reason_code"]) == (False, "tripped")


async def test_control_off_returns_a_pump_to_how_it_was_before_antwatt(home):
    await home.begin("2027-01-12 10:00", prices(11))
    pump = await home.add("elastic", "pump", on=True, power_kw=1, run_time={"hours": 1})
    await home.run_until("2027-01-12 11:30", QUARTER)
    pump.press(False)
    await home.run_until("2027-01-12 14:00", QUARTER)
    await home.switch("Home", "control", False)

    assert pump.is_on


async def test_a_pump_that_has_power_and_draws_none_is_reported(home):
    await home.begin("2027-01-12 10:00", prices(10, 11))
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 2}, power_sensor=await home.meter("pump", 0))
    await home.run_until("2027-01-12 10:45", FIVE)

    assert home.reason("pump") == "Is switched on, but draws no power"


async def test_a_dial_with_a_prime_number_of_steps_is_turned_down(home):
    await home.begin("2027-01-12 10:00", prices(10, 11), grid_limit_kw=3.5)
    watts = {"watts": {"min": 0, "max": 3700, "step": 100, "initial": 3700, "unit_of_measurement": "W"}}
    assert await async_setup_component(home.hass, "input_number", {"input_number": watts})
    heater = await home.add("elastic", "heater", power_kw=3.7, run_time={"hours": 2}, level_entity="input_number.watts")

    assert (heater.is_on, home.hass.states.get("input_number.watts").state) == (True, "3300.0")


async def test_a_machine_that_never_drew_power_did_not_start(home):
    await home.begin("2027-01-12 10:00", prices(11, 12))
    washer, events = await add_washer(home, switch_off_after=True), async_capture_events(home.hass, "antwatt_event")
    await home.request("washer")
    await home.run_until("2027-01-12 14:00", FIVE)

    assert (home.status("washer"), home.reason("washer")) == ("idle", "Did not start at 11:00: it drew no power")
    assert {event.data["type"] for event in events} == {"command", "planned", "deadline_at_risk"}
    assert (washer.is_on, abs(float(home.state("washer", "saving").state)) < 0.001) == (True, True)

    await draw(home, (2000, 1))
    assert (home.status("washer"), home.state("washer", "status").attributes["at_risk"]) == ("running", False)


async def test_a_start_script_that_fails_is_tried_again_and_reported(home):
    await home.begin("2027-01-12 10:00", prices())
    home.expects_errors = True
    script = {"script": {"start": {"sequence": [{"action": "oven.not_there"}]}}}
    assert await async_setup_component(home.hass, "script", script)
    await home.add_entity("shiftable", "washer", "script.start", power_kw=1, run_time={"hours": 1})
    await home.press("washer", "run_now")
    await home.run_for(12)

    assert (home.status("washer"), home.reason("washer"), home.repairs()) == (
        "waiting",
        "Does not do as it is told",
        ["not_obeying"],
    )
    await home.reload()
    assert home.repairs() == ["not_obeying"]


@pytest.mark.parametrize(
    "odd",
    [
        [(2000, 20), (300, 60), (1, 5), *WASH],
        [(500, 12), (1, 65)],
        [(15, 120), *WASH],
    ],
    ids=["two washes", "a spin", "a delay timer"],
)
@pytest.mark.parametrize("washes_before", [0, 1])
async def test_one_odd_cycle_does_not_spoil_the_programme(home, odd, washes_before):
    await home.begin("2027-01-12 06:00", prices())
    await add_washer(home)
    await draw(home, *WASH * washes_before, *odd)

    assert (home.status("washer"), home.state("washer", "run_time").state) == ("idle", "80")


async def test_a_programme_of_another_length_is_learnt_from_two_cycles_and_can_be_forgotten(home):
    await home.begin("2027-01-12 06:00", prices())
    await add_washer(home)
    await draw(home, *[(900, 35), (1, 50)] * 2)
    assert home.state("washer", "run_time").state == "35"

    await home.press("washer", "forget")
    assert home.state("washer", "run_time").state == "80"


async def test_a_machine_that_resumes_is_held_if_it_was_started_a_moment_ago(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await add_washer(home, resumes=True)
    await draw(home, (2000, 1))
    await home.press("washer", "request")

    assert (washer.commands, await home.planned("washer")) == ([("10:01", "off")], ["13:00-14:20"])


@pytest.mark.parametrize(("resumes", "minutes"), [(False, 1), (True, 3)])
async def test_otherwise_it_is_too_late_and_no_second_run_is_booked(home, resumes, minutes):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await add_washer(home, resumes=resumes)
    await draw(home, (2000, minutes))
    with pytest.raises(ServiceValidationError, match="too late"):
        await home.press("washer", "request")

    assert (washer.commands, await home.planned("washer")) == ([], ["10:00-11:20"])


async def test_deleting_a_held_machine_gives_it_power_and_says_so(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await add_washer(home)
    await home.press("washer", "request")
    notes = []
    persistent_notification.async_register_callback(home.hass, lambda _, added: notes.extend(added.values()))
    await home.remove("washer")

    assert (washer.is_on, ["it starts now" in note["message"] for note in notes]) == (True, [True])


async def test_a_pump_that_ignores_its_dial_is_credited_with_what_it_draws(home):
    await home.begin("2027-01-12 10:00", prices(10, 11))
    speed = {"speed": {"min": 0, "max": 100, "initial": 100}}
    assert await async_setup_component(home.hass, "input_number", {"input_number": speed})
    parts = {"level_entity": "input_number.speed", "power_sensor": await home.meter("pump", 1)}
    pump = await home.add("elastic", "pump", power_kw=2, run_time={"hours": 1}, **parts)
    for _ in range(6 * 12):
        show_power(home.hass, parts["power_sensor"], 1 * pump.is_on)
        await home.tick(FIVE)

    assert pump.minutes_on() == pytest.approx(120, abs=15)


async def test_a_pump_that_is_off_for_want_of_a_plan_warns_before_its_deadline(home):
    await home.begin("2027-01-12 18:00", prices(23))
    await home.add("elastic", "pump", power_kw=1, run_time={"hours": 1})
    home.expects_errors = True
    with patch("custom_components.antwatt.control.search.solve", side_effect=MemoryError):
        await home.run_until("2027-01-12 19:30", QUARTER)
        assert not home.state("pump", "status").attributes["at_risk"]
        await home.run_until("2027-01-12 20:30", QUARTER)

    assert home.state("pump", "status").attributes["at_risk"]


@pytest.mark.parametrize("on", [True, False])
async def test_a_skipped_machine_says_that_it_has_no_power_whoever_switched_it_off(home, on):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", on=on, power_kw=1, run_time={"hours": 2})
    await home.press("washer", "request")
    await home.press("washer", "cancel")
    await home.run_for(5)

    assert (washer.is_on, home.state("washer", "status").attributes["reason_code"]) == (False, "left_off")


async def test_a_few_minutes_that_may_yet_be_found_are_no_warning_until_time_runs_short(home):
    await home.begin("2027-01-12 10:00", prices())
    limit = {"power_kw": 0.5, "start": "2027-01-12 11:00", "end": "2027-01-13 00:00"}
    await home.call("antwatt", "limit_power", config_entry_id=home.entry.entry_id, **limit)
    await home.add("elastic", "pump", power_kw=1, run_time={"minutes": 70})
    await home.run_until("2027-01-12 22:00", QUARTER)
    assert not home.state("pump", "status").attributes["at_risk"]

    await home.run_until("2027-01-12 23:00", QUARTER)
    assert home.state("pump", "status").attributes["reason_code"] == "short"
