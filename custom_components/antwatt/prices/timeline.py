"""Prices as UTC intervals. Instants are Unix seconds, so that no clock change can confuse them."""

from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, time, tzinfo
from functools import lru_cache
from itertools import groupby
from math import inf
from typing import NamedTuple

import numpy as np

from ..planner.problem import Floats, Ints

MINUTE = 60
QUARTER = 15 * MINUTE
HOUR = 60 * MINUTE
DAY = 24 * HOUR
SHORTEST_DAY = 23 * HOUR


class Interval(NamedTuple):
    """A price per kWh, in the major currency unit, from `start` up to `end`."""

    start: int
    end: int
    price: float


type Timeline = Sequence[Interval]
"""Intervals in order, none overlapping. What lies between them is unknown."""


def utc(instant: float) -> datetime:
    """Return an instant as a datetime."""
    return datetime.fromtimestamp(instant, UTC)


def midnight(day: date, zone: tzinfo) -> int:
    """Return the instant at which a day begins."""
    return int(datetime.combine(day, time(), zone).timestamp())


def gaps(timeline: Timeline, start: int, end: int) -> list[tuple[int, int]]:
    """Return the stretches between two instants that have no price."""
    found = []
    for interval in between(timeline, start, end):
        if interval.start > start:
            found.append((start, interval.start))
        start = interval.end
    return [*found, (start, end)] if start < end else found


def between(timeline: Iterable[Interval], start: float, end: float) -> list[Interval]:
    """Return the intervals that touch a stretch of time, uncut."""
    return [interval for interval in timeline if interval.end > start and interval.start < end]


def overlay(old: Timeline, new: Timeline) -> list[Interval]:
    """Return the new prices, and the old ones wherever there is no new one."""
    kept, first = [], 0
    for start, end, price in old:
        while first < len(new) and new[first].end <= start:
            first += 1
        index = first
        while index < len(new) and new[index].start < end:
            if new[index].start > start:
                kept.append(Interval(start, new[index].start, price))
            start = new[index].end
            index += 1
        if start < end:
            kept.append(Interval(start, end, price))
    return sorted([*kept, *new])


def without(timeline: Timeline, start: int, end: int) -> list[Interval]:
    """Return a timeline with a stretch cut out."""
    hole = Interval(start, end, inf)
    return [interval for interval in overlay(timeline, [hole]) if interval is not hole]


def without_zero_days(timeline: Timeline) -> list[Interval]:
    """Drop each run of exact zeros that lasts a day: that is how some sources say "not published yet"."""
    kept: list[Interval] = []
    for is_zero, group in groupby(timeline, key=lambda interval: interval.price == 0):
        run = list(group)
        if not is_zero or sum(interval.end - interval.start for interval in run) < SHORTEST_DAY:
            kept += run
    return kept


def sample(timeline: Timeline | Floats, instants: Floats) -> Floats:
    """Return the price at each instant, and NaN where there is none."""
    if not len(timeline):
        return np.full(len(instants), np.nan)
    starts, ends, prices = np.asarray(timeline, dtype=float).T
    index = np.searchsorted(starts, instants, side="right") - 1
    return np.where((index >= 0) & (instants < ends[index]), prices[index], np.nan)


def wall_clock(instants: Floats, zone: tzinfo, *, ignore_dst: bool = False) -> Ints:
    """Return what the zone's clocks show at each instant, as seconds since 1970."""
    seconds = instants.astype(np.int64)
    days = range(int(seconds.min()) // DAY, int(seconds.max()) // DAY + 1)
    offsets = np.concatenate([_offsets(day, zone, ignore_dst) for day in days])
    clock: Ints = seconds + offsets[(seconds - days[0] * DAY) // QUARTER]
    return clock


@lru_cache(maxsize=128)
def _offsets(day: int, zone: tzinfo, ignore_dst: bool) -> Ints:
    """Return the zone's offset in each quarter-hour of a UTC day."""
    quarters = range(day * DAY, (day + 1) * DAY, QUARTER)
    if (first := _offset(quarters[0], zone, ignore_dst)) == _offset(quarters[-1], zone, ignore_dst):
        return np.full(len(quarters), first, dtype=np.int64)
    return np.array([_offset(quarter, zone, ignore_dst) for quarter in quarters], dtype=np.int64)


def _offset(instant: float, zone: tzinfo, ignore_dst: bool) -> float:
    local = datetime.fromtimestamp(instant, zone)
    # Ireland's rules call winter time a negative saving, so winter's offset is found by looking at both seasons.
    moments = [datetime(local.year, month, 1, tzinfo=zone) for month in (1, 7)] if ignore_dst else [local]
    return min(offset.total_seconds() if (offset := moment.utcoffset()) else 0.0 for moment in moments)
