"""Amounts of running that are due within a window, on their way into a plan and out of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime

from ..clock import HALF_MINUTE, HOUR, MINUTE, Period
from ..const import SLOT
from ..outlook import Outlook
from ..slots import Draw, Slots, energy_kwh, runs_of


@dataclass(frozen=True)
class Job(Period):
    """A need for so many hours at full power within a window."""

    hours: float
    urgent: bool = False
    """Its window is only as long as its running, so missing the end is no news."""

    @property
    def is_met(self) -> bool:
        """Whether too little is left to switch for."""
        return self.hours * HOUR < MINUTE * 0.75

    def from_moment(self, when: datetime) -> Job:
        """Return the job with its window opening no earlier than a moment."""
        return replace(self, start=min(max(self.start, when), self.end))

    def until(self, horizon: datetime) -> Job:
        """Return the part that cannot be left for the time beyond the plan."""
        if self.end <= horizon:
            return self
        return replace(self, end=max(horizon, self.start), hours=max(self.hours - (self.end - horizon) / HOUR, 0))

    def at_once(self, power_kw: float) -> Draw:
        """Return the draw that does the job as soon as its window opens."""
        return Draw(self.start, min(self.start + self.hours * HOUR, self.end), power_kw)


def serving(request: Job, job: Job) -> Job:
    """Move a request into the window of a job that cannot be met around it, and let it do that job's part too."""
    shared_hours, owed_hours = job.overlap(request) / HOUR, job.hours - _beside(job, request).length / HOUR
    if owed_hours <= 0 or request.hours > shared_hours:
        return request
    hours = min(max(request.hours, owed_hours), shared_hours)
    return Job(max(request.start, job.start), min(request.end, job.end), hours) if hours else request


def around(job: Job, first: Job) -> Job:
    """Fit a job around another of the same device, whose running counts for both."""
    if not job.overlap(first):
        return job
    rest, shared = _beside(job, first), first.hours * (job.overlap(first) / first.length)
    return Job(rest.start, rest.end, min(max(job.hours - shared, 0), rest.length / HOUR))


def _beside(window: Period, other: Period) -> Period:
    """Return the longer of a window's parts before and after another."""
    rest = max(Period(window.start, other.start), Period(other.end, window.end), key=lambda period: period.length)
    return Period(rest.start, max(rest.start, rest.end))


def in_slots(job: Job, slots: Slots) -> tuple[range, float]:
    """Return the slots that a job may use, and how many of them it needs at full power."""
    inner = range(slots.ceil(job.start), slots.floor(job.end))
    hours = max(job.hours - HALF_MINUTE / HOUR, 0)
    if hours <= slots.hours[inner].sum():
        return inner, hours / (SLOT / HOUR)
    # It needs the window's ragged ends too. The whole slots are planned, and `within` cuts them back.
    outer = range(slots.floor(job.start), slots.ceil(job.end))
    return outer, (hours + slots.hours[outer].sum() - job.length / HOUR) / (SLOT / HOUR)


def within(draws: list[Draw], period: Period) -> list[Draw]:
    """Cut draws back to a period."""
    return [
        Draw(max(draw.start, period.start), min(draw.end, period.end), draw.power_kw)
        for draw in draws
        if draw.overlap(period) >= HALF_MINUTE or draw.overlap(period) == draw.length
    ]


def trimmed(
    draws: list[Draw], surplus_kwh: float, outlook: Outlook, earliest_end: Callable[[Period], datetime]
) -> list[Draw]:
    """End runs early, the dearest end first, to shed what whole slots give beyond the need."""

    def last_price(run: Period) -> float:
        return float(outlook.rates.import_price[outlook.slots.ceil(run.end) - 1])

    kept: list[Draw] = []
    for run in sorted(runs_of(draws), key=lambda run: (last_price(run), run.end), reverse=True):
        parts = within(draws, run)
        floor = earliest_end(run)
        while parts and surplus_kwh > 1e-9 and parts[-1].end > floor:
            last = parts.pop()
            end = max(last.end - surplus_kwh / last.power_kw * HOUR, last.start, floor)
            surplus_kwh -= energy_kwh([replace(last, start=end)])
            if end > last.start:
                parts.append(replace(last, end=end))
                break
        kept += parts
    return sorted(kept, key=lambda draw: draw.start)
