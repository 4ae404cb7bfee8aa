"""What a month and a large home cost Home Assistant. Run it with `pytest -s benchmarks/load.py`."""

from asyncio import Handle, create_task
import gc
import logging
from pathlib import Path
import resource
from statistics import median
from time import CLOCK_PROCESS_CPUTIME_ID, CLOCK_THREAD_CPUTIME_ID, clock_gettime
from unittest.mock import patch

from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from tests.busy_home import begin_busy_home, footprint, report_each_second, stored_bytes
from tests.conftest import home  # noqa: F401
from tests.home import MINUTE, QUARTER

DAYS, RELOADS = 30, 50


def _resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def _forget_mock_calls():
    """Drop the test plugin's memory of each write, which a real store does not have."""
    for name in ("_async_load", "_async_write_data"):
        getattr(Store, name).mock.reset_mock()


async def test_a_month(home, hass_storage):  # noqa: F811
    """Print what the home holds every five days. The meters report each second for a minute of every third hour."""
    logging.disable(logging.WARNING)
    mains = await begin_busy_home(home)
    quarters = DAYS * 96
    for quarter in range(1, quarters + 1):
        end = dt_util.utcnow() + QUARTER
        if quarter % 12 == 1:
            await report_each_second(mains, 60)
        if quarter * RELOADS // quarters != (quarter - 1) * RELOADS // quarters:
            await home.reload()
        await mains.tick(end - dt_util.utcnow())
        if quarter % (5 * 96) == 0:
            _forget_mock_calls()
            mains.log.clear()
            gc.collect()
            memory = f"{_resident_mb():.0f} MB, {len(gc.get_objects())} objects"
            print(f"\nDay {quarter // 96}: {memory}, {stored_bytes(hass_storage)} bytes stored, {footprint(home.hass)}")


async def _cost(work):
    """Return the seconds in other threads, in the loop's callbacks and in its longest. The test loop's idling spins."""
    run, stretches = Handle._run, []  # noqa: SLF001

    def timed(handle):
        began = clock_gettime(CLOCK_THREAD_CPUTIME_ID)
        run(handle)
        stretches.append(clock_gettime(CLOCK_THREAD_CPUTIME_ID) - began)

    def elsewhere():
        return clock_gettime(CLOCK_PROCESS_CPUTIME_ID) - clock_gettime(CLOCK_THREAD_CPUTIME_ID)

    before = elsewhere()
    with patch.object(Handle, "_run", timed):
        await create_task(work)
    return elsewhere() - before, sum(stretches), max(stretches)


async def test_a_hundred_devices(home, hass_storage):  # noqa: F811
    """Print the processor time of setting up, of a re-plan and of a minute between plans."""
    logging.disable(logging.WARNING)
    await home.begin("2027-01-12 00:00", [0.2 + hour * 7 % 13 / 50 for hour in range(72)], grid_limit_kw=40)
    await home.hass.config_entries.async_unload(home.entry.entry_id)
    for n in range(100):
        plug = await home.plug_in(f"device_{n}")
        data = {"entity_id": plug.entity_id, "power_kw": 0.5 + n % 5 / 2, "run_time": {"hours": 1 + n % 4}}
        kind, extra = ("elastic", {}) if n % 2 else ("shiftable", {"ask": "repeat"})
        subentry = ConfigSubentry(data=data | extra, subentry_type=kind, title=f"Device {n}", unique_id=None)
        home.hass.config_entries.async_add_subentry(home.entry, subentry)

    home.hass.loop.set_debug(False)
    costs = {"Setting up": [await _cost(home.start())]}
    costs["A re-plan"] = [await _cost(home.tick(QUARTER)) for _ in range(5)]
    costs["A minute"] = [await _cost(home.tick(MINUTE)) for _ in range(5)]
    for name, rows in costs.items():
        executor, loop, longest = (median(column) for column in zip(*rows, strict=True))
        print(f"\n{name}: {executor:z.2f} s in the executor, {loop:.2f} s on the loop, {longest:.2f} s at a stretch")
    peak_kw = max(slot["grid_kw"] for slot in (await home.plan())["slots"])
    print(f"Highest draw {peak_kw} kW, {stored_bytes(hass_storage)} bytes stored")
