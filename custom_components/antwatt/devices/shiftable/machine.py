"""The appliance itself: its plug or its start button, the programme that runs, and those that were learnt."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Annotated

from ...const import LOGGER, MAX_RUN_TIME
from ...control.channel import Change, Release
from ...control.device import Device
from ...control.settings import Choices
from ...drivers import sensors
from ...drivers.entities import OnOff
from ...learning.cycle import CYCLES_KEPT, stretched, usual_profile
from ...model.clock import DAY, HOUR, MINUTE, SLOT
from ...model.reason import Reason
from ...model.report import Usage
from ...model.slots import Draw
from ...model.witness import PAST
from ...planner.problem import Floats
from ...storage import records
from ..parts.meter import Meter
from ..parts.rules import PLUG
from .controls import build_starter, end_sensor, running_sensor
from .cycle_watch import Cycle, CycleMemory, CycleWatch
from .programmes import lateness, programme_draws
from .settings import ShiftableSettings

SHORTEST_CYCLE = 10 * MINUTE
# A metered machine that has drawn nothing this long after its start did not start.
START_PATIENCE = 15 * MINUTE
COMPLAIN_FOR = DAY
WORTH_REPLANNING = 5 * MINUTE


@dataclass(kw_only=True)
class MachineMemory:
    """What was learnt, and what is owed to the run that began last."""

    cycles: Annotated[list[list[float]], "cycles"] = field(default_factory=list)
    waited: Annotated[timedelta, "waited"] = timedelta()
    ready: Annotated[bool | None, "ready"] = None
    switch_off: Annotated[bool, "switch_off"] = False
    left_off: Annotated[bool, "left_off"] = False
    """Its run was skipped while it was held, and it may be loaded."""
    failed_at: Annotated[datetime | None, "failed_at", PAST] = None
    """When it was told to start, and did not."""
    reported: Annotated[bool, "reported"] = False
    """The appliance itself has said that this programme runs, so it will also say when it is over."""


class Machine:
    """Follows a programme from its start to its end, and knows what one draws."""

    def __init__(self, device: Device, settings: ShiftableSettings) -> None:
        self._device, self._settings, hass = device, settings, device.hass
        if settings.is_smart:
            self.starter = device.channel("start", build_starter(hass, settings), bool, Release(never=True))
        else:
            # A held plug gets its power back, and power is never taken away.
            self.starter = device.channel("switch", OnOff(hass, settings.entity_id), bool, Release(value=True), PLUG)
        self.meter = Meter(device)
        self.memory = device.recall("appliance", MachineMemory)
        self.watch = CycleWatch(
            device.recall("watch", CycleMemory),
            metered=self.meter.exists,
            standby_kw=settings.standby_w / 1000,
            lull=settings.longest_lull,
        )
        self._ready = device.watch(sensors.flag(hass, settings.ready_entity))
        self._says_running = device.watch(running_sensor(hass, settings))
        self._says_end = end_sensor(hass, settings)
        self._followed_at: datetime | None = None

    @property
    def cycle(self) -> Cycle | None:
        """The programme that is running."""
        return self.watch.memory.cycle

    @property
    def running(self) -> bool:
        """Whether a programme runs, as far as anything can show it."""
        return self.cycle is not None and not self.cycle.awaited

    def trouble(self, now: datetime) -> Reason | None:
        """Name a start that did not happen, a run that lost its power, or one that will be late."""
        if (cycle := self.cycle) is None:
            failed_at = self.memory.failed_at
            return (
                Reason("did_not_start", {"start": failed_at}) if failed_at and now - failed_at < COMPLAIN_FOR else None
            )
        if cycle.stopped_by_hand and cycle.deadline:
            return Reason("switched_off")
        return lateness(max(cycle.expected_end, now) if self.watch.drawing else cycle.expected_end, cycle.deadline)

    @property
    def unpowered(self) -> bool:
        """Whether its plug is off."""
        return not self._settings.is_smart and self.starter.value is False

    @property
    def fired(self) -> bool:
        """Whether a start button has taken a press. A button shows a press before the appliance accepts it."""
        return bool(self.starter.memory.known) and not self.starter.calling

    @property
    def unready(self) -> bool:
        """Whether it has yet to say that it may be started."""
        return self._ready.entity_id is not None and not self.memory.ready

    def sense_readiness(self) -> bool:
        """Read the ready sensor, and return whether it has changed."""
        ready, before = sensors.value_of(self._ready), self.memory.ready
        if ready is not None:
            self.memory.ready = ready
        return self.memory.ready != before

    def sense_draw(self, now: datetime, length: timedelta) -> Cycle | None:
        """Read the meter, and return a programme that turns out to have been started by a person."""
        self.meter.sense(now, powered=not self.unpowered)
        seen = self.watch.observe(now, 0.0 if self.unpowered and self.meter.exists else self.meter.power_kw(), length)
        is_news = (self.cycle is None or self.cycle.imagined) and not self.unpowered
        return seen or (Cycle(started=now, length=length) if is_news and sensors.value_of(self._says_running) else None)

    def begin(self, cycle: Cycle, now: datetime) -> None:
        """Take a programme as running."""
        LOGGER.debug("%s: a programme has begun, and should last %s", self._device.name, cycle.length)
        self.watch.memory.cycle, self.memory.switch_off, self.memory.failed_at = cycle, False, None
        self.memory.reported, is_silent = False, self.meter.exists and not self.watch.blind
        is_silent |= sensors.value_of(self._says_running) is False
        cycle.awaited = is_silent and not (cycle.imagined or self.watch.drawing)
        self._device.memory.planned = self.draws(now)
        if not cycle.imagined:
            self.starter.keep()
        self._device.changed(at_once=True)

    def follow_cycle(self, now: datetime, change: Change[bool] | None) -> None:
        """End the programme when it is over. Without power it is paused, and a person's pause is respected."""
        device, followed_at, self._followed_at = self._device, self._followed_at, now
        if not (cycle := self.cycle):
            return
        if followed_at is None and not self.meter.exists:
            cycle.length += device.home.downtime or timedelta()  # If that was a power cut, it has the rest still to do.
        says_running = self._follow_reports(cycle, now)
        if cycle.awaited and (self.watch.drawing or self.watch.blind or says_running):
            cycle.awaited = False
        elif cycle.awaited and now - cycle.started >= START_PATIENCE and not self.unpowered:
            self.memory.failed_at = cycle.started
            self.drop(now)
            return
        if change and change.by_hand:
            device.resume()
            if not change.value:
                device.yield_to_person(now)
                cycle.stopped_by_hand = True
        if self.unpowered and not cycle.imagined:
            cycle.whole = False
            cycle.length += now - (followed_at or now)
            is_over = device.observing or (cycle.stopped_by_hand and not device.manual_until)
        else:
            cycle.stopped_by_hand = False
            is_over = self.watch.is_over(cycle, now) if says_running is None else not says_running
        if is_over:
            self._finish(cycle, now)

    def _follow_reports(self, cycle: Cycle, now: datetime) -> bool | None:
        """Take the appliance's own word for the time that is left, and return its word for whether it still runs."""
        running = sensors.value_of(self._says_running)
        self.memory.reported |= bool(running)
        if cycle.imagined or not self.memory.reported:
            return None
        end = sensors.value_of(self._says_end) if running else None
        if end and now < end < now + MAX_RUN_TIME and abs(end - cycle.expected_end) >= WORTH_REPLANNING:
            cycle.length = end - cycle.started
            self._device.changed()
        return running

    def _finish(self, cycle: Cycle, now: datetime) -> None:
        device, memory = self._device, self.memory
        LOGGER.debug("%s: its programme is over", device.name)
        self.watch.finish(cycle, now)
        memory.switch_off = self._settings.switch_off_after and cycle.requested and not cycle.imagined
        if cycle.whole and SHORTEST_CYCLE <= cycle.trace.busy_minutes * MINUTE <= MAX_RUN_TIME:
            memory.cycles = [*memory.cycles, cycle.trace.profile_kw][-CYCLES_KEPT:]
            if profile_kw := self._usual_profile:
                device.choices.run_time = len(profile_kw) * MINUTE
        self._clear(max(cycle.expected_end, now), now)

    def drop(self, now: datetime) -> None:
        """Take the programme as never begun."""
        LOGGER.debug("%s: has no programme after all", self._device.name)
        over_at, self.watch.memory.cycle = self.free_at(now), None
        self._clear(over_at, now)

    def forget(self) -> None:
        """Go back to the stated power and run time."""
        self.memory.cycles = []
        self._device.choices.run_time = records.load_answers(Choices, self._device.answers).run_time

    @property
    def _usual_profile(self) -> list[float] | None:
        return usual_profile(self.memory.cycles, (self._device.choices.run_time or HOUR) / MINUTE)

    def _clear(self, over_at: datetime, now: datetime) -> None:
        device = self._device
        device.memory.planned = [draw for draw in device.memory.planned if draw.start >= over_at]
        if self._settings.is_smart:
            self.starter.forget()
            self.starter.observe(now)
        device.changed(at_once=True)

    def free_at(self, now: datetime) -> datetime:
        """Return when the running programme should be over."""
        if not self.cycle:
            return now
        return self.cycle.expected_end if self.cycle.expected_end > now else now + SLOT

    def minutes_kw(self, length: timedelta, energy_kwh: float | None) -> Floats:
        """Return a run's power in each minute: as learnt, or else as stated."""
        profile_kw = self._usual_profile or [self._settings.power_kw]
        minutes_kw = stretched(profile_kw, max(round(length / MINUTE), 1))
        return minutes_kw * (energy_kwh * 60 / minutes_kw.sum() if energy_kwh else 1)

    def draws(self, now: datetime) -> list[Draw]:
        """Return the running programme's draw. One that overruns is expected to go on a little longer."""
        if not (cycle := self.cycle):
            return []
        draws = programme_draws(self.minutes_kw(cycle.length, cycle.energy_kwh), cycle.started)
        if (end := self.free_at(now)) > draws[-1].end + MINUTE:
            draws.append(Draw(draws[-1].end, end, self.usage(now).draw_kw or 0.0))
        return draws

    def usage(self, now: datetime) -> Usage:
        """Read the meter, and take the running programme's expected draw."""
        running = self.cycle is not None and not self.cycle.imagined and self.starter.value is not False
        return Usage(self.meter.power_kw(), self._device.planned_kw(now) if running else 0.0)
