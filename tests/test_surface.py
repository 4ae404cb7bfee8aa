"""The entities and actions show the plan, and refuse what makes no sense."""

import threading
from unittest.mock import patch

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.json import json_bytes
import pytest

from custom_components.antwatt import planner
from tests.home import at, prices

WASH = {"power_kw": 1.5, "run_time": {"hours": 2}}


async def test_the_sensors_show_the_papers_measures_beside_the_unscheduled_ones(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "request")

    cost, ratio = home.state("Home", "planned_cost"), home.state("Home", "peak_to_average")
    assert (cost.state, cost.attributes["unscheduled"], cost.attributes["unit_of_measurement"]) == ("0.15", 1.2, "EUR")
    assert (ratio.state, ratio.attributes["unscheduled"]) == ("12.0", 12)
    assert home.state("Home", "waiting_time").state == "180"
    assert home.state("Home", "price").state == "0.4"
    assert at(home.state("washer", "next_start").state) == at("2027-01-12 13:00")


async def test_the_calendar_has_an_event_for_each_run(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "request")
    calendar = home.entity_id("Home", "schedule")

    asked = {"entity_id": calendar, "duration": {"hours": 24}}
    found = await home.hass.services.async_call("calendar", "get_events", asked, blocking=True, return_response=True)

    (event,) = found[calendar]["events"]
    assert (event["summary"], at(event["start"])) == ("washer", at("2027-01-12 13:00"))
    assert event["description"] == "Waits until 13:00: 1.05 EUR cheaper than now"


async def test_a_run_that_ends_earlier_by_the_clock_as_autumn_repeats_an_hour_is_in_the_calendar(home):
    await home.begin("2026-10-25 02:45", prices())
    await home.add("shiftable", "washer", power_kw=1, run_time={"minutes": 30})

    await home.press("washer", "run_now")

    assert home.state("Home", "schedule").attributes["message"] == "washer"


async def test_a_run_that_waits_for_the_grid_limit_says_so(home):
    await home.begin("2027-01-12 10:00", prices(), grid_limit_kw=2)
    for name in ("washer", "dryer"):
        await home.add("shiftable", name, **WASH)
        await home.press(name, "request")

    assert home.reason("dryer") == "Waits until 12:00: now it would pass the grid limit"


async def test_a_large_home_is_planned_off_the_event_loop_and_its_attributes_stay_small(home):
    await home.begin("2027-01-12 10:00", prices(13, 14, 26, 27, 28))
    for n in range(12):
        await home.add("elastic", f"load{n}", power_kw=1 + n / 10, run_time={"hours": 3})
    threads = []

    def solve(*args, **kwargs):
        threads.append(threading.current_thread())
        return planner.solve(*args, **kwargs)

    with patch("custom_components.antwatt.control.search.solve", solve):
        await home.call("antwatt", "replan", config_entry_id=home.entry.entry_id)

    assert len(threads) == 1
    assert threads[0] is not threading.current_thread()
    assert len((await home.plan())["slots"]) == 192
    entities = er.async_entries_for_config_entry(er.async_get(home.hass), home.entry.entry_id)
    assert max(len(json_bytes(home.hass.states.get(each.entity_id).attributes)) for each in entities) < 2000


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"deadline": "2027-01-12 09:00"}, "The deadline 2027-01-12 09:00 has passed"),
        ({"earliest": "2027-01-12 15:00", "deadline": "2027-01-12 14:00"}, "later than the earliest start"),
        ({"deadline": "2027-03-01 09:00"}, "within 7 days"),
        ({"earliest": "9999-12-31 23:59"}, "within 7 days"),
        ({"run_time": {"hours": 25}}, "from 1 minute to 24 hours"),
        ({"run_time": 0}, "from 1 minute to 24 hours"),
        ({"energy_kwh": "nan"}, "more than 0"),
        ({"energy_kwh": -1}, "more than 0"),
    ],
)
async def test_a_bad_request_is_refused_and_the_waiting_run_is_kept(home, fields, message):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    await home.add("shiftable", "washer", **WASH)
    await home.press("washer", "request")

    with pytest.raises(ServiceValidationError, match=message):
        await home.request("washer", **fields)

    assert await home.planned("washer") == ["13:00-15:00"]


async def test_a_deadline_that_is_too_near_starts_the_run_at_once_and_says_how_late_it_will_be(home):
    await home.begin("2027-01-12 10:00", prices(13, 14))
    washer = await home.add("shiftable", "washer", **WASH)
    await home.request("washer", deadline="2027-01-12 11:00")

    assert washer.commands == [("10:00", "on")]
    assert home.reason("washer") == "Will finish 60 min after its deadline of 11:00"


async def test_a_request_for_days_ahead_is_held_and_planned_when_it_nears(home):
    await home.begin("2027-01-12 10:00", prices(length=120))
    washer = await home.add("shiftable", "washer", on=True, **WASH)
    await home.request("washer", earliest="2027-01-15 09:00", deadline="2027-01-15 18:00")
    assert (washer.is_on, home.status("washer")) == (False, "waiting")

    home.freezer.move_to(at("2027-01-14 10:00"))
    await home.tick()
    assert await home.planned("washer") == ["09:00-11:00"]


async def test_actions_name_what_they_cannot_find(home):
    await home.begin("2027-01-12 10:00", prices())
    await home.add("fixed", "lights", power_kw=0.1)

    with pytest.raises(ServiceValidationError, match="lights has no runs"):
        await home.request("lights")
    with pytest.raises(ServiceValidationError, match="not one of Antwatt's devices"):
        await home.request("Home")
    with pytest.raises(ServiceValidationError, match="no such home"):
        await home.call("antwatt", "replan", config_entry_id="other")
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    with pytest.raises(ServiceValidationError, match="Home is not running"):
        await home.plan()
