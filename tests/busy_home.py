"""A home with a meter that never rests, and a count of what it leaves behind in Home Assistant."""

import asyncio
import json
from random import Random

from tests.home import prices
from tests.house.mains import SECOND, Mains


async def begin_busy_home(home):
    await home.begin("2027-01-12 00:00", prices(2, 3, 13, 14) * 11, grid_limit_kw=11)
    mains = await Mains(home).connect()
    await mains.add("shiftable", "washer", 2, run_time={"hours": 1}, ask="repeat")
    await mains.add("elastic", "pump", 1, run_time={"hours": 4}, power_sensor=await home.meter("pump", 1000))
    await mains.add("car", "car", 7, energy_kwh=10)
    return mains


async def report_each_second(mains, seconds):
    chance = Random(seconds)
    for _ in range(seconds):
        mains.base_kw = chance.uniform(0.2, 0.4)
        mains.report()
        await mains.home.meter("pump", chance.randrange(950, 1050))
        await mains.home.tick(SECOND)


def footprint(hass):
    timers = [timer for timer in hass.loop._scheduled if not timer.cancelled()]  # noqa: SLF001
    return {
        "listeners": sum(hass.bus.async_listeners().values()),
        "timers": len(timers),
        "tasks": len(asyncio.all_tasks()),
        "entities": hass.states.async_entity_ids_count(),
    }


def stored_bytes(storage):
    return sum(len(json.dumps(content)) for key, content in storage.items() if key.startswith("antwatt."))
