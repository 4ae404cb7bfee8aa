"""Tells a device's own timer from a person, and from a plug that trips to protect itself."""

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Annotated

from ..model.clock import MINUTE

KEPT = 3
# A poll may show a time-out this much late.
LAG = timedelta(minutes=6)
USUAL_TIME_OUTS = tuple(timedelta(minutes=minutes) for minutes in (15, 30, 60, 120, 180, 240))
# An overloaded plug trips after about the same few minutes each time.
SHORTEST_PLUG_TIMER = timedelta(minutes=10)


@dataclass(frozen=True, kw_only=True)
class Habit[T]:
    """The value to which a device may fall back by itself."""

    rest: T
    protects: bool
    """It may do so to protect itself, so only a timer that it has shown twice is taken for one."""


@dataclass
class Lapses:
    """How long each of the last commands held, where the device then fell back."""

    lasted: Annotated[list[timedelta], "lasted"] = field(default_factory=list)
    timer: Annotated[timedelta | None, "timer"] = None
    in_a_row: Annotated[int, "in_a_row"] = 0
    """How many commands running have lapsed with no timer to explain it."""

    def is_timer(self, lasted: timedelta, *, protects: bool) -> bool:
        """Note a lapse, and tell whether a timer explains it."""
        if protects:
            slack = max(MINUTE, lasted / 20)
            timed = lasted >= SHORTEST_PLUG_TIMER and any(abs(lasted - each) <= slack for each in self.lasted)
        else:
            # Once a person may have been at it, only a time-out to the minute is taken for one at first sight.
            slack = MINUTE if self.lasted else LAG
            usual = any(each - MINUTE <= lasted <= each + slack for each in USUAL_TIME_OUTS)
            timed = usual or (
                lasted >= 2 * MINUTE and any(abs(lasted - each) <= min(LAG, lasted / 4) for each in self.lasted)
            )
        self.lasted, self.in_a_row = [*self.lasted, lasted][-KEPT:], 0 if timed else self.in_a_row + 1
        self.timer = min(lasted, self.timer or lasted) if timed else self.timer
        return timed
