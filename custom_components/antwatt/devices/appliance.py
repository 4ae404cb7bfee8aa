"""What Antwatt knows of an appliance with a programme: what it was told, and what it has seen."""

from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from enum import StrEnum

from homeassistant.const import WEEKDAYS

from ..clock import DAY, HALF_MINUTE, HOUR, MINUTE, Period, windows
from ..const import MAX_RUN_TIME, SLOT
from ..learning.cycle import CYCLES_KEPT, stretched, usual_profile
from ..planner.problem import Floats
from .base import Memory, Settings, Wish
from .bookings import Booking, Hours
from .cycle_watch import Cycle, CycleMemory

SHORTEST_CYCLE = 10 * MINUTE
# "Run now" this soon before a repeat's window is that window's run. Any earlier, it is an extra one.
REPEAT_REACH = 12 * HOUR


class Ask(StrEnum):
    """How a run is asked for, besides by the button and the action."""

    ON_REQUEST = "on_request"
    REPEAT = "repeat"
    CATCH = "catch"
    WHEN_READY = "when_ready"


@dataclass(frozen=True, kw_only=True)
class ShiftableSettings(Settings):
    """The answers to the form."""

    ask: Ask = Ask.ON_REQUEST
    earliest: time | None = None
    weekdays: tuple[str, ...] = tuple(WEEKDAYS)
    longest_wait: timedelta | None = None
    wait_price: float | None = None
    quiet_from: time | None = None
    quiet_until: time | None = None
    after: str | None = None
    ready_entity: str | None = None
    start_only: bool = False
    switch_off_after: bool = False
    standby_w: float = 10.0
    longest_lull: timedelta = 20 * MINUTE

    def hours(self, deadline: time | None) -> Hours:
        """Return the clock times between which the appliance may run."""
        quiet = (self.quiet_from, self.quiet_until) if self.quiet_from and self.quiet_until else None
        return Hours(opens=self.earliest, closes=deadline, quiet=quiet, longest_wait=self.longest_wait)


@dataclass(kw_only=True)
class ShiftableMemory(Memory):
    """The run that is wanted, the one that runs, and those that were learnt."""

    booking: Booking | None = None
    watch: CycleMemory = field(default_factory=CycleMemory)
    cycles: list[list[float]] = field(default_factory=list)
    repeated_until: datetime | None = None
    """The end of the last window for which a repeat was booked."""
    repeated_before: datetime | None = None
    """The same before that booking, should it be taken back."""
    repeat_rule: str | None = None
    """The settings by which it was booked."""
    waited: timedelta = timedelta()
    ready: bool | None = None
    switch_off: bool = False

    def length(self, booking: Booking | None = None) -> timedelta:
        """Return how long a run is expected to last."""
        return (booking and booking.run_time) or self.run_time or HOUR

    def minutes_kw(self, stated_kw: float, length: timedelta, energy_kwh: float | None) -> Floats:
        """Return a run's power in each minute: as learnt, or else as stated."""
        profile_kw = usual_profile(self.cycles) if self.cycles else [stated_kw]
        minutes_kw = stretched(profile_kw, max(round(length / MINUTE), 1))
        return minutes_kw * (energy_kwh * 60 / minutes_kw.sum() if energy_kwh else 1)

    def learn(self, cycle: Cycle) -> None:
        """Keep a finished programme's profile, if all of it was measured."""
        if cycle.whole and SHORTEST_CYCLE <= cycle.trace.busy_minutes * MINUTE <= MAX_RUN_TIME:
            self.cycles = [*self.cycles, cycle.trace.profile_kw][-CYCLES_KEPT:]
            self.run_time = len(usual_profile(self.cycles)) * MINUTE

    def book(self, settings: ShiftableSettings, wish: Wish, now: datetime) -> Booking:
        """Put a run in place of the one that is booked. A repeat in a later window will be booked again."""
        after, length = max(wish.earliest or now, now), wish.run_time or self.length()
        window = settings.hours(self.deadline).window(after, length, wish.deadline)
        self._take_back_repeat(opening_from=window.end)
        self.booking = Booking(
            asked=now,
            earliest=window.start,
            deadline=window.end,
            own_deadline=wish.deadline is not None,
            not_before=wish.earliest,
            run_time=wish.run_time,
            energy_kwh=wish.energy_kwh,
        )
        return self.booking

    def hurry(self, now: datetime) -> None:
        """Make the run that waits due at once, or book one that is."""
        self._take_back_repeat(opening_from=now + REPEAT_REACH)
        booking = self.booking = self.booking or Booking(asked=now, earliest=now, deadline=now + self.length())
        booking.hurry, booking.earliest = True, min(booking.earliest, now)

    def apply_deadline(self, settings: ShiftableSettings, now: datetime) -> None:
        """Fit a run that has no deadline of its own to the daily one."""
        if (booking := self.booking) and not booking.own_deadline:
            window = settings.hours(self.deadline).window(max(booking.not_before or now, now), self.length(booking))
            booking.earliest = window.start if window.start > now else min(booking.earliest, now)
            booking.deadline, booking.start = window.end, None

    def renew_repeat(self, settings: ShiftableSettings, now: datetime) -> bool:
        """Keep the next repeat booked as the settings now have it. Return whether the booking changed."""
        before, rule = self.booking, f"{settings.ask} {settings.earliest} {self.deadline} {settings.weekdays}"
        if before and before.repeat:
            if now >= before.deadline + SLOT:
                self.booking = None  # The next repeat takes the place of one that could not start.
            elif rule != self.repeat_rule:
                self._take_back_repeat(opening_from=before.earliest)
        if settings.ask is Ask.REPEAT and not self.booking:
            window = self._next_repeat(settings, now)
            self.book(settings, Wish(earliest=window.start, deadline=window.end), now).repeat = True
            self.repeated_before, self.repeated_until, self.repeat_rule = self.repeated_until, window.end, rule
        return self.booking is not before

    def is_unready(self, settings: ShiftableSettings) -> bool:
        """Tell whether the appliance has yet to say that it may be started."""
        return settings.ready_entity is not None and not self.ready

    def _take_back_repeat(self, *, opening_from: datetime) -> None:
        if self.booking and self.booking.repeat and self.booking.earliest >= opening_from:
            self.booking, self.repeated_until = None, self.repeated_before

    def _next_repeat(self, settings: ShiftableSettings, now: datetime) -> Period:
        """Return the first daily window that has had no run, and that a run still fits into."""
        closes, after = self.deadline or time(), max(now, self.repeated_until or now)
        # Windows of a whole day move with the deadline, and then reach a little into the last one.
        slack = timedelta() if settings.earliest else DAY / 2
        return next(
            each
            for each in windows(settings.earliest or closes, closes, after, settings.weekdays)
            if each.start >= now - SLOT or each.end - now >= self.length() - HALF_MINUTE
            if each.start + slack >= (self.repeated_until or each.start)
        )
