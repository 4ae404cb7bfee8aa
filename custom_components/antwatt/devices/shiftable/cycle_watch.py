"""Follow an appliance's programme from its start to its end, by its power where that is measured."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Annotated

from ...const import MAX_RUN_TIME
from ...learning.cycle import TAIL_KW, Trace
from ...model.clock import HALF_MINUTE, MINUTE
from ...model.witness import PAST

# More than a display or a door lock takes.
START_KW = 0.1
# A draw that is not yet known to be a programme is dropped after this much quiet, or this long in all.
BLIP_QUIET = 2 * MINUTE
BLIP_LENGTH = 10 * MINUTE
# Before its expected end, a programme may rest this many times the usual lull: a dishwasher dries in silence.
LONG_LULLS = 3
LEAST_MARGIN = 30 * MINUTE


@dataclass(kw_only=True)
class Cycle:
    """A programme that has started."""

    started: Annotated[datetime, "started", PAST]
    length: Annotated[timedelta, "length"]
    """How long it is expected to last, pauses included."""
    energy_kwh: Annotated[float | None, "energy_kwh"] = None
    deadline: Annotated[datetime | None, "deadline"] = None
    requested: Annotated[bool, "requested"] = False
    imagined: Annotated[bool, "imagined"] = False
    """It runs only in the plan, because Antwatt is observing."""
    stopped_by_hand: Annotated[bool, "stopped_by_hand"] = False
    whole: Annotated[bool, "whole"] = True
    """Every minute of it was measured, so it can be learnt from."""
    awaited: Annotated[bool, "awaited"] = False
    """It was told to start, and its meter has yet to show that it did."""
    trace: Annotated[Trace, "trace"] = field(default_factory=Trace)

    @property
    def expected_end(self) -> datetime:
        """When it should be over."""
        return self.started + self.length

    @property
    def last_busy(self) -> datetime:
        """When it was last seen at work."""
        return self.started + self.trace.busy_minutes * MINUTE

    @property
    def margin(self) -> timedelta:
        """How far it might overrun unseen."""
        return max(self.length / 2, LEAST_MARGIN)


@dataclass(kw_only=True)
class CycleMemory:
    """The running programme, and what is known of the last."""

    cycle: Annotated[Cycle | None, "cycle"] = None
    drew_at: Annotated[datetime | None, "drew_at", PAST] = None
    ended_at: Annotated[datetime | None, "ended_at", PAST] = None
    safe_at: Annotated[datetime | None, "safe_at"] = None
    """Until then, the last programme might not really be over."""


class CycleWatch:
    """Tells a programme from standby, from its own lulls, and from an anti-crease tail."""

    def __init__(self, memory: CycleMemory, *, metered: bool, standby_kw: float, lull: timedelta) -> None:
        self.memory, self._metered, self._standby_kw, self._lull = memory, metered, standby_kw, lull
        self.blip: Cycle | None = None
        """A draw that may turn out to be a programme."""
        self._power_kw: float | None = None
        self._sure_kw = START_KW

    @property
    def drawing(self) -> bool:
        """Whether the appliance takes more than its standby power right now."""
        return self._power_kw is not None and self._power_kw > self._standby_kw

    @property
    def blind(self) -> bool:
        """Whether there is a power sensor that cannot be read."""
        return self._metered and self._power_kw is None

    def observe(self, now: datetime, power_kw: float | None, length: timedelta) -> Cycle | None:
        """Take a reading. Return a programme that turns out to have been started by a person."""
        for cycle in filter(None, (self.memory.cycle, self.blip)):
            self._record(cycle, now)
        was_known, quiet = self._power_kw is not None, timedelta() if self.drawing else self.quiet_time(now)
        if self.drawing:
            self.memory.drew_at = now
        self._power_kw = power_kw
        running = self.memory.cycle is not None and not self.memory.cycle.imagined
        if self.blip and (running or quiet >= BLIP_QUIET or now - self.blip.started >= BLIP_LENGTH):
            self.blip = None
        if self.drawing and not self.blip and not running:
            self.blip = Cycle(started=now, length=length, whole=was_known)
            self._sure_kw = START_KW if quiet >= self._lull else TAIL_KW
        if self.blip and ((power_kw or 0) >= self._sure_kw or self.blip.trace.busy_minutes):
            started, self.blip = self.blip, None
            return started
        return None

    def quiet_time(self, now: datetime) -> timedelta:
        """Return how long the appliance has drawn nothing."""
        return now - self.memory.drew_at if self.memory.drew_at else timedelta.max

    def is_over(self, cycle: Cycle, now: datetime) -> bool:
        """Tell whether a programme has ended. With a meter, neither a lull nor the estimate ends it."""
        if cycle.imagined or not self._metered:
            return now + HALF_MINUTE >= cycle.expected_end
        if self.blind:
            return now >= max(cycle.expected_end, self.memory.drew_at or cycle.started) + cycle.margin
        patience = min(max(cycle.expected_end - cycle.last_busy, self._lull), LONG_LULLS * self._lull)
        return (now - cycle.last_busy >= patience and not self.drawing) or now - cycle.started >= 2 * MAX_RUN_TIME

    def finish(self, cycle: Cycle, now: datetime) -> None:
        """Note the end of a programme."""
        self.memory.cycle, self.memory.ended_at = None, now
        if not cycle.imagined:
            self.memory.safe_at = max(now, cycle.expected_end) if self._metered else now + cycle.margin

    def may_cut(self, now: datetime, *, attended: bool) -> bool:
        """Tell whether power can be cut without harm. `attended` means that a person knows the last run to be over."""
        if self.memory.cycle or self.drawing or self.blind:
            return False
        return attended or (now >= (self.memory.safe_at or now) and self.quiet_time(now) >= self._lull)

    def _record(self, cycle: Cycle, now: datetime) -> None:
        seconds = (now - cycle.started).total_seconds() - cycle.trace.seconds
        if not self._metered or cycle.imagined or seconds <= 0:
            return
        if self._power_kw is not None:
            cycle.trace.add(seconds, self._power_kw, self.drawing)
            return
        # Unknown is not quiet: the lull is counted afresh once the meter is back.
        cycle.whole = cycle.whole and seconds < 1
        cycle.trace.skip(min(seconds, 2 * MAX_RUN_TIME.total_seconds()))
