"""Washing machines, dryers and dishwashers: programmes that may start later but are never cut."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, time, timedelta
from typing import Any

from homeassistant.core import split_entity_id

from .. import readings
from ..clock import HALF_MINUTE, MINUTE
from ..const import SLOT
from ..outlook import Need, Outlook
from ..planner.plan import Plan
from ..planner.problem import Floats, Programme
from ..reason import Reason
from ..slots import Draw
from .actuator import Actuator, Change
from .appliance import Ask, ShiftableMemory, ShiftableSettings
from .base import ABSENT_AFTER, Baseline, Device, Status, Wish
from .bookings import Booking, Hours
from .cycle_watch import Cycle, CycleWatch
from .programmes import as_programme, lateness, programme_draws, slot_means
from .switches import START_ACTIONS, StartButton, Switch

# A caught machine that still has power after this long is a running programme like any other.
CATCH_TIME = 3 * MINUTE
# A machine that gets its power back resumes by itself. That is not a new start to be caught.
RESUME_TIME = 15 * MINUTE


class Shiftable(Device[ShiftableSettings, ShiftableMemory]):
    """A programme behind a plug that is held off, or on a smart appliance that is told to start."""

    settings_type, memory_type = ShiftableSettings, ShiftableMemory
    entity_keys = Device.entity_keys | {"request", "run_now", "cancel", "deadline", "run_time"}

    def connect(self) -> None:
        """Take the plug or the start button."""
        settings = self.settings
        smart = settings.start_only or split_entity_id(settings.entity_id)[0] in START_ACTIONS
        name, kind = ("start", StartButton) if smart else ("switch", Switch)
        self.starter: Actuator[bool] = kind(self, settings.entity_id, self.actuator_memory(name))
        self.actuators.append(self.starter)
        self.watch = CycleWatch(
            self.memory.watch,
            metered=settings.power_sensor is not None,
            standby_kw=settings.standby_w / 1000,
            lull=settings.longest_lull,
        )
        self._smart = smart
        self._observed: datetime | None = None

    @property
    def watched(self) -> set[str]:
        """The plug, the meter and the ready entity."""
        return super().watched | set(filter(None, [self.settings.ready_entity]))

    @property
    def cycle(self) -> Cycle | None:
        """The programme that is running."""
        return self.memory.watch.cycle

    # What people ask for.

    def request(self, wish: Wish, now: datetime) -> None:
        """Book one run. A programme that is running goes on, and this one follows it."""
        if wish != Wish() or not self.memory.booking or self.memory.booking.repeat:
            self._book(wish, now)

    def run_now(self, now: datetime) -> None:
        """Start at once. A programme that is running goes on, and so does one that a person stopped."""
        if self.cycle:
            self.cycle.stopped_by_hand = False
        else:
            self.memory.hurry(now)
        self.memory.manual_until = None
        self.changed(at_once=True)

    def cancel(self, now: datetime) -> None:
        """Withdraw the booking. A programme that is running goes on."""
        self.memory.booking = None
        self.changed(at_once=True)

    def set_deadline(self, deadline: time | None, now: datetime) -> None:
        """Apply the new deadline to a run that is waiting too."""
        super().set_deadline(deadline, now)
        self.memory.apply_deadline(self.settings, now)

    def reconsider(self) -> None:
        """Let the announced start move freely."""
        if self.memory.booking:
            self.memory.booking.start = None
        super().reconsider()

    def _book(self, wish: Wish, now: datetime) -> Booking:
        booking = self.memory.book(self.settings, wish, now)
        self.changed(at_once=True)
        return booking

    # Watching.

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Notice starts and ends, and book the runs that ask for themselves."""
        unpowered = not self._smart and self.starter.value is False
        power_kw = 0.0 if unpowered and self.settings.power_sensor else self.measured_kw()
        if started := self.watch.observe(now, power_kw, self.memory.length(self.memory.booking)):
            self._on_draw(started, now)
        self._follow_cycle(now, changes.get(self.starter), unpowered)
        if self.observing:
            self.memory.switch_off = False  # By the time that control returns, another programme may be running.
        self._book_by_itself(now)
        self._notice_start(now, changes.get(self.starter))
        self._observed = now

    def _on_draw(self, cycle: Cycle, now: datetime) -> None:
        """Catch a machine that a person has just started, or let it run."""
        booking, watch = self.memory.booking, self.memory.watch
        if booking and booking.caught and (now - booking.asked < CATCH_TIME or self.starter.value is None):
            return
        resumed = (written_at := self.starter.memory.written_at) is not None and now - written_at < RESUME_TIME
        fresh = cycle.whole and not resumed and now >= (watch.safe_at or now)
        if self.settings.ask is Ask.CATCH and fresh and not (booking or self.observing or self._smart):
            self._book(Wish(), now).caught = True
        else:
            self._begin(cycle, now)

    def _notice_start(self, now: datetime, change: Change[bool] | None) -> None:
        booking, starter = self.memory.booking, self.starter
        if self.cycle:
            return
        due, held = bool(booking and self._may_start(booking, now)), bool(booking and booking.holds(now))
        if isinstance(starter, StartButton):
            started = starter.fired
        else:
            started = bool(starter.value) and (due or (held and change is not None))
        if started or (due and self.observing):
            imagined = self.observing and not (started and (change or self._smart))
            self._begin(Cycle(started=now, length=self.memory.length(booking), imagined=imagined), now)
        elif booking and held and starter.memory.known and (self.observing or self.absent):
            booking.may_be_running = not self.settings.power_sensor

    def _begin(self, cycle: Cycle, now: datetime) -> None:
        memory, booking = self.memory, self.memory.booking
        if booking and (booking.hurry or booking.holds(now)):
            cycle.requested, cycle.energy_kwh = True, booking.energy_kwh
            cycle.deadline = None if booking.hurry else booking.deadline
            memory.booking, memory.waited = None, max(now - booking.earliest, timedelta())
        else:
            memory.waited = timedelta()
        memory.watch.cycle, memory.switch_off = cycle, False
        memory.planned, self.trouble = self._cycle_draws(now), lateness(cycle.expected_end, cycle.deadline)
        if not cycle.imagined:
            self.starter.keep()
        self.changed(at_once=True)

    def _follow_cycle(self, now: datetime, change: Change[bool] | None, unpowered: bool) -> None:
        """End the programme when it is over. Without power it is paused, and a person's pause is respected."""
        if not (cycle := self.cycle):
            return
        if change and change.by_hand:
            self.memory.manual_until = None
            if not change.value:
                self.yield_to_person(now)
                cycle.stopped_by_hand = True
        paused = unpowered and not cycle.imagined
        if paused:
            cycle.whole = False
            cycle.length += now - (self._observed or now)
        else:
            cycle.stopped_by_hand = False
        abandoned = paused and (self.observing or (cycle.stopped_by_hand and not self.manual_until))
        if abandoned or (not paused and self.watch.is_over(cycle, now)):
            self._finish(cycle, now)

    def _finish(self, cycle: Cycle, now: datetime) -> None:
        memory = self.memory
        self.watch.finish(cycle, now)
        memory.planned = [draw for draw in memory.planned if memory.booking and draw.start >= cycle.expected_end]
        memory.switch_off = self.settings.switch_off_after and cycle.requested and not cycle.imagined
        memory.learn(cycle)
        if isinstance(self.starter, StartButton):
            self.starter.rearm()
        self.changed(at_once=True)

    def _book_by_itself(self, now: datetime) -> None:
        memory, settings = self.memory, self.settings
        if (ready := readings.is_on(readings.state_of(self.hass, settings.ready_entity))) not in (None, memory.ready):
            memory.ready = ready
            booked = memory.booking is not None and now < memory.booking.deadline
            if settings.ask is Ask.WHEN_READY and ready and not (booked or self.cycle):
                self._book(Wish(), now)
            self.changed()
        if memory.renew_repeat(settings, now):
            self.changed(at_once=True)

    # Planning.

    def need(self, outlook: Outlook) -> Need:
        """Count a started programme as fixed, and offer the booked one to the plan."""
        now, booking = outlook.slots.now, self.memory.booking
        fixed, loads, unscheduled = self._cycle_draws(now), [], []
        if booking and not self.absent:
            minutes_kw = self._minutes_kw(self.memory.length(booking), booking.energy_kwh)
            unscheduled = programme_draws(minutes_kw, max(booking.earliest, self.free_at(now)))
            if self._lost_its_start(booking, minutes_kw, outlook):
                booking.start = None
            if self._may_start(booking, now):
                fixed, unscheduled = fixed + unscheduled, []
            elif programme := self._programme(booking, minutes_kw, outlook):
                loads.append(programme)
        return Need(loads=tuple(loads), fixed_kw=outlook.slots.peak_kw(fixed), unscheduled=fixed + unscheduled)

    def follow(self, plan: Plan, outlook: Outlook) -> list[Draw]:
        """Announce the start, and note a deadline that will be missed."""
        now, booking = outlook.slots.now, self.memory.booking
        draws = self._cycle_draws(now)
        self.trouble = lateness(self.cycle.expected_end, self.cycle.deadline) if self.cycle else None
        if not booking:
            return draws
        length = self.memory.length(booking)
        if self.id in plan.starts:
            booking.start = max(outlook.slots.start(plan.starts[self.id]), booking.earliest, self._ready_at(now))
        start = max(booking.start or booking.earliest, now) if self.id in plan.starts or self.absent else now
        if not booking.hurry:
            self.trouble = lateness(start + length, booking.deadline) or self.trouble
        if self.id in plan.starts or (self._may_start(booking, now) and not self.absent):
            draws += programme_draws(self._minutes_kw(length, booking.energy_kwh), start)
        return draws

    def free_at(self, now: datetime) -> datetime:
        """Return when the running programme should be over."""
        if not self.cycle:
            return now
        return self.cycle.expected_end if self.cycle.expected_end > now else now + SLOT

    def _programme(self, booking: Booking, minutes_kw: Floats, outlook: Outlook) -> Programme | None:
        ready_at = self._ready_at(outlook.slots.now)
        if not (programme := as_programme(self.id, booking, minutes_kw, self._hours, outlook, ready_at)):
            return None
        if self.settings.wait_price is not None:
            programme = replace(programme, wait_cost=self.settings.wait_price)
        leader = self._leader(booking)
        return replace(programme, after=leader.id) if leader and leader.memory.booking else programme

    def _lost_its_start(self, booking: Booking, minutes_kw: Floats, outlook: Outlook) -> bool:
        """Tell whether a due run must be planned anew: its start was missed, or others have taken its room."""
        now = outlook.slots.now
        if not booking.start or not booking.is_due(now) or self.starter.memory.sent:
            return False
        running = [each for each in self.home.devices.values() if isinstance(each, Shiftable) and each.cycle]
        taken_kw = outlook.base_kw[0] - outlook.generation_kw[0] + sum(each.draw_kw(now) or 0 for each in running)
        can_wait = now + SLOT + len(minutes_kw) * MINUTE <= booking.deadline
        crowded_out = can_wait and taken_kw + slot_means(minutes_kw)[0] > outlook.limit_kw[0]
        return bool(crowded_out or now - booking.start >= ABSENT_AFTER)

    def _ready_at(self, now: datetime) -> datetime:
        leader = self._leader(self.memory.booking)
        return max(self.free_at(now), leader.free_at(now) if leader else now)

    def _leader(self, booking: Booking | None) -> Shiftable | None:
        """Return the appliance that must finish first, if it has a run to finish."""
        leader = self.home.devices.get(self.settings.after or "")
        if not isinstance(leader, Shiftable) or not booking:
            return None
        waits = leader.memory.booking is not None and leader.memory.booking.earliest < booking.deadline
        return leader if leader.cycle or waits else None

    def _cycle_draws(self, now: datetime) -> list[Draw]:
        """Return the running programme's draw. One that overruns is expected to go on a little longer."""
        if not (cycle := self.cycle):
            return []
        draws = programme_draws(self._minutes_kw(cycle.length, cycle.energy_kwh), cycle.started)
        if (end := self.free_at(now)) > draws[-1].end + MINUTE:
            draws.append(Draw(draws[-1].end, end, self.draw_kw(now) or 0.0))
        return draws

    def _minutes_kw(self, length: timedelta, energy_kwh: float | None) -> Floats:
        return self.memory.minutes_kw(self.settings.power_kw, length, energy_kwh)

    @property
    def _hours(self) -> Hours:
        return self.settings.hours(self.memory.deadline)

    # Acting.

    def act(self, now: datetime) -> None:
        """Keep a programme powered, start the one that is due, and hold the one that is not."""
        booking = self.memory.booking
        if self.cycle:
            if not (self.cycle.imagined or self.cycle.stopped_by_hand or self._smart):
                self.starter.want(True, now)
                self.starter.keep()
        elif booking and self._may_start(booking, now):
            self.starter.want(True, now)
        elif booking and booking.holds(now):
            if not self._smart and self._may_cut(booking, now):
                self.starter.want(False, now)
        elif self.memory.switch_off and not self._smart:
            self._switch_off(now)
        else:
            self.hand_back(now)

    def act_without_plan(self, now: datetime) -> None:
        """Start a booked run as soon as it may start."""
        if (booking := self.memory.booking) and not self.cycle:
            booking.start = booking.earliest
        if booking and not self.cycle and self._may_start(booking, now):
            self.starter.want(True, now)
        else:
            self.hand_back(now)

    def released_value(self, actuator: Actuator[Any]) -> Any:
        """Give a held plug its power back, and never take power away."""
        return True

    def _switch_off(self, now: datetime) -> None:
        attended = not self.settings.power_sensor  # Without a meter, the user has chosen to trust the run time.
        if self.watch.may_cut(now, attended=attended) and self.starter.want(False, now):
            self.memory.switch_off = False
            self.starter.keep()

    def _may_cut(self, booking: Booking, now: datetime) -> bool:
        if booking.caught and now - booking.asked < CATCH_TIME:
            return True
        attended = not booking.repeat and booking.asked >= (self.memory.watch.ended_at or booking.asked)
        return not booking.may_be_running and self.watch.may_cut(now, attended=attended)

    def _may_start(self, booking: Booking, now: datetime) -> bool:
        if self.cycle or not booking.is_due(now) or self.memory.is_unready(self.settings):
            return False
        return booking.hurry or now + HALF_MINUTE >= booking.deadline or not self._leader(booking)

    # Showing.

    def estimated_kw(self, now: datetime) -> float | None:
        """Take the running programme's expected draw."""
        running = self.cycle and not self.cycle.imagined and self.starter.value is not False
        return self.planned_kw(now) if running else 0.0

    def is_running(self, now: datetime) -> bool:
        """Tell whether a programme has started."""
        return self.cycle is not None

    def planned_on(self, now: datetime) -> bool:
        """Stay on for as long as a programme runs, however long it overruns."""
        return self.cycle is not None or (self.memory.booking is not None and self._may_start(self.memory.booking, now))

    def status(self, now: datetime) -> Status:
        """Show a booking that lies beyond the plan as waiting too."""
        status = super().status(now)
        return Status.WAITING if status is Status.IDLE and self.memory.booking else status

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Put a programme's draw back by as long as it waited."""
        return Baseline(power_kw, self.memory.waited if self.cycle else timedelta())

    def waiting_time(self) -> timedelta:
        """Return the wait of the run that is booked, or else of the one that runs."""
        if booking := self.memory.booking:
            return max((booking.start or booking.earliest) - booking.earliest, timedelta())
        return self.memory.waited if self.cycle else timedelta()

    def own_reason(self, now: datetime) -> Reason | None:
        """Name a running programme, or what a booked one waits for."""
        if self.cycle:
            return Reason("programme_running", {"end": self.free_at(now)})
        if not (booking := self.memory.booking):
            return None
        if self.memory.is_unready(self.settings):
            return Reason("waits_for_ready")
        if leader := self._leader(booking):
            return Reason("waits_for_device", {"name": leader.name})
        if booking.earliest > now:
            return Reason("waits_for_window", {"start": booking.start or booking.earliest})
        return None
