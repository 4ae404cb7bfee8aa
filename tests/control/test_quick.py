"""A person's word does not wait for a search, and an idle home leaves the disk alone."""

import asyncio
from datetime import timedelta
from unittest.mock import patch

from homeassistant.core import callback
from homeassistant.helpers import restore_state
import pytest

from custom_components.antwatt.common.batches import BATCH
from custom_components.antwatt.control import draft
from tests.home import QUARTER, prices
from tests.trust.test_time import power_cut

PUMP = {"power_kw": 1.1, "run_time": {"hours": 1}, "earliest": "09:00:00", "deadline": "15:00:00"}
WASH = {"power_kw": 1.5, "run_time": {"hours": 2}}
MOMENT = timedelta(seconds=0.1)


async def press_during_a_long_search(home, plug, name, key):
    """Return whether the plug is on a moment after the press, and then once the search has ended."""
    ended, solve, settle = asyncio.Event(), draft.async_solve, home.settle

    async def slow(*arguments):
        await ended.wait()
        return await solve(*arguments)

    async def settle_but_for_the_search():
        for _ in range(20):
            await asyncio.sleep(0)
            if answers := [task for task in asyncio.all_tasks() if task.get_name() == "antwatt answers"]:
                await asyncio.wait(answers)

    with patch.object(draft, "async_solve", slow):
        press = asyncio.create_task(home.press(name, key))
        home.settle = settle_but_for_the_search
        await home.settle()
        await home.tick(MOMENT)
        at_once, home.settle = plug.is_on, settle
        ended.set()
        await press
    return at_once, plug.is_on


@pytest.mark.parametrize(("kind", "answers"), [("elastic", PUMP), ("shiftable", WASH)])
async def test_run_now_does_not_wait_for_the_search(home, kind, answers):
    await home.begin("2027-01-12 08:00", prices(13))
    plug = await home.add(kind, "load", **answers)

    assert await press_during_a_long_search(home, plug, "load", "run_now") == (True, True)


async def test_skip_and_resume_do_not_wait_for_the_search(home):
    await home.begin("2027-01-12 09:00", prices(9))
    plug = await home.add("elastic", "pump", **PUMP)
    assert plug.is_on

    assert await press_during_a_long_search(home, plug, "pump", "cancel") == (False, False)
    assert await press_during_a_long_search(home, plug, "pump", "resume") == (True, True)


async def test_a_resumed_load_leaves_the_others_their_room(home):
    await home.begin("2027-01-12 09:00", prices(9), grid_limit_kw=2)
    plug = await home.add("elastic", "pump", **PUMP)
    await home.press("pump", "cancel")
    other = await home.add("elastic", "other", **PUMP | {"deadline": "10:15:00"})
    assert other.is_on

    assert await press_during_a_long_search(home, plug, "pump", "resume") == (False, False)


async def test_a_home_is_stored_while_a_load_runs_and_not_while_it_is_idle(home, hass_storage):
    async def is_written_in_a_quarter():
        hass_storage[key] = before = hass_storage[key] | {"unchanged": True}
        await home.tick(QUARTER)
        await home.tick(MOMENT)
        return hass_storage[key] != before

    await home.begin("2027-01-12 09:15", prices(10, 34))
    await home.add("elastic", "pump", **PUMP)
    await home.add("shiftable", "washer", **WASH)
    key = f"antwatt.{home.entry.entry_id}"
    await home.tick(MOMENT)

    assert [await is_written_in_a_quarter() for _ in range(5)] == [False, False, True, True, True]


async def test_a_short_crash_after_idle_hours_is_not_taken_for_a_long_one(home, hass_storage):
    await home.begin("2027-01-12 01:00", prices(10))
    await home.add("shiftable", "washer", **WASH)
    await home.run_until("2027-01-12 03:00", QUARTER)
    await restore_state.async_get(home.hass).async_dump_states()  # As Home Assistant does each quarter-hour.
    await power_cut(home, hass_storage, 15)
    await home.start()

    assert home.entry.runtime_data.home.downtime == QUARTER


@pytest.mark.usefixtures("brief_searches")
async def test_a_home_of_more_devices_than_a_batch_drives_and_shows_them_all(home):
    await home.begin("2027-01-12 09:45", prices(10))
    plugs = await home.add_many({f"pump{n}": ("elastic", PUMP) for n in range(BATCH + 1)})
    await home.tick(QUARTER)

    assert [(plug.is_on, home.status(name)) for name, plug in plugs.items()] == [(True, "running")] * (BATCH + 1)


async def test_a_device_that_is_deleted_while_its_home_loads_is_gone_without_an_error(home):
    await home.begin("2027-01-12 12:00", prices(13))
    for name in "abcde":
        await home.add("fixed", name, power_kw=1)
    first, last = home.entity_id("a", "status"), home.subentry("e").subentry_id
    await home.hass.config_entries.async_unload(home.entry.entry_id)

    @callback
    def delete_the_last(event):
        if event.data["entity_id"] == first and last in home.entry.subentries:
            home.hass.config_entries.async_remove_subentry(home.entry, last)

    home.hass.bus.async_listen("state_changed", delete_the_last)
    await home.start()

    assert [device.name for device in home.entry.runtime_data.home.devices.values()] == ["a", "b", "c", "d"]
