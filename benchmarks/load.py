"""What a month costs Home Assistant. Run it with `pytest -s benchmarks/load.py`."""

import gc
import logging
from pathlib import Path
import resource

from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from tests.busy_home import begin_busy_home, footprint, report_each_second, stored_bytes
from tests.conftest import home  # noqa: F401
from tests.home import QUARTER

DAYS, RELOADS = 30, 50


def resident_mb():
    """Return the memory that the process holds."""
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def forget_mock_calls():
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
            forget_mock_calls()
            mains.log.clear()
            gc.collect()
            memory = f"{resident_mb():.0f} MB, {len(gc.get_objects())} objects"
            print(f"\nDay {quarter // 96}: {memory}, {stored_bytes(hass_storage)} bytes stored, {footprint(home.hass)}")
