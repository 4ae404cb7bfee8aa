"""What Antwatt knows of an appliance with a programme: what it was told, and what it has seen."""

from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from enum import StrEnum

from homeassistant.const import WEEKDAYS

from ..clock import HALF_MINUTE, HOUR, MINUTE, Period, windows
from ..const import MAX_RUN_TIME, SLOT
from ..learning.cycle import CYCLES_KEPT, stretched, usual_profile
from ..planner.problem import Floats
from .base import Memory, Settings
from .bookings import Booking, Hours
from .cycle_watch import Cycle, CycleMemory

SHORTEST_CYCLE = 10 * MINUTE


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

    def next_repeat(self, settings: ShiftableSettings, now: datetime) -> Period:
        """Return the first daily window that has had no run, and that a run still fits into."""
        closes, after = self.deadline or time(), max(now, self.repeated_until or now)
        return next(
            each
            for each in windows(settings.earliest or closes, closes, after, settings.weekdays)
            if each.start >= now - SLOT or each.end - now >= self.length() - HALF_MINUTE
            if each.start >= (self.repeated_until or each.start)
        )
