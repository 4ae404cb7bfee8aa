"""A busy meter and many reloads cost nothing that lasts."""

import gc
from unittest.mock import patch
import weakref

from custom_components.antwatt import planner
from tests.busy_home import begin_busy_home, footprint, report_each_second
from tests.home import QUARTER


async def test_meters_that_report_each_second_cause_no_search_and_no_write(home, hass_storage):
    mains = await begin_busy_home(home)
    await mains.run_until("2027-01-12 02:15", QUARTER)
    await mains.run_until("2027-01-12 02:17")
    hass_storage.clear()

    with patch("custom_components.antwatt.control.search.solve", wraps=planner.solve) as solve:
        await report_each_second(mains, 200)
        assert (solve.call_count, list(hass_storage)) == (0, [])
        await home.run_until("2027-01-12 02:31")
        assert solve.call_count == 1


async def test_reloads_leave_no_listener_timer_or_home_behind(home):
    mains = await begin_busy_home(home)
    await home.reload()
    await mains.run_until("2027-01-12 00:05")
    before, first = footprint(home.hass), weakref.ref(home.entry.runtime_data)

    for _ in range(10):
        await home.reload()
    await mains.run_until("2027-01-12 00:10")

    gc.collect()
    assert footprint(home.hass) == before
    assert first() is None
