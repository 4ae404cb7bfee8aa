"""What a device does each week without being asked."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time, tzinfo
from itertools import takewhile
from typing import Annotated

from .clock import DAY, WEEKDAYS, Period, days_from, window_on
from .targets import Amount, Origin, Target


@dataclass(frozen=True)
class Window:
    """The clock times between which an amount is due. Equal times mean 24 hours."""

    opens: time
    closes: time
    amount: Amount = field(default_factory=Amount)


@dataclass(frozen=True, kw_only=True)
class OwnDay:
    """Where one weekday differs from a device's settings."""

    enabled: Annotated[bool | None, "enabled"] = None
    earliest: Annotated[time | None, "earliest"] = None
    deadline: Annotated[time | None, "deadline"] = None
    amount: Annotated[Amount | None, "amount"] = None

    def changed_by(self, change: OwnDay) -> OwnDay:
        """Take what a change names, and keep the rest. One that names nothing makes it a usual day again."""
        named = {key: value for key, value in vars(change).items() if value is not None}
        return replace(self, **named) if named else change

    def applied_to(self, usual: Window) -> Window:
        """Return the day's window."""
        return Window(self.earliest or usual.opens, self.deadline or usual.closes, self.amount or usual.amount)


type OwnDays = Mapping[str, OwnDay]


@dataclass(frozen=True, kw_only=True)
class Routine:
    """For each weekday, its windows in order."""

    days: Mapping[str, Sequence[Window]]
    zone: tzinfo
    by_closing: bool = False
    """A window belongs to the day on which it closes, as a departure does, and not to that on which it opens."""
    rests: Sequence[Period] = ()
    """No run is due within these."""

    def runs(self, after: datetime) -> Iterator[Target]:
        """Yield the runs that end after a moment. Unless no day has any, there is no end to them."""
        if not any(self.days.values()):
            return
        for day in days_from(after, self.zone):
            for window in self.days.get(WEEKDAYS[day.weekday()], ()):
                overnight = self.by_closing and window.closes <= window.opens
                run = window_on(day - overnight * DAY, window.opens, window.closes, self.zone)
                if run.end > after and not any(rest.start < run.end < rest.end for rest in self.rests):
                    yield Target(
                        origin=Origin.ROUTINE, asked_at=run.start, start=run.start, end=run.end, amount=window.amount
                    )

    def between(self, after: datetime, until: datetime) -> list[Target]:
        """List the runs that end within a period."""
        return list(takewhile(lambda run: run.end <= until, self.runs(after)))


def days_in_use(weekdays: Collection[str], own_days: OwnDays) -> dict[str, OwnDay]:
    """Return the days that have a run, each with what it has of its own."""
    days = {day: own_days.get(day, OwnDay()) for day in WEEKDAYS}
    return {day: own for day, own in days.items() if (day in weekdays if own.enabled is None else own.enabled)}
