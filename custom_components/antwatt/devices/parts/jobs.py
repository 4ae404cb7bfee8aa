"""Amounts of running that are due within a window, on their way into a plan and out of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from ...model.clock import HALF_MINUTE, HOUR, MINUTE, SLOT, Period
from ...model.outlook import Outlook
from ...model.slots import Draw, Slots, energy_kwh, runs_of


@dataclass(frozen=True)
class Job(Period):
    """A need for so many hours at full power within a window."""

    hours: float
    urgent: bool = False
    """Its window is only as long as its running, so missing the end is no news."""
    adds_up: bool = False
    """It is wanted on top of the other jobs that add up. Otherwise running counts for every window that it is in."""
    spare_kwh: float | None = None
    """What the load could take beyond it, if that is less than the window holds."""
    margin: timedelta = timedelta()
    """The end of the window that is kept for mishaps, as far as the job can do without it."""

    @property
    def without_margin(self) -> Job:
        """The job as it is planned."""
        return replace(self, end=min(max(self.end - self.margin, self.start + self.hours * HOUR + SLOT), self.end))

    @property
    def is_met(self) -> bool:
        """Whether too little is left to switch for."""
        return self.hours * HOUR < MINUTE * 0.75

    def is_pressing(self, now: datetime, notice: timedelta) -> bool:
        """Tell whether it has less than so much time to spare."""
        return not self.is_met and now + self.hours * HOUR + notice >= self.end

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


def one_at_a_time(jobs: list[Job], outlook: Outlook, power_kw: float) -> list[Job]:
    """Return jobs that meet the same needs in windows that do not overlap, in order."""
    groups: list[list[Job]] = []
    for job in sorted(jobs, key=lambda job: (job.start, job.end)):
        if groups and any(job.overlap(other) for other in groups[-1]):
            groups[-1].append(job)
        else:
            groups.append([job])
    return [job for group in groups for job in (_cut_up(group, outlook, power_kw) if len(group) > 1 else group)]


def _cut_up(jobs: list[Job], outlook: Outlook, power_kw: float) -> list[Job]:
    """Cut at each window's ends, and give each part the hours that fall into it when all run as cheaply as they can."""
    slots, cuts = outlook.slots, sorted({edge for job in jobs for edge in (job.start, job.end)})
    edges = sorted({*cuts, *(edge for edge in slots.edges if cuts[0] < edge < cuts[-1])})
    starts, lengths = np.array(edges[:-1]), np.array([(end - start) / HOUR for start, end in pairwise(edges)])
    prices = outlook.price_for(power_kw)[[min(slots.floor(start), slots.count - 1) for start in edges[:-1]]]
    running, added = np.zeros(len(starts)), np.zeros(len(starts))
    for job in sorted(jobs, key=lambda job: job.length):
        inside = np.flatnonzero((starts >= job.start) & (starts < job.end))
        if not len(inside):
            continue
        own, cheapest = added if job.adds_up else np.zeros(len(starts)), inside[prices[inside].argsort(kind="stable")]
        left_hours = job.hours
        for most in (running, lengths):  # First the running that other jobs bring anyway.
            free = np.maximum(most - own, 0)[cheapest]
            taken = np.clip(left_hours - (free.cumsum() - free), 0, free)
            own[cheapest] += taken
            left_hours -= float(taken.sum())
        own[inside[-1]] += left_hours  # What does not fit is missed at the job's own end.
        running = np.maximum(running, own)
    return [
        Job(start, end, float(running[(starts >= start) & (starts < end)].sum()), spare_kwh=0.0)
        for start, end in pairwise(cuts)
    ]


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
