"""A hot-water tank on a plug alone, which is run like a timer that knows the prices."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from itertools import pairwise
from math import ceil
from typing import Any

from homeassistant.util import dt as dt_util

from ..clock import DAY, HOUR
from ..const import SLOT
from ..learning.tank import WATER_KWH_PER_LITRE_C
from .actuator import Actuator, Change
from .base import Wish
from .interruptible import Interruptible, InterruptibleMemory
from .jobs import Job, around
from .tank import ENTITY_KEYS, HotWaterSettings, ready_times

COLD_WATER_C = 10.0
# Water that was heated earlier than this may be used up when it is needed.
HEATED_WITHIN = 12 * HOUR


@dataclass(kw_only=True)
class TimedTankMemory(InterruptibleMemory):
    """The heating that was asked for, beside the daily ones."""

    added: datetime = field(default_factory=dt_util.utcnow)
    request: Job | None = None


class TimedTank(Interruptible[HotWaterSettings, TimedTankMemory]):
    """A tank without a sensor. It gets power for long enough to heat from cold, and its own thermostat stops it."""

    settings_type, memory_type = HotWaterSettings, TimedTankMemory
    entity_keys = ENTITY_KEYS

    def jobs(self, now: datetime, until: datetime) -> list[Job]:
        """List a heating before each set time."""
        clocks = [self.memory.deadline or time(), self.settings.also_ready]
        times = sorted(ready_times(clocks, now - 2 * DAY, until))
        skipped_until = max(self.memory.skipped_until or now, now)
        jobs = [self._job(last, ready) for last, ready in pairwise(times) if ready > skipped_until]
        if (request := self.memory.request) and now < request.end <= until:
            request = self.left(request).from_moment(now)
            jobs = [request, *(around(job.from_moment(now), request) for job in jobs)]
        return sorted(jobs, key=lambda job: job.start)

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Drop the running that no window reaches back to."""
        super().observe(now, changes)
        self.memory.log.forget(now - 2 * DAY)

    def request(self, wish: Wish, now: datetime) -> None:
        """Have the water hot by a deadline, or else as soon as it can be."""
        if wish.deadline is None:
            self.run_now(now)
            return
        start = max(wish.earliest or now, now, wish.deadline - self._window)
        self.memory.request = Job(start, wish.deadline, min(self._heating, wish.deadline - start) / HOUR)
        self.changed(at_once=True)

    def run_now(self, now: datetime) -> None:
        """Heat the whole tank at once."""
        self.hurry(self._heating / HOUR, now)

    def cancel(self, now: datetime) -> None:
        """Withdraw what was asked for. If nothing was, skip the next heating."""
        request, self.memory.request = self.memory.request, None
        asked = self.memory.hurry or (request and now < request.end)
        clocks = [self.memory.deadline or time(), self.settings.also_ready]
        self.skip_until(None if asked else min(ready_times(clocks, now, now + 2 * DAY)))

    @property
    def _heating(self) -> timedelta:
        settings = self.settings
        energy_kwh = settings.litres * WATER_KWH_PER_LITRE_C * (settings.hot_c - COLD_WATER_C)
        return min(ceil(energy_kwh / settings.power_kw * HOUR / SLOT) * SLOT, DAY)

    @property
    def _window(self) -> timedelta:
        return max(HEATED_WITHIN, self._heating)

    def _job(self, last: datetime, ready: datetime) -> Job:
        """Return what is left of one heating. A tank that was added within its window owes only what still fits."""
        start = max(last, ready - self._window)
        return self.left(Job(start, ready, min(self._heating, ready - max(start, self.memory.added)) / HOUR))
