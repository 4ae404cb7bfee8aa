"""A load that needs a run time within each of its routine's windows."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta
from typing import Annotated

from homeassistant.util import dt as dt_util

from ...control.device import Device
from ...model.clock import DAY, HOUR, Period, next_time
from ...model.market import Market
from ...model.outlook import Outlook
from ...model.power import Grant, Want
from ...model.reason import Reason
from ...model.report import Baseline, Report, Role, Usage
from ...model.routine import OwnDays, Routine
from ...model.slots import Draw, Slots
from ...model.sun import Appetite, Bid
from ...model.targets import Amount, Request, Target
from ...model.witness import PAST, Stopwatch
from ...planner.plan import Plan
from ...planner.problem import Floats
from .jobs import Job
from .pausable import JobsNeed, PausableLoad
from .sun_load import SunLoad

# A load that has had power for this long without a draw is not running.
IDLE_PATIENCE = timedelta(minutes=30)
# A load that draws this share of what its dial is set to is taken to follow it.
HEEDED = 0.9


@dataclass(kw_only=True)
class DailyMemory:
    """When the load was added. It owes nothing for the time before."""

    added: Annotated[datetime, "added", PAST] = field(default_factory=dt_util.utcnow)


@dataclass(frozen=True, kw_only=True)
class Duty:
    """What a kind of daily load has to do."""

    routine: Callable[[OwnDays], Routine]
    day_fields: frozenset[str] = frozenset()
    run_time: Callable[[], timedelta]
    """What a request without an amount means."""
    entity_keys: frozenset[str]
    counts_standby: bool
    """Time with power but no draw counts as run, since its own thermostat stops it."""
    runs_whole: bool = False
    """Run now gives it the whole run time, whatever it has had."""


class DailyLoad:
    """May be split over the cheapest times of each window. A request counts towards the day's run time too."""

    role = Role.LOAD

    def __init__(self, device: Device, load: PausableLoad, duty: Duty, *, may_rest_all_day: bool) -> None:
        self._device, self._load, self._duty, self._may_rest_all_day = device, load, duty, may_rest_all_day
        self._memory = device.recall("daily", DailyMemory)
        self._idle = Stopwatch()
        self._sun = SunLoad(device, load)
        self.entity_keys, self.day_fields, self.routine = duty.entity_keys, duty.day_fields, duty.routine

    @property
    def reachable(self) -> bool:
        """Whether the switch can be read."""
        return self._load.switch.value is not None

    def sense(self, now: datetime) -> None:
        """Credit what ran, and close the requests that are met or over."""
        load, device = self._load, self._device
        changes = load.observe(now)
        idle = load.standing_by and not self._duty.counts_standby
        load.credit(now, 0.0 if idle else self._progress_kw(now) or 0.0)
        self._idle.note(idle and bool(load.switch.value) and device.steered and device.aim_kw(now) > 0, now)
        if any(change.by_hand for change in changes):
            load.yield_to_person(now)
        if over := [each for each in device.agenda.requests if now >= each.end or load.left(each).is_met]:
            device.agenda.remove(*over)
            device.changed()
        load.memory.log.forget(now - 2 * DAY, now)

    def _progress_kw(self, now: datetime) -> float | None:
        """Count time at the power that is set, unless an energy is asked for or the dial is seen not to work."""
        usage, requests = self.usage(now), self._device.agenda.requests
        by_energy = any(each.amount.energy_kwh and now in each.window for each in requests)
        lags = self._load.levels().dial_step > 0 and (usage.draw_kw or 0.0) < HEEDED * (usage.estimated_kw or 0.0)
        return usage.draw_kw if (by_energy or lags) and not self._duty.counts_standby else usage.estimated_kw

    def target(self, request: Request, now: datetime) -> Target:
        """Ask for the usual run time by the usual deadline, unless the request has its own."""
        device, start, full_kw = self._device, request.opens(now), self._load.levels().full_kw
        if request.amount == Amount():
            request = replace(request, amount=Amount(run_time=self._duty.run_time()))
        soonest = start + (request.amount.hours(full_kw) or 0.0) * HOUR
        end = request.deadline or next_time(device.choices.deadline or time(), soonest, device.zone)
        return request.target(Period(start, end), now)

    def run_now(self, now: datetime) -> None:
        """Do at once what is left to do now. With nothing left, run for as long as a change by hand would last."""
        usual = self._duty.run_time()
        left = [job for job in self._jobs(now, now + DAY + HOUR) if now in job and not job.is_met]
        if self._duty.runs_whole:
            hours = usual / HOUR
        elif left:
            hours = max(job.hours for job in left)
        else:
            hours = min(usual or HOUR, self._device.settings.manual_time) / HOUR
        self._load.hurry(hours, now)

    def next_routine_run(self, now: datetime) -> Target | None:
        """Return the first window that has running left."""
        runs = self._routine.between(now, now + 8 * DAY)
        return next((run for run in runs if not self._left(run).is_met), None)

    @property
    def _routine(self) -> Routine:
        return self.routine(self._device.choices.days)

    def need(self, outlook: Outlook) -> JobsNeed:
        """Offer the windows that close within the plan, and the requests."""
        return self._load.need(outlook, self._jobs(outlook.slots.now, outlook.slots.end))

    def follow(self, plan: Plan, need: JobsNeed, outlook: Outlook) -> list[Draw]:
        """Take the planned runs."""
        return self._load.follow(plan, need, outlook)

    def bid(self, market: Market) -> Bid | None:
        """Value the window that is open."""
        return self._sun.bid(market)

    def appetite(self, bid: Bid, now: datetime) -> Appetite | None:
        """Offer to run on the sun."""
        return self._sun.appetite(bid, now, self.usage(now))

    def want(self, now: datetime) -> Want:
        """Want what is planned."""
        return self._load.throttle.want(now, self.usage(now))

    def drive(self, grant: Grant, now: datetime) -> None:
        """Switch it."""
        self._load.throttle.drive(grant, now)

    def report(self, now: datetime) -> Report:
        """Say what it does, and when it has power but takes none."""
        report = self._load.report(now)
        return replace(report, trouble=Reason("draws_nothing")) if self._idle.elapsed >= IDLE_PATIENCE else report

    def usage(self, now: datetime) -> Usage:
        """Return its present draw."""
        return Usage(self._load.meter.power_kw(), self._load.throttle.estimated_kw())

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Compare with a load that began when it was asked, or when its window opened."""
        return self._load.baseline(now, power_kw, self._needed_since(now) if power_kw else None)

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the recorder."""
        return await self._load.meter.async_past_kw(slots)

    def _jobs(self, now: datetime, until: datetime) -> list[Job]:
        agenda, runs = self._device.agenda, self._routine.between(now, until)
        # A skipped window stays in the plan where there is a longest rest, so that a freezer does not thaw.
        daily = [self._left(run) for run in runs if not (self._may_rest_all_day and agenda.is_settled(run))]
        requested = [self._load.left(each).until(until) for each in agenda.requests if each.start < until]
        return daily + [job for job in requested if not job.is_met]

    def _left(self, run: Target) -> Job:
        """Return what is left of a window's run time. A load added in the middle owes only what still fits."""
        hours = 0.0 if self._device.agenda.is_settled(run) else run.amount.hours(self._load.levels().full_kw)
        owed = (hours or 0.0) * HOUR
        if self._memory.added > run.start:
            owed = min(owed, run.end - self._memory.added)
        return Job(run.start, run.end, max(owed / HOUR - self._load.memory.log.hours(run.window), 0))

    def _needed_since(self, now: datetime) -> datetime | None:
        if request := next((each for each in self._device.agenda.requests if now in each.window), None):
            return request.start
        run = next(self._routine.runs(now), None)
        if run is None or now not in run.window or not self._left(run).hours:
            return None
        return max(run.start, self._memory.added)
