"""Clock times in the home's zone, turned into UTC intervals."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import count

from homeassistant.const import WEEKDAYS
from homeassistant.util import dt as dt_util

MINUTE = timedelta(minutes=1)
HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
# Devices are switched on the minute, so anything this close to a moment counts as at it.
HALF_MINUTE = timedelta(seconds=30)


@dataclass(frozen=True)
class Period:
    """The time from `start` up to `end`, in UTC."""

    start: datetime
    end: datetime

    @property
    def length(self) -> timedelta:
        """How long it lasts."""
        return self.end - self.start

    def __contains__(self, when: datetime) -> bool:
        return self.start <= when < self.end

    def overlap(self, other: Period) -> timedelta:
        """Return the time that the two share."""
        return max(min(self.end, other.end) - max(self.start, other.start), timedelta())


def instant(day: date, clock: time) -> datetime:
    """Return the first moment of a day at which the home's clocks show that time, or have jumped past it."""
    wall = datetime.combine(day, clock)
    while dt_util.as_local(utc := dt_util.as_utc(wall)).replace(tzinfo=None) != wall:
        wall += MINUTE
    return utc


def window_length(opens: time, closes: time) -> timedelta:
    """Return how long a daily window lasts on a day without a clock change. Equal times mean 24 hours."""
    return (datetime.combine(date.min, closes) - datetime.combine(date.min, opens)) % DAY or DAY


def windows(opens: time, closes: time, after: datetime, weekdays: Collection[str] = WEEKDAYS) -> Iterator[Period]:
    """Yield, without end, the daily windows that close after a moment and open on one of the weekdays."""
    yesterday = dt_util.as_local(after).date() - DAY
    for day in (yesterday + n * DAY for n in count()):
        start, end = instant(day, opens), instant(day if closes > opens else day + DAY, closes)
        if end <= start:  # The whole window fell into the hour that spring skips.
            end = start + window_length(opens, closes)
        if end > after and WEEKDAYS[day.weekday()] in (weekdays or WEEKDAYS):
            yield Period(start, end)


def next_time(clock: time, after: datetime) -> datetime:
    """Return the next moment at which the home's clocks reach that time."""
    return next(windows(clock, clock, after)).end
