"""What a device does each week without being asked."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, tzinfo
from itertools import takewhile

from .clock import DAY, WEEKDAYS, days_from, window_on
from .targets import Amount, Origin, Target


@dataclass(frozen=True)
class Window:
    """The clock times between which an amount is due. Equal times mean 24 hours."""

    opens: time
    closes: time
    amount: Amount = field(default_factory=Amount)


@dataclass(frozen=True, kw_only=True)
class Routine:
    """For each weekday, its windows in order."""

    days: Mapping[str, Sequence[Window]]
    zone: tzinfo
    by_closing: bool = False
    """A window belongs to the day on which it closes, as a departure does, and not to that on which it opens."""

    def runs(self, after: datetime) -> Iterator[Target]:
        """Yield the runs that end after a moment. Unless no day has any, there is no end to them."""
        if not any(self.days.values()):
            return
        for day in days_from(after, self.zone):
            for window in self.days.get(WEEKDAYS[day.weekday()], ()):
                overnight = self.by_closing and window.closes <= window.opens
                run = window_on(day - overnight * DAY, window.opens, window.closes, self.zone)
                if run.end > after:
                    yield Target(
                        origin=Origin.ROUTINE, asked_at=run.start, start=run.start, end=run.end, amount=window.amount
                    )

    def between(self, after: datetime, until: datetime) -> list[Target]:
        """List the runs that end within a period."""
        return list(takewhile(lambda run: run.end <= until, self.runs(after)))


def on_days(weekdays: Collection[str], *daily: Window) -> dict[str, Sequence[Window]]:
    """Give some weekdays the same windows."""
    return dict.fromkeys(weekdays or WEEKDAYS, daily)
