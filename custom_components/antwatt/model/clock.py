"""Lengths of time, and clock times in the home's zone turned into UTC intervals."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import count
from typing import Annotated

SLOT = timedelta(minutes=15)
HORIZON = timedelta(hours=48)
MINUTE = timedelta(minutes=1)
HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
# Devices are switched on the minute, so anything this close to a moment counts as at it.
HALF_MINUTE = timedelta(seconds=30)
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


@dataclass(frozen=True)
class Period:
    """The time from `start` up to `end`, in UTC."""

    start: Annotated[datetime, "start"]
    end: Annotated[datetime, "end"]

    @property
    def length(self) -> timedelta:
        """How long it lasts."""
        return self.end - self.start

    def __contains__(self, when: datetime) -> bool:
        return self.start <= when < self.end

    def overlap(self, other: Period) -> timedelta:
        """Return the time that the two share."""
        return max(min(self.end, other.end) - max(self.start, other.start), timedelta())


def instant(day: date, clock: time, zone: tzinfo) -> datetime:
    """Return the first moment of a day at which the clocks show that time, or have jumped past it."""
    wall = datetime.combine(day, clock)
    while (utc := wall.replace(tzinfo=zone).astimezone(UTC)).astimezone(zone).replace(tzinfo=None) != wall:
        wall += MINUTE
    return utc


def window_length(opens: time, closes: time) -> timedelta:
    """Return how long a daily window lasts on a day without a clock change. Equal times mean 24 hours."""
    return (datetime.combine(date.min, closes) - datetime.combine(date.min, opens)) % DAY or DAY


def earlier(clock: time, by: timedelta) -> time:
    """Turn a clock time back, by a day at most."""
    return (datetime.combine(date.max, clock) - by).time()


def window_on(day: date, opens: time, closes: time, zone: tzinfo) -> Period:
    """Return the daily window that opens on a day."""
    start, end = instant(day, opens, zone), instant(day if closes > opens else day + DAY, closes, zone)
    if end <= start:  # The whole window fell into the hour that spring skips.
        end = start + window_length(opens, closes)
    return Period(start, end)


def days_from(when: datetime, zone: tzinfo) -> Iterator[date]:
    """Yield, without end, the days from the one before a moment."""
    yesterday = when.astimezone(zone).date() - DAY
    return (yesterday + n * DAY for n in count())


def windows(opens: time, closes: time, after: datetime, zone: tzinfo) -> Iterator[Period]:
    """Yield, without end, the daily windows that close after a moment."""
    daily = (window_on(day, opens, closes, zone) for day in days_from(after, zone))
    return (window for window in daily if window.end > after)


def next_time(clock: time, after: datetime, zone: tzinfo) -> datetime:
    """Return the next moment at which the clocks reach that time."""
    return next(windows(clock, clock, after, zone)).end
