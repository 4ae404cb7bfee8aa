"""What a car is owed, and by when: for its routine's next departure, and for each request."""

from dataclasses import dataclass, replace
from datetime import datetime, time
from typing import Annotated

from ...common.errors import refusal
from ...control.device import Device
from ...model.clock import DAY, HORIZON, HOUR, MINUTE, SLOT, WEEKDAYS, Period, next_time
from ...model.routine import OwnDay, OwnDays, Routine, Window, days_in_use
from ...model.targets import Amount, Origin, Request, Target
from ...model.witness import PAST
from ..parts.jobs import Job
from ..parts.pausable import PausableLoad
from ..parts.rules import NOTICE
from .level import CarLevel
from .settings import USUAL_DEPARTURE, USUAL_KWH, CarSettings
from .uptake import Uptake

# A request for a later day opens at the routine's last departure that leaves it this long.
LEAST_NOTICE = 12 * HOUR


@dataclass(kw_only=True)
class Trip:
    """The routine's next departure. Running counts towards it from `since`."""

    since: Annotated[datetime, "since", PAST]
    departure: Annotated[datetime, "departure"]
    filled: Annotated[bool, "filled"] = False
    """The car has had its fixed amount since it was plugged in, or takes no more."""


@dataclass(kw_only=True)
class ChargesMemory:
    """The routine's next departure."""

    trip: Annotated[Trip | None, "trip"] = None


class Charges:
    """A request that is due by the routine's next departure stands in for it. Any later one comes after it."""

    def __init__(
        self, device: Device, settings: CarSettings, load: PausableLoad, level: CarLevel, uptake: Uptake
    ) -> None:
        self._uptake = uptake
        self._device, self._settings, self._load, self._level = device, settings, load, level
        self._agenda = device.agenda
        self.memory = device.recall("charges", ChargesMemory)

    @property
    def usual(self) -> Target | None:
        """The charge for the routine's next departure."""
        if (trip := self.memory.trip) is None:
            return None
        zone, own_days, weekdays = self._device.zone, self._device.choices.days, self._settings.weekdays or WEEKDAYS
        own = own_days.get(WEEKDAYS[trip.departure.astimezone(zone).weekday()], OwnDay())
        if own_days and not days_in_use(weekdays, own_days):
            return None
        opens = next_time(own.earliest, trip.departure - DAY - MINUTE, zone) if own.earliest else trip.since
        start = max(trip.since, opens)
        amount = own.amount or Amount()
        return Target(origin=Origin.ROUTINE, asked_at=trip.since, start=start, end=trip.departure, amount=amount)

    def due(self) -> list[Target]:
        """List the charges that are wanted, the soonest first."""
        if overdue := self._agenda.first(Origin.OVERDUE):
            return [overdue]
        requests, usual = self._agenda.requests, self.usual
        if usual is None or self._agenda.is_settled(usual) or any(each.end <= usual.end for each in requests):
            return requests
        return [usual, *requests]

    def left_kwh(self, target: Target, now: datetime) -> float | None:
        """Return what is still to be charged, or None if nothing says that there is a need."""
        full_kw, usual_kwh = self._full_kw, self._settings.usual_kwh
        hours, fits_kwh = target.amount.hours(full_kw), self._level.kwh_to(100, now)
        if hours is not None:
            is_usual = target.origin is Origin.ROUTINE
            left_kwh = self._left_of_kwh(hours * full_kw, now) if is_usual else self._load.left(target).hours * full_kw
            return left_kwh if fits_kwh is None else min(left_kwh, fits_kwh)
        if (to_level_kwh := self._level.kwh_to(target.amount.level or self._level.target, now)) is not None:
            return to_level_kwh
        if target.origin is not Origin.ROUTINE:
            return max((usual_kwh or USUAL_KWH) - target.done_hours * full_kw, 0)
        return None if usual_kwh is None else self._left_of_kwh(usual_kwh, now)

    def _left_of_kwh(self, amount_kwh: float, now: datetime) -> float:
        """Return what is left of a fixed amount for the routine's next departure."""
        trip = self.memory.trip
        return 0.0 if trip is None or trip.filled else max(amount_kwh - self._load.ran_kwh(Period(trip.since, now)), 0)

    def job(self, target: Target, now: datetime) -> Job:
        """Return what is left of a charge."""
        hours = (self.left_kwh(target, now) or 0.0) / self._full_kw
        return Job(target.start, target.end, hours, adds_up=self._is_amount(target))

    def are_known(self, now: datetime) -> bool:
        """Tell whether anything says what the car needs."""
        return any(self.left_kwh(each, now) is not None for each in filter(None, [self.usual, *self.due()]))

    def jobs(self, now: datetime, until: datetime) -> list[Job]:
        """List what must be charged at once, and the rest, in hours at the pace that the car is planned with."""
        due = [each for each in self.due() if each.start < until and self.left_kwh(each, now) is not None]
        if not due:
            return []
        first, overdue, pace = self._paced(due[0], now), due[0].origin is Origin.OVERDUE, self._uptake.planned_pace
        least_kwh = self._level.kwh_to(self._settings.min_level, now) or 0.0
        hours = first.hours if overdue else max(least_kwh / self._full_kw / pace, self._level.waking_hours(now))
        urgent = Job(now, min(now + hours * HOUR, until), hours, urgent=True)
        if overdue:
            return [urgent]
        if urgent.end >= first.end:
            return [Job(now, first.end, max(first.hours, hours))]
        jobs = [] if urgent.is_met else [urgent]
        for target in due:
            job = self._paced(target, now).from_moment(urgent.end)
            # A level is nearer by all that is charged before its window opens.
            before = [each.hours for each in jobs if each.urgent or (each.end <= job.start and not job.adds_up)]
            spare_kwh = self._spare_kwh(job, now) if target is due[0] else 0.0
            jobs.append(replace(job, hours=max(job.hours - sum(before), 0), spare_kwh=spare_kwh).until(until))
        return jobs

    def pressing(self, now: datetime) -> Target | None:
        """Return the first charge that has little time to spare."""
        return next((each for each in self.due() if self._paced(each, now).is_pressing(now, NOTICE)), None)

    def beyond_the_plan(self, now: datetime) -> Target | None:
        """Return the first charge that is not met, if it is due after the plan's end."""
        first = next((each for each in self.due() if not self.job(each, now).is_met), None)
        return first if first and first.end > now + HORIZON - SLOT else None

    def is_owed(self, now: datetime) -> bool:
        """Tell whether a charge whose window is open has yet to be met."""
        return any(each.start <= now and not self.job(each, now).is_met for each in self.due())

    def _paced(self, target: Target, now: datetime) -> Job:
        job = self.job(target, now)
        return replace(job, hours=job.hours / self._uptake.planned_pace)

    def target(self, request: Request, now: datetime) -> Target | None:
        """Ask for another amount or departure than the usual ones."""
        if request.amount.level is not None and not self._settings.level_sensor:
            raise refusal("takes_no_level", name=self._device.name)
        if request.is_bare and any(
            not self.job(each, now).is_met for each in self._agenda.targets if each.origin is not Origin.RUN_NOW
        ):
            return None
        start = request.opens(now)
        end = request.deadline or self._departure(start)
        if self._settings.level_sensor or self._settings.usual_kwh:
            # What is charged before the car leaves on its routine is gone by then.
            notice = max(LEAST_NOTICE, (request.amount.hours(self._full_kw) or 0.0) * HOUR)
            start = max([start, *(run.end for run in self._routine.between(start, end - notice))])
        return request.target(Period(start, end), now)

    def sense(self, now: datetime, *, away: bool) -> None:
        """Go on to the next departure when one has passed. A car that is still there and short charges on."""
        trip = self.memory.trip or self.begin_anew(now)
        if now < trip.departure:
            trip.departure = self._departure(now)
        if (passed := next((each for each in self.due() if now >= each.end), None)) is None:
            self._close_what_is_over(trip, now)
            return
        left = self.job(passed, now)
        charges_on = not (left.is_met or away or passed.origin is Origin.OVERDUE)
        self._agenda.remove(passed)
        if charges_on:
            by_level = not left.adds_up and self._level.kwh_to(100, now) is not None
            amount = passed.amount if by_level else Amount(run_time=left.hours * HOUR)
            end = passed.end + HOUR * (2 * left.hours / self._uptake.pace + 1)
            self._agenda.add(replace(passed, origin=Origin.OVERDUE, start=now, end=end, amount=amount, done_hours=0.0))
        self.begin_anew(now, filled=left.is_met or charges_on)
        self._device.changed()

    def begin_anew(self, now: datetime, *, filled: bool = False) -> Trip:
        """Begin the routine's next charge. Where the cable is watched, a fixed amount is for each plugging in."""
        self._level.count_afresh(now)
        if not self._agenda.first(Origin.OVERDUE):
            self._uptake.end_charge()
        filled = filled and self._settings.plugged_entity is not None
        trip = self.memory.trip = Trip(since=now, departure=self._departure(now), filled=filled)
        return trip

    def note_cable(self, now: datetime) -> None:
        """Begin anew. A request may be made before the car is home, and outlasts a short trip."""
        met = [each for each in self._agenda.requests if each.start <= now and self.job(each, now).is_met]
        self._agenda.remove(*met, self._agenda.first(Origin.OVERDUE))
        self._agenda.settled_until = None
        self.memory.trip = None

    def note_full(self, now: datetime) -> None:
        """Drop the amounts that a car which takes no more was to get."""
        known_level = self._level.kwh_to(100, now) is not None
        moot = [each for each in self.due() if each.start <= now and (self._is_amount(each) or not known_level)]
        if (trip := self.memory.trip) and any(not self.job(each, now).is_met for each in moot):
            trip.filled = True
            self._agenda.remove(*moot, self._agenda.run_now)
            self._device.changed()

    def doubt_filled(self) -> None:
        """Owe the fixed amount again, as to a car whose cable is not watched."""
        if (trip := self.memory.trip) and trip.filled:
            trip.filled = False
            self._device.changed()

    def _close_what_is_over(self, trip: Trip, now: datetime) -> None:
        overdue = self._agenda.first(Origin.OVERDUE)
        if overdue and self.job(overdue, now).is_met:
            self._agenda.remove(overdue)
            self.begin_anew(now, filled=True)
        elif now >= trip.departure:
            self.begin_anew(now)
        else:
            return
        self._device.changed()

    def _spare_kwh(self, job: Job, now: datetime) -> float | None:
        """Return what the battery holds beyond a charge, if that is known."""
        to_full_kwh = self._level.kwh_to(100, now)
        return None if to_full_kwh is None else max(to_full_kwh - job.hours * self._full_kw, 0)

    def _is_amount(self, target: Target) -> bool:
        return target.amount.hours(self._full_kw) is not None

    @property
    def _full_kw(self) -> float:
        return self._load.levels().full_kw

    def routine(self, own_days: OwnDays) -> Routine:
        """Return its departures. Unless a day says otherwise, the charge for one may begin at the one before."""
        device, days = self._device, {}
        for day, own in days_in_use(self._settings.weekdays or WEEKDAYS, own_days).items():
            clock = own.deadline or self._usual_clock
            days[day] = [own.applied_to(Window(clock, clock))]
        return Routine(days=days, zone=device.zone, by_closing=True, rests=device.absences)

    @property
    def _routine(self) -> Routine:
        return self.routine(self._device.choices.days)

    @property
    def _usual_clock(self) -> time:
        return self._device.choices.deadline or USUAL_DEPARTURE

    def _departure(self, after: datetime) -> datetime:
        run = next(self._routine.runs(after), None)
        return run.end if run else next_time(self._usual_clock, after, self._device.zone)
