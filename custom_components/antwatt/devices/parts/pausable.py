"""A load that may be paused: a switch, perhaps a dial, and jobs to get done."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

from ...control.budget import Budget
from ...control.channel import Cause, Change, Channel, Release
from ...control.device import Device
from ...drivers.capabilities import Switch
from ...drivers.entities import OnOff
from ...model.clock import HALF_MINUTE, HOUR, Period
from ...model.outlook import Need, Outlook
from ...model.reason import Reason
from ...model.report import Baseline, Report, activity, has_begun, next_start
from ...model.slots import Draw, energy_kwh
from ...model.sun import sun_reason
from ...model.targets import Amount, Origin, Target, run_now
from ...planner.plan import Plan
from .fitting import Fitting
from .gears import Gears
from .jobs import Job, one_at_a_time
from .levels import Levels
from .meter import Meter
from .rules import NOTICE, PLUG, LoadMemory, PausableSettings
from .run_log import Stint
from .throttle import Steer, Throttle

STANDBY_SHARE = 0.05
# A kettle may cost a load this much of its need before that outranks the peak.
BEARABLE_LOSS = timedelta(minutes=15)


@dataclass(frozen=True, kw_only=True)
class JobsNeed(Need):
    """A need, with the jobs behind its loads."""

    committed: list[Draw] = field(default_factory=list)
    """What runs because a person said so."""
    jobs: list[Job] = field(default_factory=list)
    pace: float = 1.0
    """The share of its stated power that the load is planned to turn into progress."""
    vague_kwh: float = 0.0
    """How roughly the need is known. A smaller shortfall is no news."""


class PausableLoad:
    """Counts what ran and plans what is left. Its throttle does the switching."""

    def __init__(
        self,
        device: Device,
        settings: PausableSettings,
        levels: Callable[[], Levels],
        dial: Channel[float] | None,
        *,
        original: bool = True,
        switch: Switch | None = None,
        budget: Budget | None = None,
        gears: Gears | None = None,
    ) -> None:
        switch = switch or OnOff(device.hass, settings.entity_id)
        self._device, self.settings, self.levels, self._dial = device, settings, levels, dial
        release = Release(value=settings.when_released.on, minimum=settings.minimum, original=original)
        self.switch = device.channel("switch", switch, bool, release, PLUG if isinstance(switch, OnOff) else None)
        self.meter = Meter(device)
        self.memory = device.recall("load", LoadMemory)
        self.throttle = Throttle(
            device,
            settings,
            levels,
            self.memory,
            switch=self.switch,
            dial=dial,
            gears=gears,
            budget=budget,
            is_at_risk=self._is_at_risk,
        )
        self._followed = JobsNeed()
        self._short: Reason | None = None
        self._seen = False

    # Sensing.

    @property
    def standing_by(self) -> bool:
        """Whether the meter shows that the load is not running."""
        measured_kw = self.meter.power_kw()
        return measured_kw is not None and measured_kw < STANDBY_SHARE * self.settings.power_kw

    def observe(self, now: datetime) -> list[Change[Any]]:
        """Read the switch and the dial."""
        switched, dialled = self.switch.observe(now), self._dial.observe(now) if self._dial else None
        if switched and switched.cause is Cause.OTHER and not switched.value and self.meter.was_overloaded:
            self.switch.memory.tripped = self._device.steered
        self.meter.sense(now, powered=self.switch.value is not False)
        return [change for change in (switched, dialled) if change]

    def credit(self, now: datetime, power_kw: float) -> None:
        """Count what ran, and go on at a draw. While Antwatt only observes, planned time counts as run."""
        device, memory, on = self._device, self.memory, self.switch.value
        if device.observing:
            on, power_kw = has_begun(device.planned_runs(now), now), device.planned_kw(now)
        if not self._seen:
            if on is None and not device.absent:
                return
            if not on or device.home.downtime is not None:
                memory.log.share = 0.0  # It stopped at some time while Home Assistant was down, or may have.
        self._seen = True
        if stint := memory.log.advance(now, power_kw / self.levels().full_kw):
            self._credit_targets(stint)
        if on is not None and on != memory.on:
            # How long a new load has been as it is cannot be known, so it may be switched at once.
            head_start = self.settings.minimum(on) if memory.on is None else timedelta()
            memory.on, memory.switched_at = on, now - head_start
        if (hurry := device.agenda.run_now) and (now >= hurry.end or self.left(hurry).is_met):
            device.agenda.remove(hurry)
            device.changed()

    def yield_to_person(self, now: datetime) -> None:
        """Let a change by hand end what Run now asked for."""
        self._device.agenda.remove(self._device.agenda.run_now)
        self._device.yield_to_person(now)

    def left(self, target: Target) -> Job:
        """Return what is left of a target whose amount is an energy or a run time."""
        hours = (target.amount.hours(self.levels().full_kw) or 0.0) - target.done_hours
        return Job(target.start, target.end, max(hours, 0), adds_up=True)

    def ran_kwh(self, period: Period) -> float:
        """Return what it has had within a period."""
        return self.memory.log.hours(period) * self.levels().full_kw

    def _credit_targets(self, stint: Stint) -> None:
        """Count running towards each open target, but towards only one of the amounts that were requested."""
        taken = False
        for target in sorted(self._device.agenda.targets, key=lambda target: target.end):
            hours = stint.hours(target.window)
            adds_up = target.origin is not Origin.RUN_NOW and not self.left(target).is_met
            if not (adds_up and taken):
                target.done_hours += hours
                taken |= adds_up and hours > 0

    # Planning.

    def hurry(self, hours: float, now: datetime) -> None:
        """Run at full power for so long, starting as soon as the minimum rest allows."""
        if not self._device.agenda.run_now:
            until = now + self.settings.min_off + HOUR * (hours + 1)
            self._device.agenda.add(run_now(now, until, Amount(run_time=hours * HOUR)))

    def need(self, outlook: Outlook, jobs: list[Job], pace: float = 1.0) -> JobsNeed:
        """Plan each job around what a person has already decided."""
        slots, full_kw = outlook.slots, self.levels().full_kw
        committed, free_from = self._commitments(outlook, pace)
        jobs = [
            replace(job.from_moment(free_from), hours=max(job.hours - energy_kwh(committed, job) / full_kw, 0))
            for job in one_at_a_time([job.from_moment(slots.now) for job in jobs], outlook, full_kw)
        ]
        fitting, device = self._fitting(outlook), self._device
        loads = [] if device.absent else [fitting.load(f"{device.id}/{n}", job) for n, job in enumerate(jobs)]
        return JobsNeed(
            loads=tuple(load for load in loads if load),
            fixed_kw=slots.peak_kw(committed),
            unscheduled=committed + [job.at_once(full_kw) for job in jobs],
            committed=committed,
            jobs=jobs,
            pace=pace,
        )

    def follow(self, plan: Plan, need: JobsNeed, outlook: Outlook) -> list[Draw]:
        """Cut the planned slots to the minute, and note a need that is not met."""
        draws, full_kw = list(need.committed), self.levels().full_kw
        self._followed, self._short = need, None
        for n, job in enumerate(need.jobs):
            power = plan.power_kw.get(f"{self._device.id}/{n}")
            part = [] if power is None else self._fitting(outlook).draws(power, job)
            kept_kwh = (job.end - job.without_margin.end) / HOUR * full_kw
            possible_kwh = job.length / HOUR * full_kw if self._device.absent else energy_kwh(part) + kept_kwh
            self._short = self._short or self._shortfall(job, job.hours - possible_kwh / full_kw)
            draws += part
        return draws

    def _shortfall(self, job: Job, hours: float) -> Reason | None:
        """Say what a job will miss, unless that is too little to tell."""
        short_kwh = float(hours * self.levels().full_kw * self._followed.pace)
        if job.urgent or replace(job, hours=hours - HALF_MINUTE / HOUR).is_met or short_kwh < self._followed.vague_kwh:
            return None
        if hours * HOUR < BEARABLE_LOSS and job.length - job.hours * HOUR >= HOUR:
            return None  # There is time yet for a later plan to find room for so little.
        return Reason("short", {"energy_kwh": short_kwh, "deadline": job.end})

    def _commitments(self, outlook: Outlook, pace: float) -> tuple[list[Draw], datetime]:
        """Return what runs because a person said so, and when the plan takes over."""
        now, levels, device = outlook.slots.now, self.levels(), self._device
        if until := device.manual_until:
            power_kw = self.throttle.estimated_kw()
            return [Draw(now, until, power_kw)] if power_kw else [], until
        if (hurry := device.agenda.run_now) and not device.absent:
            job = self.left(hurry).from_moment(now if self.memory.on else self.memory.switchable_at(self.settings, now))
            power_kw = levels.within(float(outlook.limit_kw[0] - outlook.base_kw[0]))
            draw = replace(job, hours=job.hours * levels.full_kw / power_kw / pace).at_once(power_kw)
            return [draw], draw.end
        return [], now

    def _fitting(self, outlook: Outlook) -> Fitting:
        return Fitting(self.settings, self.levels(), self.memory, outlook)

    def open_job(self, now: datetime) -> Job | None:
        """Return what is left of the job whose window is open."""
        return next((job for job in self._jobs_left(now) if now in job), None)

    def _is_at_risk(self) -> bool:
        short_kwh = self._short.figures["energy_kwh"] if self._short else None
        return isinstance(short_kwh, float) and short_kwh > self.settings.power_kw * (BEARABLE_LOSS / HOUR)

    # Reporting.

    def report(self, now: datetime, *, steer: Steer = Steer.PLAN, present: bool = True) -> Report:
        """Name a pause, a hurry or a window that has not opened."""
        runs, running = self._device.planned_runs(now), bool(self.memory.on) and present
        held = self._device.grant.most_kw < self.throttle.aim_kw(now, steer)
        return Report(
            status=activity(running=running, waiting=bool(runs), paused=held),
            running=running,
            planned_on=has_begun(runs, now),
            runs=runs,
            reason=Reason("held_by_limit") if held else self._reason(runs, now),
            trouble=self._short or (self._held_too_long(now) if held else self._out_of_reach(now)),
        )

    def _held_too_long(self, now: datetime) -> Reason | None:
        """Warn as soon as the time that is left is too short, for the next plan may come after the deadline."""
        if (job := self.open_job(now)) is None:
            return None
        return self._shortfall(job.from_moment(now), job.hours - (job.end - now) / HOUR)

    def _jobs_left(self, now: datetime) -> list[Job]:
        """Return the jobs of the last plan that are not over, less what has run since."""
        log, pace = self.memory.log, self._followed.pace
        jobs = (job for job in self._followed.jobs if now < job.end)
        return [
            replace(job, hours=job.hours - log.hours(Period(job.start, max(job.start, now))) / pace) for job in jobs
        ]

    def _out_of_reach(self, now: datetime) -> Reason | None:
        """Warn of a load that cannot be reached, or is off for want of a plan, while its need can still be met."""
        device = self._device
        if not (device.absent or (device.home.given_up and not (self.memory.on or device.observing))):
            return None
        if (job := next((each for each in self._jobs_left(now) if each.is_pressing(now, NOTICE)), None)) is None:
            return None
        return Reason("out_of_reach", {"deadline": job.end}) if device.absent else Reason("no_plan")

    def baseline(self, now: datetime, power_kw: float, needed_since: datetime | None) -> Baseline:
        """Put the draw where a load that never paused would have got this far."""
        if needed_since is None:
            return Baseline(power_kw)
        ran = self.memory.log.hours(Period(needed_since, now)) * HOUR
        return Baseline(power_kw, max(now - needed_since - ran, timedelta()))

    def _reason(self, runs: list[Period], now: datetime) -> Reason | None:
        followed, start = self._followed, next_start(runs, now)
        if self._device.agenda.run_now and followed.committed:
            code = "would_run" if self._device.observing else "runs_on_request"
            return Reason(code, {"end": followed.committed[-1].end})
        if (reason := sun_reason(self._device.sun_kw, self._device.planned_kw(now))) is not None:
            return reason
        if start is None or has_begun(runs, now):
            return None
        is_open = any(now in job and start in job for job in followed.jobs)
        return None if is_open else Reason("waits_for_window", {"start": start})
