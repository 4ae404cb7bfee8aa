"""Days in homes of many devices, where everything fails now and then. Every fourth home has no faults.

The long run:  FAULT_SEEDS=0:250 FAULT_DAYS=8 pytest tests/faults -n 2 -rP
One home:      FAULT_SEEDS=17:18 FAULT_DAYS=8 FAULT_TRACE=car pytest tests/faults -s
"""

from contextlib import nullcontext
from datetime import timedelta
import logging
from time import process_time
from unittest.mock import patch

from homeassistant.util import dt as dt_util
import pytest

from tests.faults.chaos import MADE_TO_FAIL, Chaos
from tests.faults.house import House
from tests.faults.settings import CHOSEN, DAYS, SEEDS, is_in_full
from tests.faults.shortcuts import cheap_home_assistant, keep_only_statuses, rough_plans

# The days before the clocks change.
FIRST_DAYS = ["2026-10-24", "2027-03-27"]


@pytest.mark.parametrize("seed", SEEDS)
async def test_the_promises_hold_through_days_of_faults(home, hass_storage, caplog, record_property, seed):
    home.expects_errors, started = True, process_time()
    house = House(home, seed)
    chaos = Chaos(house, hass_storage)

    with (
        patch("custom_components.antwatt.control.search.solve", chaos.solve),
        cheap_home_assistant(home.hass, hass_storage),
        nullcontext() if is_in_full(seed) else rough_plans(),
    ):
        await house.begin(f"{FIRST_DAYS[(seed + seed // 4) % 2]} 00:00")
        if not is_in_full(seed):
            await keep_only_statuses(home)
        end = dt_util.utcnow() + timedelta(days=DAYS)
        while dt_util.utcnow() <= end:
            await chaos.step()
            for record in caplog.records:
                if record.levelno >= logging.ERROR and MADE_TO_FAIL not in (record.exc_text or ""):
                    house.fail(house.grid, "an error was logged", f": {record.getMessage()}\n{record.exc_text}")
            caplog.clear()

    house.count(DAYS)
    house.tally["cpu_ms"] = round(1000 * (process_time() - started))
    record_property("faulty" if house.faulty else "fault_free", dict(house.tally))
    print(*house.false_alarms, sep="\n")
    # A few days are too few for a rate, so the suite's own run allows no false alarm at all.
    if failures := house.failures + ([] if CHOSEN else house.false_alarms):
        pytest.fail("\n".join(failures), pytrace=False)
    assert house.tally["need: met"] >= DAYS
