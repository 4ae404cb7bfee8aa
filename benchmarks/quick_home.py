"""How quick a home of 100 devices is, on the real clock. Run it with `pytest -s benchmarks/quick_home.py`."""

import asyncio
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
import gc
import logging
from time import perf_counter, process_time, thread_time
from unittest.mock import Mock, patch

from homeassistant.util import dt as dt_util

from tests.busy_home import stored_bytes
from tests.home import Household

from .load import forget_mock_calls, resident_mb

DEVICES = 100
BY_DAY = "device_1"
BY_HAND_AFTER = 1


async def _large_home(hass):
    """Return a home that is yet to start, with as many machines as pumps, and their plugs."""
    home, hour = Household(hass, Mock()), dt_util.utcnow().hour
    zone = f"Etc/GMT{(hour + 12) % 24 - 12:+}"  # There it is just after midnight, whenever this is run.
    today = dt_util.now(await dt_util.async_get_time_zone(zone)).date()
    await home.begin(f"{today} 00:00", [0.2 + hour * 7 % 13 / 50 for hour in range(72)], zone, grid_limit_kw=40)
    devices = {}
    for n in range(DEVICES):
        answers = {"power_kw": 0.5 + n % 5 / 2, "run_time": {"hours": 1 + n % 4}}
        devices[f"device_{n}"] = ("elastic", answers) if n % 2 else ("shiftable", answers | {"ask": "repeat"})
    devices[BY_DAY][1].update(earliest="06:00:00", deadline="16:00:00")
    return home, await home.add_many(devices, start=False)


@contextmanager
def _costs(title):
    """Print the processor's time in other threads, in the loop's callbacks, and in those of its longest turn."""
    run, turn, loop = asyncio.Handle._run, asyncio.BaseEventLoop._run_once, asyncio.BaseEventLoop  # noqa: SLF001
    turns_ms, elsewhere = [0.0], process_time() - thread_time()

    def timed(handle):
        began = thread_time()
        run(handle)
        turns_ms[-1] += 1000 * (thread_time() - began)

    def next_turn(self):
        turns_ms.append(0.0)
        turn(self)

    with patch.object(asyncio.Handle, "_run", timed), patch.object(loop, "_run_once", next_turn):
        yield
    executor = process_time() - thread_time() - elsewhere
    print(
        f"\n{title}: {executor:z.2f} s in the executor, {sum(turns_ms):.0f} ms on the loop, {max(turns_ms):.0f} at once"
    )


async def _rest(home):
    """Wait for the plan and what follows it. The household's own way keeps the loop spinning."""
    await home.entry.runtime_data.home.async_planned()
    await asyncio.sleep(0.3)
    forget_mock_calls()


def _plan_again(home, *, in_full):
    running = home.entry.runtime_data.home
    if in_full:
        running.planning.schedule = replace(running.schedule, plan=replace(running.schedule.plan, settled=False))
    running.request_plan(at_once=True)


async def _answer(home, name, plug, key):
    """Press a button, and say how long the plug waited for its command."""
    told, began = len(plug.commands), perf_counter()
    press = asyncio.create_task(home.press(name, key))
    while len(plug.commands) == told and not press.done():  # noqa: ASYNC110
        await asyncio.sleep(0.002)
    seconds = perf_counter() - began
    await press
    return f"{seconds:.2f} s" if len(plug.commands) > told else "no command was due"


async def _press_buttons(home, plugs, *, searching):
    """Run a pump outside its hours and skip that. Then switch it on by hand, and resume its plan."""
    for key in ("run_now", "cancel", "resume"):
        if key == "resume":
            await asyncio.sleep(BY_HAND_AFTER)
            plugs[BY_DAY].press(True)
            await _rest(home)
        if searching:
            _plan_again(home, in_full=True)
            await asyncio.sleep(0.4)
        print(f"\n  {key}: {await _answer(home, BY_DAY, plugs[BY_DAY], key)}", end="")


async def test_a_hundred_devices(hass, enable_custom_integrations, hass_storage):
    """Print the cost of setting up and of planning, the memory that it takes, and how soon a button is obeyed."""
    logging.disable(logging.WARNING)
    hass.loop.set_debug(False)
    home, plugs = await _large_home(hass)
    home.settle = partial(_rest, home)
    gc.collect()
    gc.freeze()  # Otherwise a collection goes through all that the test plugin has loaded.
    before_mb = resident_mb()
    with _costs("Setting up"):
        await asyncio.create_task(home.start())
    for _ in range(3):
        with _costs("Planning again"):
            _plan_again(home, in_full=False)
            await _rest(home)
    with _costs("Any other minute"):
        hass.loop.call_soon(home.entry.runtime_data.home._on_minute)  # noqa: SLF001
        await _rest(home)
    for searching in (False, True):
        with _costs("Buttons during a full search" if searching else "Buttons"):
            await _press_buttons(home, plugs, searching=searching)
    print(f"\nMemory grew by {resident_mb() - before_mb:.0f} MB, and {stored_bytes(hass_storage)} bytes are stored")
    await hass.config_entries.async_unload(home.entry.entry_id)
