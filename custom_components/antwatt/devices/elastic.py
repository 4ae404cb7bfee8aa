"""Pool pumps, freezers, storage heaters: loads that need a run time within a daily window."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from functools import reduce
from itertools import takewhile
from typing import Any

from homeassistant.const import WEEKDAYS
from homeassistant.util import dt as dt_util

from ..clock import DAY, HOUR, Period, next_time, windows
from .actuator import Actuator, Change
from .base import Device, Wish
from .interruptible import Interruptible, InterruptibleMemory, InterruptibleSettings
from .jobs import Job, around, serving
from .levels import Levels, dial_levels
from .switches import Dial


@dataclass(frozen=True, kw_only=True)
class ElasticSettings(InterruptibleSettings):
    """The answers to the form."""

    earliest: time = time()
    weekdays: tuple[str, ...] = tuple(WEEKDAYS)
    level_entity: str | None = None
    min_power_kw: float = 0.0
    count_standby: bool = False


@dataclass(kw_only=True)
class ElasticMemory(InterruptibleMemory):
    """The one run that was asked for, beside the daily ones."""

    added: datetime = field(default_factory=dt_util.utcnow)
    request: Job | None = None


class ElasticLoad(Interruptible[ElasticSettings, ElasticMemory]):
    """A load that may be split over the cheapest times of its window."""

    settings_type, memory_type = ElasticSettings, ElasticMemory
    entity_keys = Device.entity_keys | {"run_now", "cancel", "deadline", "run_time"}
    controls = ("entity_id", "level_entity")

    def connect(self) -> None:
        """Take the switch, and the number that sets the power."""
        super().connect()
        if self.settings.level_entity:
            self.dial = Dial(self, self.settings.level_entity, self.actuator_memory("level"))
            self.actuators.append(self.dial)

    def levels(self) -> Levels:
        """Use the number's range, if there is a number."""
        return dial_levels(self.dial, self.settings.power_kw, self.settings.min_power_kw)

    def credited_kw(self, now: datetime) -> float:
        """Count no time in which the meter shows that the load is not running."""
        return 0.0 if self.standing_by and not self.settings.count_standby else super().credited_kw(now)

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Close a request that is met or over."""
        super().observe(now, changes)
        request = self.memory.request
        if request and (now >= request.end or self.left(request).is_met):
            self.memory.request = None
            self.changed()
        self.memory.log.forget(min(now - 2 * DAY, request.start if request else now))

    def jobs(self, now: datetime, until: datetime) -> list[Job]:
        """List the daily windows that close within the plan, and the request."""
        daily = [self._daily_job(window) for window in takewhile(lambda each: each.end <= until, self._windows(now))]
        if not (request := self.memory.request) or request.start >= until:
            return daily
        daily = [job.from_moment(now) for job in daily]
        request = reduce(serving, daily, self.left(request).from_moment(now).until(until))
        return sorted([request, *(around(job, request) for job in daily)], key=lambda job: job.start)

    def needed_since(self, now: datetime) -> datetime | None:
        """Return when the request was made or the window opened, unless it has had its due."""
        if (request := self.memory.request) and now in request:
            return request.start
        window = next(self._windows(now))
        return max(window.start, self.memory.added) if now in window and self._daily_job(window).hours else None

    def request(self, wish: Wish, now: datetime) -> None:
        """Ask for a run that also counts towards the daily run time."""
        start = max(wish.earliest or now, now)
        hours = wish.energy_kwh / self.levels().full_kw if wish.energy_kwh else (wish.run_time or self._run_time) / HOUR
        self.memory.request = Job(start, wish.deadline or next_time(self._deadline, start + hours * HOUR), hours)
        self.changed(at_once=True)

    def run_now(self, now: datetime) -> None:
        """Do at once what is left to do now. With nothing left, run for as long as a change by hand would last."""
        left = sum(job.hours for job in self.jobs(now, now + DAY + HOUR) if now in job and not job.is_met)
        self.hurry(left or min(self._run_time or HOUR, self.settings.manual_time) / HOUR, now)

    def cancel(self, now: datetime) -> None:
        """Withdraw what was asked for. If nothing was, skip the window that is open or comes next."""
        asked, self.memory.request = self.memory.request or self.memory.hurry, None
        self.skip_until(None if asked else self._closes_at(now))

    def _closes_at(self, now: datetime) -> datetime:
        return next(windows(self.settings.earliest, self._deadline, now, self._days)).end

    @property
    def _deadline(self) -> time:
        return self.memory.deadline or time()

    @property
    def _run_time(self) -> timedelta:
        return self.memory.run_time or timedelta()

    @property
    def _days(self) -> tuple[str, ...]:
        return self.settings.weekdays

    def _windows(self, now: datetime) -> Iterator[Period]:
        # A skipped window stays in the plan where there is a longest rest, so that a freezer does not thaw.
        after = now if self.settings.longest_rest else max(now, self.memory.skipped_until or now)
        return windows(self.settings.earliest, self._deadline, after, self._days)

    def _daily_job(self, window: Period) -> Job:
        """Return what is left of a window's run time. A load added in the middle owes only what still fits."""
        skipped = self.memory.skipped_until is not None and window.end <= self.memory.skipped_until
        hours = 0.0 if skipped else self._run_time / HOUR
        if self.memory.added > window.start:
            hours = min(hours, (window.end - self.memory.added) / HOUR)
        return self.left(Job(window.start, window.end, hours))
