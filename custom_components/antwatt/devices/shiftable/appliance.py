"""A programme behind a plug that is held off, or on a smart appliance that is told to start."""

from dataclasses import replace
from datetime import datetime, timedelta

from ...common.errors import refusal
from ...control.channel import Change
from ...control.device import ABSENT_AFTER, ENTITY_KEYS, Device
from ...model.clock import HALF_MINUTE, MINUTE, SLOT
from ...model.outlook import Need, Outlook
from ...model.power import Grant, Want, unbending
from ...model.reason import Reason
from ...model.report import Baseline, Report, Role, Usage, activity
from ...model.slots import Draw, Slots
from ...model.targets import Origin, Request, Target
from ...planner.plan import Plan
from ...planner.problem import Floats, Programme
from ...storage import records
from ..parts.rules import NOTICE
from .bookings import Booking, Bookings
from .cycle_watch import Cycle
from .machine import Machine
from .programmes import as_programme, lateness, programme_draws, slot_means
from .settings import Ask, ShiftableSettings

# A caught machine that still has power after this long is a running programme like any other.
CATCH_TIME = 3 * MINUTE
# A machine that gets its power back resumes by itself. That is not a new start to be caught.
RESUME_TIME = 15 * MINUTE
# A request this soon after a start by hand is meant for that programme. Only at first can it still be held.
JUST_STARTED = 10 * MINUTE
HOLDABLE = 2 * MINUTE


class Appliance:
    """Joins a machine to its bookings."""

    role = Role.PROGRAMME
    entity_keys = ENTITY_KEYS | {"request", "run_now", "cancel", "deadline", "run_time"}

    day_fields = frozenset({"earliest", "run_time", "energy_kwh"})

    def __init__(self, device: Device) -> None:
        self._device = device
        self._settings = records.load_answers(ShiftableSettings, device.answers)
        self.machine = Machine(device, self._settings)
        self.bookings = Bookings(device, self._settings)
        self.routine = self.bookings.routine
        self._late: Reason | None = None
        self._released_at: datetime | None = None

    @property
    def reachable(self) -> bool:
        """Whether the plug or the button is there."""
        return self.machine.starter.value is not None

    # What people ask for.

    def target(self, request: Request, now: datetime) -> Target | None:
        """Book one run. A programme that is running goes on, and this one follows it."""
        if request.is_bare and self._device.agenda.next:
            return None
        age = self._age_of_start_by_hand(now)
        if age < JUST_STARTED and not (request.earliest or request.additional or self._can_hold(age)):
            raise refusal("too_late_to_hold", name=self._device.name)
        return self.bookings.target(request, now)

    def _age_of_start_by_hand(self, now: datetime) -> timedelta:
        cycle = self.machine.cycle
        return now - cycle.started if cycle and not (cycle.requested or cycle.imagined) else timedelta.max

    def _can_hold(self, age: timedelta) -> bool:
        return age < HOLDABLE and self._settings.may_interrupt and self._device.steered

    def forget(self, now: datetime) -> None:
        """Drop the programmes that were learnt."""
        self.machine.forget()

    def run_now(self, now: datetime) -> None:
        """Start at once. A programme that is running goes on, and so does one that a person stopped."""
        if cycle := self.machine.cycle:
            cycle.stopped_by_hand = False
        else:
            self.bookings.hurry(now)
            self._turn_to_next_booking(now)

    def next_routine_run(self, now: datetime) -> Target | None:
        """Return the next repeat."""
        return self.bookings.next_routine_run()

    # Sensing.

    def sense(self, now: datetime) -> None:
        """Notice starts and ends, and book the runs that ask for themselves."""
        device, machine, change = self._device, self.machine, self.machine.starter.observe(now)
        self._end_make_believe(now)
        self._turn_to_next_booking(now)
        booking = self.bookings.next
        if machine.memory.left_off and (machine.starter.value or self._is_held(now)):
            machine.memory.left_off, self._released_at = False, now
        if started := machine.sense_draw(now, self.bookings.length(booking.target if booking else None)):
            self._on_draw(started, now)
        machine.follow_cycle(now, change)
        if device.observing:
            machine.memory.switch_off = False  # By the time that control returns, another programme may be running.
        if machine.sense_readiness():
            self._on_readiness(now)
        if not machine.cycle:
            self._notice_start(now, change)

    def _end_make_believe(self, now: datetime) -> None:
        """Once Antwatt is in control, ask again for a run that it only imagined and that is seen not to be running."""
        machine, cycle = self.machine, self.machine.cycle
        if cycle is None or not cycle.imagined or self._device.observing:
            return
        if machine.unpowered or (machine.meter.exists and not machine.watch.blind):
            machine.drop(now)
            deadline = cycle.deadline if cycle.deadline and cycle.deadline > now else None
            self._device.agenda.add(self.bookings.target(Request(deadline=deadline), now), additional=True)

    def _turn_to_next_booking(self, now: datetime) -> None:
        was_held = self._is_held(now)
        if self._renew(now):
            self._on_other_booking(now, was_held=was_held)

    def _renew(self, now: datetime) -> bool:
        if renewed := self.bookings.renew(now):
            self._late = None
            self._device.changed(at_once=True)
        return renewed

    def _is_held(self, now: datetime) -> bool:
        booking, starter = self.bookings.next, self.machine.starter
        cut = starter.told is False and not self._settings.is_smart
        return cut and booking is not None and booking.holds(now) and now < booking.target.end

    def _on_other_booking(self, now: datetime, *, was_held: bool) -> None:
        """Hold a machine that was started a moment before it was asked for, and keep one off whose run is skipped."""
        machine, booking = self.machine, self.bookings.next
        machine.memory.left_off |= was_held
        if booking is None or booking.target.origin is Origin.ROUTINE:
            return
        machine.memory.failed_at = None
        if booking.target.not_before is None and self._can_hold(self._age_of_start_by_hand(now)):
            machine.drop(now)
            booking.caught = True

    def _on_readiness(self, now: datetime) -> None:
        booking = self.bookings.next
        busy = self.machine.cycle is not None or (booking is not None and now < booking.target.end)
        if self._settings.ask is Ask.WHEN_READY and self.machine.memory.ready and not busy:
            self.bookings.book(now)
        self._device.changed(at_once=True)

    def _on_draw(self, cycle: Cycle, now: datetime) -> None:
        """Catch a machine that a person has just started, or let it run."""
        booking = self.bookings.next
        if booking and booking.caught and (self._is_being_caught(booking, now) or not self.reachable):
            return
        if booking is None and self._can_catch(cycle, now) and (booking := self.bookings.book(now)):
            booking.caught = True
            self._device.changed(at_once=True)
        else:
            self._begin(cycle, now)

    def _can_catch(self, cycle: Cycle, now: datetime) -> bool:
        written_at, safe_at = self.machine.starter.memory.written_at, self.machine.watch.memory.safe_at
        if self._settings.ask is not Ask.CATCH or self._settings.is_smart or self._device.observing:
            return False
        resumed = any(now - at < RESUME_TIME for at in (written_at, self._released_at) if at)
        return cycle.whole and not resumed and now >= (safe_at or now)

    def _is_being_caught(self, booking: Booking, now: datetime) -> bool:
        return booking.caught and now - booking.target.asked_at < CATCH_TIME

    def _notice_start(self, now: datetime, change: Change[bool] | None) -> None:
        device, machine, booking = self._device, self.machine, self.bookings.next
        due, held = bool(booking and self._may_start(booking, now)), bool(booking and booking.holds(now))
        if self._settings.is_smart:
            started = seen = machine.fired
        else:
            seen = bool(machine.starter.value and change) and (due or held)
            started = seen or (bool(machine.starter.value) and due)
        if started or (due and device.observing):
            length = self.bookings.length(booking.target if booking else None)
            self._begin(Cycle(started=now, length=length, imagined=device.observing and not seen), now)
        elif booking and held and machine.starter.memory.known and (device.observing or device.absent):
            booking.may_be_running = not machine.meter.exists

    def _begin(self, cycle: Cycle, now: datetime) -> None:
        booking, waited = self.bookings.next, timedelta()
        if booking and booking.holds(now) and booking.is_within_reach(now):
            cycle.requested, cycle.energy_kwh = True, booking.target.amount.energy_kwh
            cycle.deadline = None if booking.hurry else booking.target.end
            waited = max(now - booking.target.start, waited)
            self.bookings.take(now)
            self._renew(now)
        self.machine.memory.waited = waited
        self.machine.begin(cycle, now)

    # Planning.

    def need(self, outlook: Outlook) -> Need:
        """Count a started programme as fixed, and offer the booked ones to the plan."""
        now = outlook.slots.now
        fixed, unscheduled, free_at = self.machine.draws(now), [], self.machine.free_at(now)
        loads: list[Programme] = []
        for key, booking in self._to_plan(outlook).items():
            draws = programme_draws(self._minutes_kw(booking), max(booking.target.start, free_at))
            ready_at, free_at = max(free_at, self._ready_at(now)), draws[-1].end
            if key == self._device.id and self._may_start(booking, now):
                fixed += draws
                continue
            unscheduled += draws
            if programme := self._programme(key, booking, outlook, ready_at):
                loads.append(replace(programme, after=loads[-1].id) if loads else programme)
        return Need(loads=tuple(loads), fixed_kw=outlook.slots.peak_kw(fixed), unscheduled=fixed + unscheduled)

    def follow(self, plan: Plan, need: Need, outlook: Outlook) -> list[Draw]:
        """Announce the next start, and note a deadline that will be missed."""
        now, draws, booking = outlook.slots.now, self.machine.draws(outlook.slots.now), self.bookings.next
        self._late, free_at = None, self._ready_at(now)
        for key, each in self._booked().items():
            if key in plan.starts:
                start = each.start = max(outlook.slots.start(plan.starts[key]), each.target.start, free_at)
            elif self._device.absent:
                start = max(each.start or each.target.start, now)
            else:
                start = now
            if not (each.hurry or self._late):
                self._late = lateness(start + self.bookings.length(each.target), each.target.end)
            if key in plan.starts or (each is booking and self._may_start(each, now) and not self._device.absent):
                draws += programme_draws(self._minutes_kw(each), start)
                free_at = draws[-1].end
        return draws

    def _booked(self) -> dict[str, Booking]:
        """Return the runs in order, by their ids in the plan."""
        if (booking := self.bookings.next) is None:
            return {}
        later = {f"{self._device.id}/{n}": Booking(target=each) for n, each in enumerate(self.bookings.later)}
        return {self._device.id: booking, **later}

    def _to_plan(self, outlook: Outlook) -> dict[str, Booking]:
        booked = {} if self._device.absent else self._booked()
        if (booking := booked.get(self._device.id)) and (self._device.afresh or self._lost_its_start(booking, outlook)):
            booked[self._device.id] = replace(booking, start=None)
        return booked

    def _programme(self, key: str, booking: Booking, outlook: Outlook, ready_at: datetime) -> Programme | None:
        hours = self.bookings.hours_for(booking.target)
        programme = as_programme(key, booking, self._minutes_kw(booking), hours, outlook, ready_at)
        if programme and self._settings.wait_price is not None:
            programme = replace(programme, wait_cost=self._settings.wait_price)
        if programme and (leader := self._leader()) and leader.bookings.next:
            programme = replace(programme, after=self._settings.after)
        return programme

    def _lost_its_start(self, booking: Booking, outlook: Outlook) -> bool:
        """Tell whether a due run must be planned anew: its start was missed, or others have taken its room."""
        now, minutes_kw = outlook.slots.now, self._minutes_kw(booking)
        if not booking.start or not booking.is_due(now) or self.machine.starter.memory.sent:
            return False
        others = [each.behaviour for each in self._device.home.devices.values()]
        running = [each for each in others if isinstance(each, Appliance) and each.machine.cycle]
        taken_kw = outlook.base_kw[0] - outlook.generation_kw[0] + sum(each.usage(now).draw_kw or 0 for each in running)
        can_wait = now + SLOT + len(minutes_kw) * MINUTE <= booking.target.end
        crowded_out = can_wait and taken_kw + slot_means(minutes_kw)[0] > outlook.limit_kw[0]
        return bool(crowded_out or now - booking.start >= ABSENT_AFTER)

    def _ready_at(self, now: datetime) -> datetime:
        leader = self._leader()
        return max(self.machine.free_at(now), leader.machine.free_at(now) if leader else now)

    def _leader(self) -> Appliance | None:
        """Return the appliance that must finish first, if it has a run to finish."""
        device, booking = self._device.home.devices.get(self._settings.after or ""), self.bookings.next
        if device is None or booking is None or not isinstance(leader := device.behaviour, Appliance):
            return None
        theirs = leader.bookings.next
        waits = theirs is not None and theirs.target.start < booking.target.end
        return leader if leader.machine.cycle or waits else None

    def _minutes_kw(self, booking: Booking) -> Floats:
        return self.machine.minutes_kw(self.bookings.length(booking.target), booking.target.amount.energy_kwh)

    # Wanting and driving.

    def want(self, now: datetime) -> Want:
        """Take what it takes: a programme is never cut."""
        return unbending(self.usage(now).draw_kw or 0.0)

    def drive(self, grant: Grant, now: datetime) -> None:
        """Keep a programme powered, start the one that is due, and hold the one that is not."""
        device, machine, booking = self._device, self.machine, self.bookings.next
        if machine.cycle:
            self._keep_powered(machine.cycle, now)
            return
        if booking and device.planless:
            booking.start = booking.target.start
        if booking and self._may_start(booking, now):
            machine.starter.set(
                True,
                now,
                Reason("runs_on_request", {"end": now + self.bookings.length(booking.target)})
                if booking.hurry
                else None,
            )
        elif machine.memory.left_off:
            return
        elif device.planless or self._settings.is_smart:
            device.hand_back(now)
        elif machine.memory.switch_off:
            self._switch_off(now)
        elif booking and booking.holds(now):
            if self._may_cut(booking, now):
                machine.starter.set(False, now)
        else:
            device.hand_back(now)

    def _keep_powered(self, cycle: Cycle, now: datetime) -> None:
        if not (cycle.imagined or cycle.stopped_by_hand or self._settings.is_smart):
            self.machine.starter.set(True, now)
            self.machine.starter.keep()

    def _switch_off(self, now: datetime) -> None:
        machine = self.machine
        # Without a meter, the user has chosen to trust the run time.
        may_cut = machine.watch.may_cut(now, attended=not machine.meter.exists)
        if may_cut and machine.starter.set(False, now, Reason("programme_over")):
            machine.memory.switch_off = False
            machine.starter.keep()

    def _may_cut(self, booking: Booking, now: datetime) -> bool:
        if self._is_being_caught(booking, now):
            return True
        asked_at, watch = booking.target.asked_at, self.machine.watch
        attended = booking.target.origin is not Origin.ROUTINE and asked_at >= (watch.memory.ended_at or asked_at)
        return not booking.may_be_running and watch.may_cut(now, attended=attended)

    def _may_start(self, booking: Booking, now: datetime) -> bool:
        if self.machine.cycle or self.machine.unready or not booking.is_due(now):
            return False
        return booking.hurry or now + HALF_MINUTE >= booking.target.end or not self._leader()

    # Reporting.

    def report(self, now: datetime) -> Report:
        """Stay on for as long as a programme runs, however long it overruns. A booking beyond the plan waits too."""
        cycle, booking, runs = self.machine.cycle, self.bookings.next, self._device.planned_runs(now)
        waiting = self.machine.memory.waited if cycle else timedelta()
        if booking:
            waiting = max((booking.start or booking.target.start) - booking.target.start, timedelta())
        return Report(
            status=activity(running=self.machine.running, waiting=bool(runs or booking)),
            running=self.machine.running,
            planned_on=cycle is not None or (booking is not None and self._may_start(booking, now)),
            runs=runs,
            reason=self._reason(now),
            trouble=self.machine.trouble(now) or self._late or self._out_of_reach(now),
            waiting=waiting,
            booked=booking.target if booking else None,
        )

    def _out_of_reach(self, now: datetime) -> Reason | None:
        """Warn of a machine that cannot be reached, while its run can still be done."""
        if not self._device.absent or (booking := self.bookings.next) is None:
            return None
        pressing = now + self.bookings.length(booking.target) + NOTICE >= booking.target.end
        return Reason("out_of_reach", {"deadline": booking.target.end}) if pressing else None

    def _reason(self, now: datetime) -> Reason | None:
        """Name a running programme, or what a booked one waits for."""
        if self.machine.running:
            imagined = self.machine.cycle is not None and self.machine.cycle.imagined
            return Reason("would_run" if imagined else "programme_running", {"end": self.machine.free_at(now)})
        if self.machine.cycle:
            return Reason("starting")
        if self.machine.memory.left_off:
            return Reason("left_off")
        if not (booking := self.bookings.next):
            return None
        if self.machine.unready:
            return Reason("waits_for_ready")
        if self._leader():
            return Reason("waits_for_device", {"name": self._device.home.devices[self._settings.after or ""].name})
        if booking.target.start > now:
            return Reason("waits_for_window", {"start": booking.start or booking.target.start})
        return None

    def usage(self, now: datetime) -> Usage:
        """Return its present draw."""
        return self.machine.usage(now)

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Put a programme's draw back by as long as it waited."""
        return Baseline(power_kw, self.machine.memory.waited if self.machine.cycle else timedelta())

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the recorder."""
        return await self.machine.meter.async_past_kw(slots)
