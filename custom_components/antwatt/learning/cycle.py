"""What an appliance's power says about its programme: where it ended, and its usual profile."""

from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

# An anti-crease tail turns the drum for moments: it draws in at most two minutes of five, and never this much.
TAIL_KW = 0.3
TAIL_MINUTES = 2.0
WINDOW_MINUTES = 5

CYCLES_KEPT = 5
# A delay timer shows as a long wait at little more than standby before the real work.
DELAY_KW = 0.03
DELAY_MINUTES = 15
# A cycle is taken as the usual programme if it is about as long as expected, or as another cycle.
EXPECTED = (0.6, 1.6)
ALIKE = 0.2
SPIN_MINUTES = 25


@dataclass
class Trace:
    """A programme's draw so far, minute by minute."""

    seconds: Annotated[float, "seconds"] = 0.0
    power_kw: Annotated[list[float], "power_kw"] = field(default_factory=list)
    active: Annotated[list[float], "active"] = field(default_factory=list)
    """The share of each minute in which the appliance drew more than its standby power."""
    busy_minutes: Annotated[int, "busy_minutes"] = 0
    """Where the programme has ended, if nothing more comes. Lulls before that count, and a tail does not."""

    def add(self, seconds: float, power_kw: float, active: bool) -> None:
        """Append a time of steady draw."""
        end = self.seconds + seconds
        while self.seconds < end:
            minute = int(self.seconds // 60)
            if minute == len(self.power_kw):
                self.power_kw.append(0.0)
                self.active.append(0.0)
            reached = min(end, 60.0 * (minute + 1))
            share = (reached - self.seconds) / 60
            self.power_kw[minute] += power_kw * share
            self.active[minute] += active * share
            if active and (self.power_kw[minute] >= TAIL_KW or sum(self.active[-WINDOW_MINUTES:]) > TAIL_MINUTES):
                self.busy_minutes = minute + 1
            self.seconds = reached

    def skip(self, seconds: float) -> None:
        """Append a time of unknown draw, in which the programme may have been at work."""
        self.add(seconds, 0.0, active=False)
        self.busy_minutes = len(self.power_kw)

    @property
    def profile_kw(self) -> list[float]:
        """The programme without its tail. A tail repeats, so a lone last draw belongs to it: a dishwasher's drain."""
        later = np.flatnonzero(self.active[self.busy_minutes :])
        extra = int(later[-1]) + 1 if len(later) and later[-1] - later[0] < len(later) else 0
        return _without_delay([round(power, 3) for power in self.power_kw[: self.busy_minutes + extra]])


def _without_delay(profile_kw: list[float]) -> list[float]:
    """Drop a long wait that begins within the first few minutes."""
    working = [minute for minute, power_kw in enumerate(profile_kw) if power_kw > DELAY_KW]
    for before, minute in zip([0, *working], working, strict=False):
        if before < WINDOW_MINUTES and minute - before >= DELAY_MINUTES:
            return profile_kw[minute:]
    return profile_kw


def usual_profile(cycles: list[list[float]], expected_minutes: float) -> list[float] | None:
    """Choose the cycle to plan with: the longest that was no oddity, so that a deadline holds whichever is set."""

    def is_usual(cycle: list[float]) -> bool:
        if EXPECTED[0] <= len(cycle) / expected_minutes <= EXPECTED[1]:
            return True
        alike = sum(abs(len(other) - len(cycle)) <= ALIKE * len(cycle) for other in cycles)
        return alike > 1 and len(cycle) > SPIN_MINUTES

    return max(filter(is_usual, reversed(cycles)), key=len, default=None)


def stretched(profile_kw: list[float], minutes: int) -> NDArray[np.float64]:
    """Return a profile of the same shape and mean power that lasts so many minutes."""
    energy = np.concatenate([[0.0], np.cumsum(profile_kw)]) / len(profile_kw)
    return np.diff(np.interp(np.linspace(0, 1, minutes + 1), np.linspace(0, 1, len(energy)), energy * minutes))
