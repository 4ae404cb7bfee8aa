"""How much of the power that a car is offered it really takes."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from statistics import median
from typing import Annotated

from ...control.device import Device
from ...model.clock import HOUR, MINUTE
from ...model.witness import witnessed

NUDGE_AFTER = 10 * MINUTE
FULL_AFTER = 15 * MINUTE
STALLED_AFTER = 20 * MINUTE
METER_LAG = MINUTE
# A meter shows the pace within minutes. The last half hour or so counts.
LEAST_SEEN = 4 * MINUTE
FADING = 30 * MINUTE
LEARN_FROM_PERCENT = 6
CHARGES_KEPT = 3
FULL_PACE = 0.97
# A car that is this slow may get slower yet, so it is planned with a margin.
SLOW_PACE = 0.85
MARGIN = 0.9
SLOWEST = 0.1


@dataclass(kw_only=True)
class UptakeMemory:
    """The pace of this charge and of the last few, as a share of the power that was set."""

    pace: Annotated[float | None, "pace"] = None
    paces: Annotated[list[float], "paces"] = field(default_factory=list)
    idle: Annotated[timedelta, "idle"] = timedelta()
    """For how long the meter has shown no draw while the charger was on."""
    nudged: Annotated[bool, "nudged"] = False
    was_cut: Annotated[bool, "was_cut"] = False
    """It was still drawing when the charger last went off, so it cannot be full."""


class Uptake:
    """Learns the pace from the meter, or else from the level, and notices a car that takes nothing."""

    def __init__(self, device: Device) -> None:
        self._memory = device.recall("uptake", UptakeMemory)
        self._last: tuple[datetime, float, float | None] | None = None
        self._drawn = timedelta()
        self._offered_kwh = self._taken_kwh = self._share = 0.0
        self.derated = 1.0
        """The share of the planned power that the charger can offer."""

    @property
    def pace(self) -> float:
        """The share that it takes. One odd charge does not change what is expected of the next."""
        memory = self._memory
        usual = median([*[1.0] * CHARGES_KEPT, *memory.paces][-CHARGES_KEPT:])
        pace = usual if memory.pace is None else memory.pace
        return 1.0 if pace > FULL_PACE else max(pace, SLOWEST)

    @property
    def planned_pace(self) -> float:
        """The share to plan with."""
        return self.derated * (self.pace * MARGIN if self.pace < SLOW_PACE else self.pace)

    @property
    def idle(self) -> timedelta:
        """For how long it has taken nothing of what was offered."""
        return self._memory.idle

    @property
    def is_full(self) -> bool:
        """Whether it has stopped by itself, and takes no more."""
        return self._memory.idle >= FULL_AFTER and not self._memory.was_cut

    @property
    def needs_a_nudge(self) -> bool:
        """Whether to switch the charger off and on again, which wakes many a car."""
        return self._memory.idle >= NUDGE_AFTER and not self._memory.nudged

    def sense(self, now: datetime, offered_kw: float, measured_kw: float | None) -> None:
        """Account for the time since the last look. A meter that shows standby gives zero."""
        memory, (at, was_offered_kw, was_measured_kw) = self._memory, self._last or (now, 0.0, None)
        self._last, seen = (now, offered_kw, measured_kw), witnessed(at, now)
        if was_offered_kw and was_measured_kw is None:
            self._offered_kwh += was_offered_kw * (seen / HOUR)
        elif was_offered_kw and was_measured_kw:
            self._note_draw(was_measured_kw / was_offered_kw, seen)
        elif was_offered_kw:
            memory.idle += seen
        if measured_kw is None and was_measured_kw is not None:
            memory.idle = timedelta()  # The meter that showed it is no longer believed.
        elif measured_kw:
            # One that has charged and then stops is not asleep.
            memory.idle, memory.nudged, memory.was_cut = timedelta(), True, False
        elif not offered_kw and memory.idle < METER_LAG:
            memory.nudged, memory.was_cut = False, True
        elif self.needs_a_nudge and not offered_kw:
            memory.nudged = True

    def note_rise(self, rise_kwh: float, percent_kwh: float) -> None:
        """Learn from a level that rose. It comes in whole percents, so one that is missing says nothing."""
        self._taken_kwh += rise_kwh
        if self._offered_kwh >= LEARN_FROM_PERCENT * percent_kwh:
            is_slow = self._taken_kwh + percent_kwh < FULL_PACE * self._offered_kwh
            self._memory.pace = self._taken_kwh / self._offered_kwh if is_slow else 1.0

    def discount(self) -> None:
        """Learn nothing from what was offered while the car may have taken nothing at all."""
        self._offered_kwh = self._taken_kwh = 0.0

    def end_charge(self) -> None:
        """Keep this charge's pace, and give the next a fresh start."""
        memory = self._memory
        if memory.pace is not None:
            memory.paces = [*memory.paces, memory.pace][-CHARGES_KEPT:]
        memory.pace, memory.idle, memory.nudged, self._drawn = None, timedelta(), False, timedelta()
        self.discount()

    def forget(self) -> None:
        """Expect the stated power again."""
        self.end_charge()
        self._memory.paces = []

    def _note_draw(self, share: float, seen: timedelta) -> None:
        if not seen:
            return
        self._drawn = min(self._drawn + seen, FADING)
        self._share = self._share + (share - self._share) * (seen / self._drawn)
        if self._drawn >= LEAST_SEEN:
            self._memory.pace = min(self._share, 1)
