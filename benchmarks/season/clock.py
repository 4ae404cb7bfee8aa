"""A clock that jumps from timer to timer. It takes the process over, so each week gets a process of its own."""

import asyncio
from datetime import UTC, datetime, tzinfo
import sys
import time

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
from homeassistant.util.async_ import get_scheduled_timer_handles

# A timer is reached this much late, so that rounding never makes it fire early.
LATE_SECONDS = 1e-5


class Clock(asyncio.SelectorEventLoop):
    """An event loop whose time, like the time of day, stands still until it is moved."""

    def __init__(self, start: datetime) -> None:
        super().__init__()
        self._origin, self._seconds = start.timestamp(), 0.0
        stand_ins = {id(time.time): self._timestamp, id(dt_util.utcnow): self._utcnow, id(dt_util.now): self._now}
        for name, module in list(sys.modules.items()):
            if name == "time" or name.startswith("homeassistant."):
                found = {key: stand_ins[id(value)] for key, value in vars(module).items() if id(value) in stand_ins}
                vars(module).update(found)

    def time(self) -> float:
        """Return the seconds since the start."""
        return self._seconds

    async def run_until(self, hass: HomeAssistant, when: datetime) -> None:
        """Fire each timer that is due before a moment, and finish what it starts before going on."""
        end = when.timestamp() - self._origin
        while True:
            await asyncio.sleep(0)
            await hass.async_block_till_done(wait_background_tasks=True)
            due = min((each.when() for each in get_scheduled_timer_handles(self) if not each.cancelled()), default=end)
            if due >= end:
                break
            self._seconds = max(self._seconds, due + LATE_SECONDS)
            await asyncio.sleep(0)
        self._seconds = max(self._seconds, end)

    def _timestamp(self) -> float:
        return self._origin + self._seconds

    def _utcnow(self) -> datetime:
        return datetime.fromtimestamp(self._timestamp(), UTC)

    def _now(self, time_zone: tzinfo | None = None) -> datetime:
        return datetime.fromtimestamp(self._timestamp(), time_zone or dt_util.get_default_time_zone())
