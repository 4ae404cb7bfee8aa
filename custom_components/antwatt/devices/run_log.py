"""How much a device has really run, and when."""

from dataclasses import dataclass, field
from datetime import datetime

from ..clock import HOUR, Period
from ..slots import slot_start


@dataclass(frozen=True)
class Stint(Period):
    """A time of running, at a share of full power."""

    share: float


@dataclass
class RunLog:
    """Past running. Progress is counted from it, so a window can be changed without losing any."""

    stints: list[Stint] = field(default_factory=list)
    share: float = 0.0
    seen: datetime | None = None
    """The device has run at `share` since then."""

    def advance(self, now: datetime, share: float) -> None:
        """Credit the time since the last call, and go on at a new share."""
        if self.share and self.seen and now > self.seen:
            self._append(Stint(self.seen, now, self.share))
        self.seen, self.share = now, share

    def hours(self, period: Period) -> float:
        """Return the running within a period, in hours at full power."""
        return sum(stint.share * (stint.overlap(period) / HOUR) for stint in self.stints)

    def forget(self, before: datetime) -> None:
        """Drop what no window reaches back to."""
        self.stints = [stint for stint in self.stints if stint.end > before]

    def _append(self, new: Stint) -> None:
        last = self.stints[-1] if self.stints else None
        # A meter reports a new share every few seconds, so changes within one slot are averaged.
        if last and last.end == new.start and (last.share == new.share or last.start >= slot_start(new.start)):
            share = last.share + (new.share - last.share) * (new.length / (new.end - last.start))
            self.stints[-1] = Stint(last.start, new.end, share)
        else:
            self.stints.append(new)
