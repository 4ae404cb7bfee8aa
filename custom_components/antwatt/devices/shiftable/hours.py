"""The times at which a programme may run."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta, tzinfo
from itertools import islice

from ...model.clock import DAY, HALF_MINUTE, Period, next_time, windows
from ...model.slots import Slots

# The paper's cap on waiting, for a run that has no deadline.
USUAL_LONGEST_WAIT = timedelta(hours=5)


@dataclass(frozen=True, kw_only=True)
class Hours:
    """The clock times between which a programme may run."""

    opens: time | None
    closes: time | None
    quiet: tuple[time, time] | None
    longest_wait: timedelta | None
    zone: tzinfo

    def window(self, after: datetime, length: timedelta, deadline: datetime | None = None) -> Period:
        """Return the time in which to run, for a request made at a moment."""
        start = after
        if deadline is None and (self.opens or self.closes):
            start, deadline = self._next_daily(after, length)
        if deadline is None or self.longest_wait:
            start = self._after_quiet(start, length) if deadline is None else start
            capped = start + (self.longest_wait or USUAL_LONGEST_WAIT) + length
            deadline = min(deadline or capped, capped)
        return Period(start, deadline)

    def barred(self, starts: range, length: timedelta, slots: Slots) -> frozenset[int]:
        """Return the starts at which a run would leave its daily hours, or reach into the quiet ones."""
        closed = [self.quiet] if self.quiet else []
        if self.opens and self.opens != (closes := self.closes or time()):
            closed.append((closes, self.opens))
        periods = [period for first, last in closed for period in islice(windows(first, last, slots.now, self.zone), 4)]
        runs = {slot: Period(slots.start(slot), slots.start(slot) + length) for slot in starts}
        return frozenset(
            slot for slot, run in runs.items() if any(run.overlap(period) > HALF_MINUTE for period in periods)
        )

    def _next_daily(self, after: datetime, length: timedelta) -> tuple[datetime, datetime]:
        """Find the first daily window that the run still fits into, or that it has to itself."""
        closes = self.closes or time()
        if self.opens is None or self.opens == closes:
            return after, next_time(closes, after + min(length, DAY) - HALF_MINUTE, self.zone)
        window = next(
            each
            for each in windows(self.opens, closes, after, self.zone)
            if each.start >= after or each.end - after >= length - HALF_MINUTE
        )
        return max(window.start, after), window.end

    def _after_quiet(self, start: datetime, length: timedelta) -> datetime:
        quiet = next(windows(*self.quiet, start, self.zone)) if self.quiet else None
        return quiet.end if quiet and quiet.start < start + length else start
