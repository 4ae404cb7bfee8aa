"""Turns the grid meter's readings into room, allowing for a meter that lags."""

from collections import deque
from datetime import datetime, timedelta
from math import inf
from typing import NamedTuple

from ..house.house import Bounds
from ..model.power import Room
from ..model.signals import Reading
from .share import NOISE_KW

# How long a device and the meter may take to show a change.
SETTLE = timedelta(seconds=10)
# There must have been room for this long before a load gets it.
CALM = timedelta(minutes=1)
BLIND_PATIENCE = timedelta(minutes=5)


class Awaited(NamedTuple):
    """A change in the home's draw that the meter has yet to show."""

    change_kw: float
    from_kw: float
    at: datetime


class Gauge:
    """Remembers the last minute's draw, and the change that is on its way."""

    def __init__(self) -> None:
        self._awaited: Awaited | None = None
        self._draws: deque[tuple[datetime, float]] = deque()
        self._grid_kw = 0.0
        self.blind_since: datetime | None = None

    def room(self, now: datetime, grid: Reading[float] | None, bounds: Bounds) -> Room:
        """Take a reading, and return the room that it leaves."""
        unlimited = Room(now=now, calm=Room(now=now))
        if grid is None:
            self._draws.clear()
            self.blind_since = self.blind_since or now
            given_up = bounds.lowest_kw == inf or now - self.blind_since >= BLIND_PATIENCE
            return unlimited if given_up else Room(now=now)
        self.blind_since, self._grid_kw = None, grid.value
        unheeded = self._settle(grid)
        awaited_kw = self._awaited.change_kw if self._awaited else 0.0
        self._note_draw(now, grid.value + max(awaited_kw, 0))
        if bounds.lowest_kw == inf:
            return unlimited
        expected_kw = grid.value + min(awaited_kw, 0)
        return Room(
            now=now,
            limit_kw=bounds.limit_kw - expected_kw,
            peak_kw=bounds.peak_kw - expected_kw,
            calm=self._calm(now, bounds),
            unheeded=unheeded,
        )

    def await_cut(self, cut_kw: float, now: datetime) -> None:
        """Count on a fall in the draw, on top of any that has yet to show."""
        before_kw = min(self._awaited.change_kw, 0) if self._awaited else 0.0
        self._awaited = Awaited(before_kw - cut_kw, self._grid_kw, now)

    def await_raise(self, raise_kw: float, now: datetime) -> None:
        """Count on a rise, and wait for calm again."""
        self._awaited = Awaited(max(raise_kw, NOISE_KW), self._grid_kw, now)
        self._draws.clear()

    def _settle(self, grid: Reading[float]) -> bool:
        """End the wait once the meter has shown half the change or has had the time to. Tell if a cut never showed."""
        if (awaited := self._awaited) is None:
            return False
        shown = (grid.value - awaited.from_kw) / awaited.change_kw >= 0.5
        if not shown and grid.at < awaited.at + SETTLE:
            return False
        self._awaited = None
        return not shown and awaited.change_kw < 0

    def _note_draw(self, now: datetime, power_kw: float) -> None:
        self._draws.append((now, power_kw))
        while len(self._draws) > 1 and now - self._draws[1][0] >= CALM:
            self._draws.popleft()

    def _calm(self, now: datetime, bounds: Bounds) -> Room | None:
        if now - self._draws[0][0] < CALM:
            return None
        highest_kw = max(power_kw for _, power_kw in self._draws)
        peak_kw = min(bounds.peak_kw, bounds.resume_kw)
        return Room(now=now, limit_kw=bounds.limit_kw - highest_kw, peak_kw=peak_kw - highest_kw)
