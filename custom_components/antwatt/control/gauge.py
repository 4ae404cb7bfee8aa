"""Turns the readings of the grid meter and of each phase into room, allowing for meters that lag."""

from collections import defaultdict, deque
from collections.abc import Mapping
from datetime import datetime, timedelta
from math import inf

from ..house.house import Bounds
from ..model.phases import Phase
from ..model.power import Room
from ..model.signals import Reading
from .lag import Lag
from .share import NOISE_KW

# There must have been room for this long before a load gets it.
CALM = timedelta(minutes=1)
BLIND_PATIENCE = timedelta(minutes=5)


class Line:
    """The whole connection or one phase: its last minute's draw, and the change that is on its way."""

    def __init__(self) -> None:
        self._lag: Lag | None = None
        self._draws: deque[tuple[datetime, float]] = deque()
        self._read_kw = 0.0
        self.blind_since: datetime | None = None
        self.unheeded = False
        """The last cut never showed."""
        self.expected_kw = -inf
        """The draw once the cuts have shown. Nothing is cut for a line that cannot be read."""
        self.highest_kw: float | None = None
        """The highest draw of the last minute, if it has been watched for that long."""

    def take(self, now: datetime, reading: Reading[float] | None, bound_kw: float) -> None:
        """Take a reading."""
        self.unheeded = False
        if reading is None:
            self._draws.clear()
            self.blind_since = self.blind_since or now
            self.expected_kw, self.highest_kw = -inf, -inf if now - self.blind_since >= BLIND_PATIENCE else None
        else:
            self.blind_since, self._read_kw = None, reading.value
            self._take_reading(now, reading)
        if bound_kw == inf:
            self.highest_kw = -inf

    def await_cut(self, cut_kw: float, now: datetime) -> None:
        """Count on a fall in the draw, on top of any that has yet to show."""
        before_kw = min(self._lag.change_kw, 0) if self._lag else 0.0
        self._lag = Lag(before_kw - cut_kw, self._read_kw, now)

    def await_raise(self, raise_kw: float, now: datetime) -> None:
        """Count on a rise, and wait for calm again."""
        self._lag = Lag(max(raise_kw, NOISE_KW), self._read_kw, now)
        self._draws.clear()

    def _take_reading(self, now: datetime, reading: Reading[float]) -> None:
        if (lag := self._lag) and lag.is_over(reading):
            self._lag, self.unheeded = None, lag.change_kw < 0 and not lag.is_shown(reading)
        awaited_kw, draws = self._lag.change_kw if self._lag else 0.0, self._draws
        draws.append((now, reading.value + max(awaited_kw, 0)))
        while len(draws) > 1 and now - draws[1][0] >= CALM:
            draws.popleft()
        self.expected_kw = reading.value + min(awaited_kw, 0)
        self.highest_kw = max(power_kw for _, power_kw in draws) if now - draws[0][0] >= CALM else None


class Gauge:
    """The lines of one home."""

    def __init__(self, fuse_kw: float) -> None:
        self._fuse_kw = fuse_kw
        self.grid = Line()
        self.phases: dict[Phase, Line] = defaultdict(Line)

    def room(
        self, now: datetime, grid: Reading[float] | None, bounds: Bounds, phases: Mapping[Phase, Reading[float] | None]
    ) -> Room:
        """Take the readings, and return the room that they leave."""
        # Where the phases are read, they stand in for a grid meter that is not.
        self.grid.take(now, grid, inf if grid is None and phases and all(phases.values()) else bounds.lowest_kw)
        for phase, reading in phases.items():
            self.phases[phase].take(now, reading, self._fuse_kw)
        return Room(
            now=now,
            limit_kw=bounds.limit_kw - self.grid.expected_kw,
            peak_kw=bounds.peak_kw - self.grid.expected_kw,
            phases_kw={phase: self._fuse_kw - line.expected_kw for phase, line in self.phases.items()},
            calm=self._calm(now, bounds),
            unheeded=any(line.unheeded for line in (self.grid, *self.phases.values())),
        )

    def _calm(self, now: datetime, bounds: Bounds) -> Room | None:
        highest_kw = {phase: line.highest_kw for phase, line in self.phases.items() if line.highest_kw is not None}
        if self.grid.highest_kw is None or len(highest_kw) < len(self.phases):
            return None
        return Room(
            now=now,
            limit_kw=bounds.limit_kw - self.grid.highest_kw,
            peak_kw=min(bounds.peak_kw, bounds.resume_kw) - self.grid.highest_kw,
            phases_kw={phase: self._fuse_kw - kw for phase, kw in highest_kw.items()},
        )
