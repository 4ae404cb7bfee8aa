"""How much a device has really run, and when."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated

from ...model.clock import HOUR, Period
from ...model.slots import slot_start


@dataclass(frozen=True)
class Stint(Period):
    """A time of running, at a share of full power."""

    share: Annotated[float, "share"]

    def hours(self, period: Period) -> float:
        """Return its part within a period, in hours at full power."""
        return self.share * (self.overlap(period) / HOUR)


@dataclass
class RunLog:
    """Past running. Progress is counted from it, so a window can be changed without losing any."""

    stints: Annotated[list[Stint], "stints"] = field(default_factory=list)
    share: Annotated[float, "share"] = 0.0
    seen: Annotated[datetime | None, "seen"] = None
    """The device has run at `share` since then."""

    def advance(self, now: datetime, share: float) -> Stint | None:
        """Credit the time since the last call and return it, and go on at a new share."""
        stint = Stint(self.seen, now, self.share) if self.share and self.seen and now > self.seen else None
        if stint:
            self._append(stint)
        self.seen, self.share = now, share
        return stint

    def hours(self, period: Period) -> float:
        """Return the running within a period, in hours at full power."""
        return sum(stint.hours(period) for stint in self.stints)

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
