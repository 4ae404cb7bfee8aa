"""The quarter-hours that a plan is made in, and the way between them and real times."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from math import ceil, floor
from typing import Annotated

import numpy as np

from ..planner.problem import Floats
from .clock import HORIZON, HOUR, SLOT, Period


@dataclass(frozen=True)
class Draw(Period):
    """A steady draw of power."""

    power_kw: Annotated[float, "power_kw"]

    def __str__(self) -> str:
        return f"{self.power_kw:.2f} kW from {self.start:%a %H:%M} to {self.end:%H:%M} UTC"


def slot_start(when: datetime) -> datetime:
    """Return the start of the quarter-hour that holds a moment."""
    return when.replace(minute=when.minute - when.minute % 15, second=0, microsecond=0)


def energy_kwh(draws: Iterable[Draw], period: Period | None = None) -> float:
    """Add up the draws, or their parts within a period."""
    return sum(draw.power_kw * (draw.overlap(period or draw) / HOUR) for draw in draws)


def power_at(draws: Iterable[Draw], when: datetime) -> float:
    """Return the power drawn at a moment."""
    return sum(draw.power_kw for draw in draws if when in draw)


def runs_of(draws: Iterable[Draw]) -> list[Period]:
    """Join draws that follow each other without a gap."""
    runs: list[Period] = []
    for draw in draws:
        start = runs.pop().start if runs and draw.start <= runs[-1].end else draw.start
        runs.append(Period(start, draw.end))
    return runs


@dataclass(frozen=True)
class Slots:
    """Quarter-hours from `now` on. The first is part used."""

    now: datetime
    count: int = HORIZON // SLOT

    @cached_property
    def edges(self) -> list[datetime]:
        """The start of each quarter-hour, and the end of the last."""
        origin = slot_start(self.now)
        return [origin + n * SLOT for n in range(self.count + 1)]

    @property
    def end(self) -> datetime:
        """The end of the last slot."""
        return self.edges[-1]

    @property
    def first_share(self) -> float:
        """How much of the first slot is still ahead."""
        return (self.edges[1] - self.now) / SLOT

    @cached_property
    def hours(self) -> Floats:
        """How long each slot lasts."""
        return np.diff(self._seconds / 3600)

    def start(self, slot: int) -> datetime:
        """Return when a slot starts, which for the first is now."""
        return max(self.edges[slot], self.now)

    def floor(self, when: datetime) -> int:
        """Return the last slot that starts at or before a moment, within 0 and `count`."""
        return min(max(floor((when - self.edges[0]) / SLOT), 0), self.count)

    def ceil(self, when: datetime) -> int:
        """Return the first slot that starts at or after a moment, within 0 and `count`."""
        return 0 if when <= self.now else min(ceil((when - self.edges[0]) / SLOT), self.count)

    def mean_kw(self, draws: Iterable[Draw]) -> Floats:
        """Return the mean power of the draws in each slot."""
        power = np.zeros(self.count)
        for draw in draws:
            power += draw.power_kw * self.shares(draw)
        return power

    def peak_kw(self, draws: Iterable[Draw]) -> Floats:
        """Return the highest of the draws in each slot, however briefly it reaches into it."""
        power = np.zeros(self.count)
        for draw in draws:
            power = np.maximum(power, draw.power_kw * (self.shares(draw) > 0))
        return power

    def shares(self, period: Period) -> Floats:
        """Return how much of each slot lies within a period."""
        seconds = self._seconds
        edges = np.minimum(np.maximum(seconds, period.start.timestamp()), max(period.start, period.end).timestamp())
        shares: Floats = (edges[1:] - edges[:-1]) / (seconds[1:] - seconds[:-1])
        return shares

    def draws(self, power_kw: Floats) -> list[Draw]:
        """Turn a power for each slot into draws, leaving out the slots at zero."""
        cuts = [0, *(np.flatnonzero(np.diff(power_kw)) + 1).tolist(), self.count]
        return [
            Draw(self.start(first), self.edges[end], float(power_kw[first]))
            for first, end in pairwise(cuts)
            if power_kw[first]
        ]

    @cached_property
    def _seconds(self) -> Floats:
        return np.array([self.start(slot).timestamp() for slot in range(self.count + 1)])
