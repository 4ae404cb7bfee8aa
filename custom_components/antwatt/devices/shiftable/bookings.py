"""The runs that an appliance has before it: those that were asked for, and its routine's next."""

from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta
from typing import Annotated

from ...control.device import Device
from ...model.clock import DAY, HALF_MINUTE, HOUR, SLOT, WEEKDAYS, Period
from ...model.routine import OwnDay, OwnDays, Routine, Window, days_in_use
from ...model.targets import Amount, Origin, Request, Target, run_now
from .hours import Hours
from .settings import Ask, ShiftableSettings

# "Run now" this soon before a run may begin is that run. Any earlier, it is an extra one.
REACH = 12 * HOUR


@dataclass(kw_only=True)
class Booking:
    """The run that comes next, and what is known of the machine that waits for it."""

    target: Annotated[Target, "target"]
    start: Annotated[datetime | None, "start"] = None
    """When it was announced for."""
    caught: Annotated[bool, "caught"] = False
    may_be_running: Annotated[bool, "may_be_running"] = False
    """The plug had power while Antwatt could not hold it, and no meter says that the machine is idle."""

    @property
    def hurry(self) -> bool:
        """Whether it is to run without waiting."""
        return self.target.origin is Origin.RUN_NOW

    def is_due(self, now: datetime) -> bool:
        """Tell whether it is time to start. Nothing is held past its deadline."""
        return self.hurry or now + HALF_MINUTE >= min(self.start or self.target.end, self.target.end)

    def holds(self, now: datetime) -> bool:
        """Tell whether the machine is waiting for this run. A repeat leaves it free until its window nears."""
        return self.target.origin is not Origin.ROUTINE or now >= self.target.start - SLOT

    def is_within_reach(self, now: datetime) -> bool:
        """Tell whether a start now would be this run, rather than an extra one."""
        opens = self.target.start if self.target.origin is Origin.ROUTINE else self.target.not_before
        return self.hurry or opens is None or opens < now + REACH


@dataclass(frozen=True)
class Repeat:
    """The routine's next run, and its whole window."""

    target: Annotated[Target, "target"]
    window: Annotated[Period, "window"]


@dataclass(kw_only=True)
class BookingsMemory:
    """The run that comes next, and the routine's."""

    waiting: Annotated[Booking | None, "waiting"] = None
    repeat: Annotated[Repeat | None, "repeat"] = None


class Bookings:
    """Puts the runs in order. A request whose window meets no later one of the routine is that window's run too."""

    def __init__(self, device: Device, settings: ShiftableSettings) -> None:
        self._device, self._settings, self._agenda = device, settings, device.agenda
        self._memory = device.recall("bookings", BookingsMemory)

    @property
    def next(self) -> Booking | None:
        """The run that comes next, as of the last `renew`."""
        return self._memory.waiting

    @property
    def later(self) -> list[Target]:
        """The requests behind it."""
        return [each for each in self._in_order()[1:] if each.origin is Origin.REQUEST]

    @property
    def hours(self) -> Hours:
        """The clock times between which the appliance may run."""
        return self._settings.hours(self._device.choices.deadline, self._device.zone)

    def hours_for(self, target: Target) -> Hours:
        """Return them for one run. On a day with times of its own, the run's window says it all."""
        return replace(self.hours, opens=None) if self._own_run(target.start, timedelta()) else self.hours

    def length(self, target: Target | None = None) -> timedelta:
        """Return how long a run is expected to last."""
        own = target.amount.run_time if target else None
        return own or self._device.choices.run_time or HOUR

    def target(self, request: Request, now: datetime) -> Target:
        """Fit a request into the appliance's hours."""
        length, after, deadline = request.amount.run_time or self.length(), request.opens(now), request.deadline
        if deadline is None and (own := self._own_run(after, length)):
            amount = own.amount if request.amount == Amount() else request.amount
            request, length = replace(request, amount=amount), amount.run_time or length
            after, deadline = max(after, own.start), own.end
        return request.target(self.hours.window(after, length, deadline), now)

    def _own_run(self, after: datetime, length: timedelta) -> Target | None:
        """Return the first daily window that a run fits into, if its day differs from the others."""
        if not (days := self._device.choices.days):
            return None
        every_day = self.routine({day: replace(days.get(day, OwnDay()), enabled=True) for day in WEEKDAYS})
        runs = replace(every_day, rests=()).runs(after)
        run = next(each for each in runs if each.start >= after or each.end - after >= length - HALF_MINUTE)
        own = days.get(WEEKDAYS[run.start.astimezone(self._device.zone).weekday()])
        if own is None or not (own.earliest or own.deadline or own.amount):
            return None
        # Without an earliest start, a run that is asked for may begin at once.
        return run if own.earliest or self._settings.earliest else replace(run, start=after)

    def next_routine_run(self) -> Target | None:
        """Return the routine's next run, with its whole window."""
        repeat = self._memory.repeat
        return replace(repeat.target, end=repeat.window.end) if repeat else None

    def book(self, now: datetime) -> Booking | None:
        """Ask for a run as the button does, and return the one that then comes next."""
        self._agenda.add(self.target(Request(), now))
        self.renew(now)
        return self.next

    def hurry(self, now: datetime) -> None:
        """Make the run that waits due at once, or add one that is."""
        self.renew(now)
        target = run_now(now, now + self.length(), Amount())
        if (booking := self.next) and booking.is_within_reach(now):
            target = replace(booking.target, origin=Origin.RUN_NOW, start=min(booking.target.start, now))
            self.take(now)
        self._agenda.add(target)

    def take(self, now: datetime) -> None:
        """Strike the next run, which has begun. The wait of those behind it counts from here."""
        first, repeat = self._in_order()[0], self._memory.repeat
        if repeat and (first is repeat.target or first is self._stand_in()):
            self._agenda.settled_until = repeat.window.end
        self._agenda.remove(first)
        for request in self._agenda.requests:
            request.start = max(request.start, min(now, request.end))

    def renew(self, now: datetime) -> bool:
        """Bring the next run up to date with the targets and the routine. Return whether it is another."""
        memory, before = self._memory, self._memory.waiting
        memory.repeat = self._repeat(now) if self._routine.days else None
        if memory.repeat and (stand_in := self._stand_in()) and stand_in.not_before is None:
            stand_in.end = min(stand_in.end, memory.repeat.target.end)
        first = next(iter(self._in_order()), None)
        if first == (before and before.target):
            return False
        if first and before and first.asked_at == before.target.asked_at:
            memory.waiting = replace(before, target=replace(first), start=None)
        else:
            memory.waiting = Booking(target=replace(first)) if first else None
        return True

    def _in_order(self) -> list[Target]:
        repeat = self._memory.repeat
        usual = [repeat.target] if repeat and not self._stand_in() else []
        return sorted(usual + self._agenda.targets, key=lambda each: (each.origin is not Origin.RUN_NOW, each.end))

    def _stand_in(self) -> Target | None:
        """Return the request that is the routine's next run as well."""
        if (repeat := self._memory.repeat) is None or not (requests := self._agenda.requests):
            return None
        following = next(self._routine.runs(repeat.window.end)).window
        meeting = (each for each in requests if each.window.overlap(repeat.window))
        return next((each for each in meeting if each.window.overlap(following) < self.length(each)), None)

    def routine(self, own_days: OwnDays) -> Routine:
        """Return the runs that need no asking. A day that has only a deadline of its own opens at midnight."""
        device, settings, days = self._device, self._settings, {}
        closes, weekdays = device.choices.deadline or time(), settings.weekdays or WEEKDAYS
        for day, own in days_in_use(weekdays if settings.ask is Ask.REPEAT else (), own_days).items():
            days[day] = [own.applied_to(Window(settings.earliest or (time() if own.deadline else closes), closes))]
        return Routine(days=days, zone=device.zone, rests=device.absences)

    @property
    def _routine(self) -> Routine:
        return self.routine(self._device.choices.days)

    def _repeat(self, now: datetime) -> Repeat:
        """Keep the routine's run while its window stands. The next takes the place of one that could not start."""
        agenda, repeat = self._agenda, self._memory.repeat
        if repeat and now >= repeat.target.end + SLOT:
            agenda.settled_until = repeat.window.end
        if repeat:
            run = next(self._routine.runs(repeat.window.start))
            is_next = run.start <= self._free_run(now).start  # It is not, if it was booked under a wrong date.
            is_same = run.window == repeat.window and run.amount == repeat.target.amount
            if is_same and is_next and not agenda.is_settled(run):
                return repeat
        run = self._free_run(now)
        start = max(run.start, now)
        end = self.hours.window(start, self.length(run), run.end).end
        return Repeat(Target(origin=Origin.ROUTINE, asked_at=now, start=start, end=end, amount=run.amount), run.window)

    def _free_run(self, now: datetime) -> Target:
        """Return the first daily window that has had no run, and that a run still fits into."""
        settled_until = self._agenda.settled_until
        # Windows of a whole day move with the deadline, and then reach a little into the last one.
        slack = timedelta() if self._settings.earliest else DAY / 2
        return next(
            run
            for run in self._routine.runs(max(now, settled_until or now))
            if run.start >= now - SLOT or run.end - now >= self.length(run) - HALF_MINUTE
            if run.start + slack >= (settled_until or run.start)
        )
