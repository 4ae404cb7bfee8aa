"""What loads that may be paused have in common: a switch, perhaps a dial, and an amount to get done."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import StrEnum
from math import ceil, inf
from typing import Any

from ..clock import HALF_MINUTE, HOUR, Period
from ..const import SLOT
from ..outlook import Need, Outlook
from ..planner.plan import Plan
from ..planner.problem import Elastic
from ..reason import Reason
from ..slots import Draw, energy_kwh
from .actuator import Actuator, Change
from .base import Baseline, Device, Memory, Settings, Status
from .jobs import Job, in_slots, trimmed, within
from .levels import Levels
from .run_log import RunLog
from .switches import Dial, Switch

# Each start costs as much as running for a moment, so that of equal plans the calmer wins.
START_HOURS = 0.002
STANDBY_SHARE = 0.05


class Released(StrEnum):
    """The state in which a load is handed back."""

    AS_FOUND = "as_found"
    ON = "on"
    OFF = "off"


@dataclass(frozen=True, kw_only=True)
class InterruptibleSettings(Settings):
    """The rules for switching a load."""

    min_on: timedelta = timedelta()
    min_off: timedelta = timedelta()
    longest_rest: timedelta | None = None
    when_released: Released = Released.AS_FOUND
    extra_below_price: float | None = None
    priority: int = 5


@dataclass(kw_only=True)
class InterruptibleMemory(Memory):
    """A load's progress, and how long it has been on or off."""

    log: RunLog = field(default_factory=RunLog)
    on: bool | None = None
    switched_at: datetime | None = None
    hurry: Job | None = None
    """What "run now" asked for."""
    skipped_until: datetime | None = None


class Interruptible[S: InterruptibleSettings, M: InterruptibleMemory](Device[S, M]):
    """A load that needs an amount of running within a window."""

    dial: Dial | None = None
    ceiling_kw: float = inf
    """The most that it may draw while the home is over its grid limit."""

    @abstractmethod
    def jobs(self, now: datetime, until: datetime) -> list[Job]:
        """List what is left to do, in windows that are in order and do not overlap."""

    @abstractmethod
    def needed_since(self, now: datetime) -> datetime | None:
        """Return when the need arose that running now would serve, if there is one."""

    def levels(self) -> Levels:
        """Return the powers at which the load can run."""
        return Levels(self.settings.power_kw)

    def credited_kw(self, now: datetime) -> float:
        """Return the draw that counts towards the need."""
        return self.estimated_kw(now) or 0.0

    def spare_kwh(self, job: Job) -> float:
        """Return how much the load could take beyond a job, when power is cheap enough."""
        return max(job.length / HOUR - job.hours, 0) * self.levels().full_kw

    def wanted_kw(self, now: datetime) -> float:
        """Return what it is to draw, the guard aside."""
        return self.planned_kw(now)

    def by_hand(self, change: Change[Any], now: datetime) -> bool:
        """Tell whether a person made a change."""
        return change.by_hand

    def connect(self) -> None:
        """Take the switch."""
        self.switch = Switch(self, self.settings.entity_id, self.actuator_memory("switch"))
        self.actuators.append(self.switch)
        self._seen = False
        self._planning: list[Job] = []
        self._committed: list[Draw] = []

    @property
    def standing_by(self) -> bool:
        """Whether the meter shows that the load is not running."""
        return (measured := self.measured_kw()) is not None and measured < STANDBY_SHARE * self.settings.power_kw

    def left(self, job: Job) -> Job:
        """Return a job less the running that its window has had."""
        return replace(job, hours=max(job.hours - self.memory.log.hours(job), 0))

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Put the draw where a load that never paused would have got this far."""
        if not power_kw or (since := self.needed_since(now)) is None:
            return Baseline(power_kw)
        return Baseline(power_kw, max(now - since - self.memory.log.hours(Period(since, now)) * HOUR, timedelta()))

    def estimated_kw(self, now: datetime) -> float | None:
        """Work the draw out from the switch and the dial."""
        if self.switch.value is None:
            return None
        levels = self.levels()
        if self.dial is None or self.dial.value is None or not levels.dial_step:
            return self.switch.value * levels.full_kw
        return self.switch.value * max(self.dial.value, 0) / levels.dial_step * levels.step_kw

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Credit what ran. While Antwatt only observes, planned time counts as run."""
        memory = self.memory
        if not (self._seen or self.reachable or self.absent or self.observing):
            return
        on = self.planned_on(now) if self.observing else self.switch.value
        if not self._seen and not on:
            memory.log.share = 0.0  # It stopped at some time while Home Assistant was down.
        self._seen = True
        power = self.planned_kw(now) if self.observing else self.credited_kw(now)
        memory.log.advance(now, power / self.levels().full_kw)
        if on is not None and on != memory.on:
            # How long a new load has been as it is cannot be known, so it may be switched at once.
            head_start = timedelta() if memory.on is not None else self.settings.min_on if on else self.settings.min_off
            memory.on, memory.switched_at = on, now - head_start
        if any(self.by_hand(change, now) for change in changes.values()):
            memory.hurry = None
            self.yield_to_person(now)
        if memory.hurry and (now >= memory.hurry.end or self.left(memory.hurry).is_met):
            memory.hurry = None
            self.changed()

    def hurry(self, hours: float, now: datetime) -> None:
        """Run at full power for so long, starting as soon as the minimum rest allows."""
        if not self.memory.hurry:
            self.memory.hurry = Job(now, now + self.settings.min_off + HOUR * (hours + 1), hours)
        self.memory.manual_until = None
        self.changed(at_once=True)

    def skip_until(self, end: datetime | None) -> None:
        """Stop, and leave out the windows that close by then."""
        self.memory.hurry = None
        self.memory.skipped_until = end or self.memory.skipped_until
        self.changed(at_once=True)

    def need(self, outlook: Outlook) -> Need:
        """Plan each job around what a person has already decided."""
        slots, full_kw = outlook.slots, self.levels().full_kw
        jobs = [job.from_moment(slots.now) for job in self.jobs(slots.now, slots.end)]
        self._committed, free_from = self._commitments(outlook)
        self._planning = [
            replace(job.from_moment(free_from), hours=max(job.hours - energy_kwh(self._committed, job) / full_kw, 0))
            for job in jobs
        ]
        loads = [] if self.absent else [self._load(n, job, outlook) for n, job in enumerate(self._planning)]
        unscheduled = [job.from_moment(free_from).at_once(full_kw) for job in self._planning]
        return Need(
            loads=tuple(load for load in loads if load),
            fixed_kw=slots.peak_kw(self._committed),
            unscheduled=self._committed + unscheduled,
        )

    def follow(self, plan: Plan, outlook: Outlook) -> list[Draw]:
        """Cut the planned slots to the minute, and note a need that is not met."""
        draws, full_kw = list(self._committed), self.levels().full_kw
        self.trouble = None
        for n, job in enumerate(self._planning):
            power = plan.power_kw.get(f"{self.id}/{n}")
            part = [] if power is None else self._trim(within(outlook.slots.draws(power), job), job, outlook)
            possible = job.length / HOUR * full_kw if self.absent else energy_kwh(part)
            missing = replace(job, hours=job.hours - possible / full_kw - HALF_MINUTE / HOUR)
            if not (missing.is_met or job.urgent or self.trouble):
                short_kwh = job.hours * full_kw - possible
                self.trouble = Reason("short", {"energy_kwh": float(short_kwh), "deadline": job.end})
            draws += part
        return draws

    def act(self, now: datetime) -> None:
        """Set the level and the switch, within the minimum times."""
        if self.manual_until:
            return
        levels = self.levels()
        steps = int(min(self.wanted_kw(now), self.ceiling_kw, levels.full_kw) / levels.step_kw + 1e-6)
        on = steps >= levels.lowest if self.may_switch(now) else bool(self.switch.value)
        if on and self.dial and levels.dial_step:
            self.dial.want(round(max(steps, levels.lowest) * levels.dial_step, 3), now)
        self.switch.want(on, now)

    def may_switch(self, now: datetime) -> bool:
        """Tell whether the minimum on or off time is over."""
        return now + timedelta(seconds=2) >= self._switchable_at(now)

    def hand_back(self, now: datetime) -> None:
        """Undo what Antwatt changed, once the minimum times allow it."""
        written_at = self.switch.memory.written_at
        minimum = self.settings.min_on if self.switch.value else self.settings.min_off
        if written_at is None or now - written_at >= minimum:
            super().hand_back(now)

    def released_value(self, actuator: Actuator[Any]) -> Any:
        """Return the chosen state for the switch, and for the dial what it was."""
        if actuator is self.switch and self.settings.when_released is not Released.AS_FOUND:
            return self.settings.when_released is Released.ON
        return actuator.found

    def is_running(self, now: datetime) -> bool:
        """Tell whether the switch is on."""
        return bool(self.memory.on)

    def status(self, now: datetime) -> Status:
        """Show a pause that the grid limit forced."""
        status = super().status(now)
        return Status.PAUSED if status in (Status.WAITING, Status.IDLE) and self._held(now) else status

    def own_reason(self, now: datetime) -> Reason | None:
        """Name a pause, a hurry or a window that has not opened."""
        if self._held(now):
            return Reason("held_by_limit")
        if self.memory.hurry and self._committed:
            return Reason("runs_on_request", {"end": self._committed[-1].end})
        start = self.next_start(now)
        if start and not self.planned_on(now) and not any(now in job and start in job for job in self._planning):
            return Reason("waits_for_window", {"start": start})
        return None

    def _held(self, now: datetime) -> bool:
        return self.ceiling_kw < self.wanted_kw(now)

    def _switchable_at(self, now: datetime) -> datetime:
        minimum = self.settings.min_on if self.memory.on else self.settings.min_off
        return max(self.memory.switched_at + minimum, now) if self.memory.switched_at else now

    def _commitments(self, outlook: Outlook) -> tuple[list[Draw], datetime]:
        """Return what runs because a person said so, and when the plan takes over."""
        now, levels = outlook.slots.now, self.levels()
        if until := self.manual_until:
            power = self.estimated_kw(now)
            return [Draw(now, until, power)] if power else [], until
        if self.memory.hurry and not self.absent:
            start = now if self.memory.on else self._switchable_at(now)
            job = self.left(self.memory.hurry).from_moment(start)
            power_kw = levels.within(float(outlook.limit_kw[0] - outlook.base_kw[0]))
            draw = replace(job, hours=job.hours * levels.full_kw / power_kw).at_once(power_kw)
            return [draw], draw.end
        return [], now

    def _load(self, n: int, job: Job, outlook: Outlook) -> Elastic | None:
        settings, levels = self.settings, self.levels()
        window, need = in_slots(job, outlook.slots)
        spare_kwh = 0.0 if settings.extra_below_price is None else self.spare_kwh(job)
        if not window or (job.is_met and not spare_kwh and not settings.longest_rest):
            return None
        since = self.memory.switched_at
        lasted = max((outlook.slots.now - since) / SLOT, 0.0) if since and window.start == 0 else None
        return Elastic(
            id=f"{self.id}/{n}",
            step_kw=levels.step_kw,
            min_steps=levels.lowest,
            max_steps=levels.highest,
            window=window,
            need_steps=0.0 if job.is_met else float(need) * levels.highest,
            min_on=ceil(settings.min_on / SLOT),
            min_off=ceil(settings.min_off / SLOT),
            max_off=max(settings.longest_rest // SLOT, 1) if settings.longest_rest else None,
            start_cost=START_HOURS * levels.full_kw * outlook.mean_price,
            on_for=lasted if self.memory.on else None,
            off_for=None if self.memory.on else lasted,
            shortfall_cost=outlook.unmet_cost * (1 + settings.priority / 10),
            spare_steps=int(spare_kwh / levels.step_kw / (SLOT / HOUR)),
            spare_value=settings.extra_below_price or 0.0,
        )

    def _trim(self, draws: list[Draw], job: Job, outlook: Outlook) -> list[Draw]:
        settings, threshold = self.settings, self.settings.extra_below_price
        used = outlook.slots.peak_kw(draws) > 0
        if settings.longest_rest or (threshold is not None and (outlook.rates.import_price[used] < threshold).any()):
            return draws
        surplus_kwh = energy_kwh(draws) - job.hours * self.levels().full_kw
        now = outlook.slots.now

        def earliest_end(run: Period) -> datetime:
            return self._switchable_at(now) if run.start <= now and self.memory.on else run.start + settings.min_on

        return trimmed(draws, surplus_kwh, outlook, earliest_end)
