"""How much a search delays Home Assistant's event loop."""

import asyncio
from tempfile import TemporaryDirectory
from time import perf_counter

from homeassistant.core import HomeAssistant
import numpy as np

from custom_components.antwatt.control.search import async_solve
from custom_components.antwatt.planner import from_document

from .referee.score import Document
from .trials import Options, print_table

TICK_SECONDS = 0.002


def report(options: Options) -> None:
    """Print how late a timer fires while the integration's own call plans homes in the executor."""
    rows = []
    for kind in ("full", "building"):
        late_ms = 1000 * np.array(asyncio.run(_delays(options.documents(kind))))
        rows.append([kind, len(late_ms), *(f"{value:.1f}" for value in np.percentile(late_ms, (50, 99, 100)))])
    print_table("Event-loop delay", ("Kind", "Timers", "Median, ms", "99th percentile, ms", "Longest, ms"), rows)


async def _delays(documents: list[Document]) -> list[float]:
    delays = []
    with TemporaryDirectory() as folder:
        hass = HomeAssistant(folder)
        for document in documents:
            search = asyncio.create_task(async_solve(hass, from_document(document)))
            while not search.done():
                began = perf_counter()
                await asyncio.sleep(TICK_SECONDS)
                delays.append(perf_counter() - began - TICK_SECONDS)
            search.result()
        await hass.async_stop(force=True)
    return delays
