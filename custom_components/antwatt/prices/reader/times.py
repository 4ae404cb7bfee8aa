"""Finds out when each row of a table holds."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import chain, pairwise
from statistics import median
from typing import Any, NamedTuple

from ..timeline import DAY, HOUR, MINUTE, QUARTER, midnight
from . import words
from .tables import Table
from .values import as_clocks, as_date, as_day, as_number, as_stamp

type Stamps = list[datetime | None]
type Columns = dict[str, list[Any]]

_STEPS = (5 * MINUTE, QUARTER, 30 * MINUTE, HOUR)


class Span(NamedTuple):
    """What a row says of its time. At least one edge is known."""

    start: int | None
    end: int | None


class Times(NamedTuple):
    """The span of each row of a table, or None where a row has no readable time."""

    spans: list[Span | None]
    sure: bool
    """False if the rows have one time, whose name does not say which edge it is."""


def find_times(table: Table, today: date, zone: tzinfo) -> Times | None:
    """Return when a table's rows hold. `today` is the day that an undated table speaks of."""
    day = _day_of(table, today)
    if table.bare:
        return _by_position(len(table.rows), day, zone) if day else None
    columns = table.columns
    stamps = _stamp_columns(columns, table.name) or _clock_columns(columns, day, today)
    if not stamps:
        return None
    start = _pick(stamps, lambda name: words.says(name, words.START))
    end = _pick(stamps, lambda name: words.says(name, words.END) and not words.says(name, words.START))
    plain = _pick(stamps, lambda name: not words.says(name, words.START | words.END))
    if plain and not (start or end) and (words.says(table.name, words.BY_END) or _ends_its_range(plain, columns)):
        end = plain
    first = start or (None if plain == end else plain)
    return Times(_spans(first, end, _durations(columns, len(table.rows)), zone), sure=bool(start or end))


def _day_of(table: Table, today: date) -> date | None:
    """Return the day that is named nearest to a table."""
    for part in reversed(table.path):
        if day := as_date(part):
            return day
        if (offset := words.day_offset(part)) is not None:
            return today + timedelta(days=offset)
    return None


def _by_position(count: int, day: date, zone: tzinfo) -> Times | None:
    """Time a bare list, which must fill its day exactly, either as it passes or as the clock shows it."""
    first, last = midnight(day, zone), midnight(day + timedelta(days=1), zone)
    if (step := (last - first) / count) in _STEPS:
        return Times([Span(start, start + int(step)) for start in range(first, last, int(step))], sure=True)
    if (step := DAY / count) in _STEPS:
        starts: Stamps = [datetime.combine(day, time()) + timedelta(seconds=step * n) for n in range(count)]
        return Times(_spans(starts, None, [int(step)] * count, zone), sure=True)
    return None


def _stamp_columns(columns: Columns, list_name: str) -> dict[str, Stamps]:
    found = {}
    for name, values in columns.items():
        if words.says(name, words.NOT_THE_INTERVAL) or not any(map(as_stamp, (*values[:3], values[-1]))):
            continue
        stamps = [as_stamp(value) for value in values]
        if all(map(as_day, values)) and len(set(stamps)) < len(stamps):  # It is the date of several rows.
            continue
        if "utc" in words.words(name) or "utc" in words.words(list_name):
            stamps = [stamp and stamp.replace(tzinfo=stamp.tzinfo or UTC) for stamp in stamps]
        found[name] = stamps
    # A column that repeats one stamp is the day or the time of publication.
    varied = {name: stamps for name, stamps in found.items() if len({str(stamp) for stamp in stamps}) > 1}
    return varied or {name: stamps for name, stamps in found.items() if len(stamps) == 1}


def _clock_columns(columns: Columns, day: date | None, today: date) -> dict[str, Stamps]:
    """Join times of day to the date of their row or table. With neither, only a list that starts at 00:00 is read."""
    clocks, dates = _clocks(columns), _dates(columns, day, today)
    if not clocks or not (dates or day or any(values[0] == timedelta() for values in clocks.values())):
        return {}
    return {name: _on_days(values, dates or _days(values, day or today)) for name, values in clocks.items()}


def _dates(columns: Columns, day: date | None, today: date) -> list[date | None] | None:
    """Return each row's own day, if the rows state one. A date that cannot be read is not today."""

    def read(value: object) -> date | None:
        offset = words.day_offset(value[:40]) if isinstance(value, str) else None
        return as_day(value) if offset is None else today + timedelta(days=offset)

    kept = {name: values for name, values in columns.items() if not words.says(name, words.NOT_THE_INTERVAL)}
    readable = (values for values in kept.values() if read(values[0]))
    named = (values for name, values in kept.items() if words.names_date(name) and not as_clocks(values[0]))
    return next(([*map(read, values)] for values in chain(readable, () if day else named)), None)


def _clocks(columns: Columns) -> dict[str, list[timedelta | None]]:
    found: dict[str, list[timedelta | None]] = {}
    for name, values in columns.items():
        if first := as_clocks(values[0]):
            for n, edge in enumerate(("start", "end") if len(first) == 2 else (name,)):
                found[edge] = [clocks[n] if len(clocks := as_clocks(value)) > n else None for value in values]
    for name, values in columns.items():
        hours = [as_number(value) for value in values] if not found and words.says(name, words.HOURS) else []
        # Hours that are counted from 1 could name either edge.
        if 0 in hours and all(hour in range(24) for hour in hours):
            minutes = [as_number(value) for value in columns.get("minute", [0] * len(hours))]
            found["start"] = [
                timedelta(hours=h or 0, minutes=(m or 0) % 60) for h, m in zip(hours, minutes, strict=True)
            ]
    return found


def _days(clocks: Sequence[timedelta | None], day: date) -> list[date | None]:
    """Date the rows of a list that may run on past midnight."""
    days: list[date | None] = [day]
    for before, after in pairwise(clocks):
        if before is not None and after is not None and before >= timedelta(hours=23) and after < timedelta(hours=1):
            day += timedelta(days=1)
        days.append(day)
    return days


def _on_days(clocks: Sequence[timedelta | None], days: Sequence[date | None]) -> Stamps:
    return [
        as_stamp(datetime.combine(day, time()) + clock) if day and day.year < 9999 and clock is not None else None
        for day, clock in zip(days, clocks, strict=True)
    ]


def _pick(stamps: dict[str, Stamps], wanted: Callable[[str], bool]) -> Stamps | None:
    """Return the best of the wanted columns: one with a zone, if there is one."""
    columns = [column for name, column in stamps.items() if wanted(name)]
    return max(columns, key=lambda column: any(stamp and stamp.tzinfo for stamp in column), default=None)


def _ends_its_range(stamps: Stamps, columns: Columns) -> bool:
    """Return whether a column such as `00:00 - 00:15` shows that the stamps are ends."""
    ends = [clocks[1].seconds for values in columns.values() if len(clocks := as_clocks(values[0])) == 2]
    return stamps[0] is not None and stamps[0].hour * HOUR + stamps[0].minute * MINUTE in ends


def _durations(columns: Columns, count: int) -> list[int | None]:
    """Return each row's stated length, which may be in minutes or in seconds."""
    values = next((values for name, values in columns.items() if words.says(name, words.DURATION)), [None] * count)
    lengths = {float(step // unit): step for step in _STEPS for unit in (MINUTE, 1)}
    return [lengths.get(as_number(value) or 0) for value in values]


def _spans(
    starts: Stamps | None, ends: Stamps | None, lengths: Sequence[int | None], zone: tzinfo
) -> list[Span | None]:
    unknown: list[int | None] = [None] * len(lengths)
    firsts, lasts = (_instants(stamps, zone) if stamps else unknown for stamps in (starts, ends))
    spans: list[Span | None] = []
    for n, (start, end, length) in enumerate(zip(firsts, lasts, lengths, strict=True)):
        if start and end and (end <= start or (ends and _is_unclear(ends[n], zone))):
            end = None
        if end and end % QUARTER == QUARTER - MINUTE:  # 00:00 to 00:59 includes its last minute.
            end += MINUTE
        if starts:
            spans.append(Span(start, end or (length and start + length)) if start else None)
        else:
            spans.append(Span(length and end - length, end) if end else None)
    return spans


def _is_unclear(stamp: datetime | None, zone: tzinfo) -> bool:
    """Return whether a time has no zone and is skipped or repeated by a clock change."""
    if stamp is None or stamp.tzinfo:
        return False
    return stamp.replace(tzinfo=zone).utcoffset() != stamp.replace(tzinfo=zone, fold=1).utcoffset()


def _instants(stamps: Stamps, zone: tzinfo) -> list[int | None]:
    """Return instants to the nearest minute. A local time that comes again in the repeated hour is the later one."""
    seen: set[datetime] = set()
    instants: list[int | None] = []
    clocks = [stamp.replace(tzinfo=None) for stamp in stamps if stamp]
    is_newest_first = sum((after < before) - (after > before) for before, after in pairwise(clocks)) > 0
    for stamp in _without_false_offsets(stamps, zone):
        zoned = stamp
        if stamp and not stamp.tzinfo:
            local = stamp.replace(tzinfo=zone, fold=int((stamp in seen) != is_newest_first))
            seen.add(stamp)
            zoned = local if local.astimezone(UTC).astimezone(zone).replace(tzinfo=None) == stamp else None
        instants.append(round(zoned.timestamp() / MINUTE) * MINUTE if zoned else None)
    return instants


def _without_false_offsets(stamps: Stamps, zone: tzinfo) -> Stamps:
    """Take the zone off the stamps of a repeated hour that is listed twice with one offset."""
    counts = Counter(stamp.timestamp() for stamp in stamps if stamp and stamp.tzinfo)
    bare = {}
    for instant in (instant for instant, count in counts.items() if count == 2):
        local = datetime.fromtimestamp(instant, zone)
        if local.replace(fold=1 - local.fold).timestamp() not in counts:
            bare[instant] = local.replace(tzinfo=None, fold=0)
    return [bare.get(stamp.timestamp(), stamp) if stamp and stamp.tzinfo else stamp for stamp in stamps]


def lengths_between(instants: Sequence[int]) -> list[int]:
    """Return how long each of some rising instants lasts: up to the next, unless rows are missing between them."""
    steps = [after - before for before, after in pairwise(instants)]
    if not steps:
        return [QUARTER] * len(instants)
    lists_only_changes = median(steps) > HOUR and (len(steps) > 2 or min(steps) > HOUR)
    if lists_only_changes:
        return [*steps, steps[-1]]
    lengths: list[int] = []
    for n, step in enumerate(steps):
        near = [steps[i] for i in (n - 1, n + 1) if 0 <= i < len(steps)]
        is_regular = step <= HOUR and (step in near or (n == 0 and step == HOUR))
        lengths.append(step if is_regular else min(step, HOUR, *lengths[-1:] or near))
    return [*lengths, lengths[-1]]
