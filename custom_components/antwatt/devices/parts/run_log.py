"""How much a device has really run, and when."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated

from ...model.clock import DAY, HOUR, Period
from ...model.slots import slot_start
from ...model.witness import PAST, witnessed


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
    seen: Annotated[datetime | None, "seen", PAST] = None
    """The device has run at `share` since then."""

    def advance(self, now: datetime, share: float) -> Stint | None:
        """Credit the time since the last call and return it, and go on at a new share."""
        seen = witnessed(self.seen, now)
        stint = Stint(now - seen, now, self.share) if self.share and seen else None
        if stint:
            self._append(stint)
        self.seen, self.share = now, share
        return stint

    def hours(self, period: Period) -> float:
        """Return the running within a period, in hours at full power."""
        return sum(stint.hours(period) for stint in self.stints)

    def forget(self, before: datetime, now: datetime) -> None:
        """Drop what no window reaches back to, and what was written under a wrong date."""
        self.stints = [stint for stint in self.stints if before < stint.end < now + DAY]

    def _append(self, new: Stint) -> None:
        last = self.stints[-1] if self.stints else None
        # A meter reports a new share every few seconds, so changes within one slot are averaged.
        if last and last.end == new.start and (last.share == new.share or last.start >= slot_start(new.start)):
            share = last.share + (new.share - last.share) * (new.length / (new.end - last.start))
            self.stints[-1] = Stint(last.start, new.end, share)
        else:
            self.stints.append(new)
