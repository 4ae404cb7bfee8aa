"""A hot-water tank on a plug alone, which is run like a timer that knows the prices."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from math import ceil

from ..clock import DAY, HOUR, Period
from ..const import SLOT
from ..learning.tank import WATER_KWH_PER_LITRE_C
from .elastic import ElasticLoad
from .jobs import Job
from .tank import ENTITY_KEYS, HotWaterSettings, ready_times

COLD_WATER_C = 10.0
# Water that was heated earlier than this may be used up when it is needed.
HEATED_WITHIN = 12 * HOUR


class TimedTank(ElasticLoad):
    """A tank without a sensor. It gets power for long enough to heat from cold, and its own thermostat stops it."""

    settings: HotWaterSettings
    settings_type = HotWaterSettings
    entity_keys = ENTITY_KEYS

    def credited_kw(self, now: datetime) -> float:
        """Count all the time in which the plug is on, for a tank that draws nothing is hot."""
        return self.estimated_kw(now) or 0.0

    def run_now(self, now: datetime) -> None:
        """Heat the whole tank at once."""
        self.hurry(self._run_time / HOUR, now)

    @property
    def _run_time(self) -> timedelta:
        settings = self.settings
        energy_kwh = settings.litres * WATER_KWH_PER_LITRE_C * (settings.hot_c - COLD_WATER_C)
        return min(ceil(energy_kwh / settings.power_kw * HOUR / SLOT) * SLOT, DAY)

    def _closes_at(self, now: datetime) -> datetime:
        return min(ready_times([self._deadline, self.settings.also_ready], now, now + 2 * DAY))

    def _windows(self, now: datetime) -> Iterator[Period]:
        after = max(now, self.memory.skipped_until or now)
        times = ready_times([self._deadline, self.settings.also_ready], after - 2 * DAY, after + 3 * DAY)
        for last, ready in pairwise(sorted(set(times))):
            if ready > after:
                yield Period(max(last, ready - max(HEATED_WITHIN, self._run_time)), ready)

    def _daily_job(self, window: Period) -> Job:
        """Ask for no more than fits between two set times, or since the tank was added."""
        fits = window.end - max(window.start, self.memory.added)
        return self.left(Job(window.start, window.end, min(self._run_time, fits) / HOUR))
