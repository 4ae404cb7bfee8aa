"""Values that depend on the time of day, the weekday, the month and the type of day."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta, tzinfo
from itertools import combinations, product
from typing import Any, NamedTuple, Self

import numpy as np

from ..model.clock import WEEKDAYS
from ..planner.problem import Bools, Floats, Ints
from .holidays import holidays_around
from .timeline import DAY, MINUTE, Timeline, wall_clock

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MINUTES_A_DAY = DAY // MINUTE

type Settings = Mapping[str, Any]


def minute_of_day(clock: str) -> int:
    """Read a stored time such as 07:30."""
    hours, minutes = clock.split(":")
    return int(hours) * 60 + int(minutes)


@dataclass(frozen=True, kw_only=True)
class Almanac:
    """What a tariff needs to know from outside: the home's zone, special days and events."""

    zone: tzinfo
    holidays: frozenset[date] = frozenset()
    day_types: Mapping[date, str] = field(default_factory=dict)
    events: Timeline = ()
    """All-in import prices that replace the normal ones."""
    export_events: Timeline = ()


class Day(NamedTuple):
    """A day as a tariff sees it."""

    weekday: str
    month: str
    type: str | None = None


@dataclass(frozen=True, kw_only=True)
class Moments:
    """Instants, placed in a tariff's days."""

    minutes: Ints
    days: Sequence[Day]
    day_index: Ints
    guessed: Bools
    """Where the type of day is not known yet."""


@dataclass(frozen=True, kw_only=True)
class Period:
    """A value that holds between two clock times on some days. Equal times mean all day."""

    value: float
    start: int = 0
    end: int = 0
    weekdays: Sequence[str] = WEEKDAYS
    months: Sequence[str] = MONTHS
    day_type: str | None = None

    @classmethod
    def from_settings(cls, row: Settings, value_key: str) -> Self:
        """Build a period from its stored form."""
        return cls(
            value=row.get(value_key, 0.0),
            start=minute_of_day(row.get("start", "00:00")),
            end=minute_of_day(row.get("end", "00:00")),
            weekdays=row.get("days", WEEKDAYS),
            months=row.get("months", MONTHS),
            day_type=row.get("day_type", "").casefold() or None,
        )

    @property
    def is_all_day(self) -> bool:
        """Whether it has every minute of its days."""
        return (self.end - self.start) % MINUTES_A_DAY == 0

    @property
    def is_season(self) -> bool:
        """Whether it has every moment of its months."""
        return self.is_all_day and len(self.weekdays) == len(WEEKDAYS) and self.day_type is None

    def lies_under(self, other: Period) -> bool:
        """Return whether the other period holds where both apply, as a peak does within a season or a weekend."""
        if self.is_season and not other.is_season:
            return True
        has_its_days = set(other.weekdays) <= set(self.weekdays) and set(other.months) <= set(self.months)
        has_its_type = self.day_type in (None, other.day_type)
        return self.is_all_day and has_its_days and has_its_type and self.layer < other.layer

    @property
    def layer(self) -> tuple[bool, bool, bool, int]:
        """An order in which each period comes after those that lie under it."""
        return not self.is_season, not self.is_all_day, bool(self.day_type), -len(self.weekdays) * len(self.months)

    def is_on(self, day: Day) -> bool:
        """Return whether the period applies on a day."""
        return day.weekday in self.weekdays and day.month in self.months and self.day_type in (None, day.type)

    def has_minutes(self, minutes: Ints) -> Bools:
        """Return which minutes of the day lie in the period."""
        return (minutes - self.start) % MINUTES_A_DAY < ((self.end - self.start) % MINUTES_A_DAY or MINUTES_A_DAY)

    def holds(self, moments: Moments) -> Bools:
        """Return which moments lie in the period."""
        on_day: Bools = np.array([self.is_on(day) for day in moments.days])[moments.day_index]
        return on_day & self.has_minutes(moments.minutes)


class Stretch(NamedTuple):
    """Some minutes of a kind of day."""

    day: Day
    start: int
    end: int


@dataclass(frozen=True)
class Schedule:
    """Periods, and the value at all other times."""

    periods: Sequence[Period] = ()
    otherwise: float = 0.0

    @classmethod
    def from_settings(cls, part: Settings, value_key: str = "price", default: float = 0.0) -> Self:
        """Build a schedule from its stored form."""
        periods = tuple(Period.from_settings(row, value_key) for row in part.get("periods", ()))
        return cls(periods, part.get(value_key, default))

    @property
    def day_types(self) -> tuple[str, ...]:
        """The types of day that the periods name, in the order given."""
        return tuple(dict.fromkeys(period.day_type for period in self.periods if period.day_type))

    @property
    def cheapest_day_type(self) -> str | None:
        """The type of day that has the lowest value."""
        typed = [period for period in self.periods if period.day_type]
        return min(typed, key=lambda period: period.value).day_type if typed else None

    def at(self, moments: Moments) -> Floats:
        """Return the value at each moment."""
        values = np.full(len(moments.minutes), self.otherwise, dtype=float)
        for period in sorted(self.periods, key=lambda period: period.layer):
            values[period.holds(moments)] = period.value
        return values

    def first_overlap(self) -> tuple[int, int, Stretch] | None:
        """Return the positions of two periods that leave the value of a moment open, and that moment."""
        days, on_days, hours = self._cover()
        for i, j in combinations(range(len(self.periods)), 2):
            both_on, shared = on_days[i] & on_days[j], hours[i] & hours[j]
            one, other = self.periods[i], self.periods[j]
            is_settled = one.value == other.value or one.lies_under(other) or other.lies_under(one)
            if not is_settled and both_on.any() and shared.any():
                return i, j, _first_stretch(days[both_on.argmax()], shared)
        return None

    def first_gap(self) -> Stretch | None:
        """Return a moment that no period covers."""
        days, on_days, hours = self._cover()
        for day, periods in zip(days, on_days.T, strict=True):
            if (free := ~hours[periods].any(axis=0)).any():
                return _first_stretch(day, np.asarray(free))
        return None

    def _cover(self) -> tuple[list[Day], Bools, Bools]:
        """Return every kind of day, and for each period the kinds and the minutes that it covers."""
        days = [Day(day, month, kind) for kind, month, day in product(self.day_types or [None], MONTHS, WEEKDAYS)]
        on_days = np.array([[period.is_on(day) for day in days] for period in self.periods], dtype=bool)
        hours = np.array([period.has_minutes(np.arange(MINUTES_A_DAY)) for period in self.periods], dtype=bool)
        return days, on_days.reshape(-1, len(days)), hours.reshape(-1, MINUTES_A_DAY)


def _first_stretch(day: Day, marked: Bools) -> Stretch:
    start = int(marked.argmax())
    return Stretch(day, start, start + int(np.append(marked[start:], False).argmin()))


@dataclass(frozen=True, kw_only=True)
class DayRules:
    """How a tariff counts its days. A holiday counts as a Sunday."""

    holidays: frozenset[str] = frozenset()
    """Dates and rules, in their stored form."""
    observed: str | None = None
    day_starts: int = 0
    ignore_dst: bool = False
    types: Sequence[str] = ()
    """The types of day that periods name."""
    usual_type: str | None = None
    """What is assumed until a day has been seen. If there is one, only the named types have a price."""

    def place(self, instants: Floats, almanac: Almanac) -> Moments:
        """Place instants in the tariff's days."""
        minutes = wall_clock(instants, almanac.zone, ignore_dst=self.ignore_dst) // MINUTE
        numbers, index = np.unique((minutes - self.day_starts) // MINUTES_A_DAY, return_inverse=True)
        dates = [date(1970, 1, 1) + timedelta(days=int(number)) for number in numbers]
        days = [Day(self._weekday(day, almanac), MONTHS[day.month - 1], self._type(day, almanac)) for day in dates]
        guessed = np.array([bool(self.types) and not self._is_known(day, almanac) for day in dates])
        return Moments(minutes=minutes % MINUTES_A_DAY, days=days, day_index=index, guessed=guessed[index])

    def _weekday(self, day: date, almanac: Almanac) -> str:
        is_holiday = day in almanac.holidays or day in holidays_around(self.holidays, self.observed, day.year)
        return "sun" if is_holiday else WEEKDAYS[day.weekday()]

    def _is_known(self, day: date, almanac: Almanac) -> bool:
        return day in almanac.day_types and (self.usual_type is None or almanac.day_types[day] in self.types)

    def _type(self, day: date, almanac: Almanac) -> str | None:
        """Return the day's type, or else the commonest among known days that are, like it, working days or not."""
        if not self.types or self._is_known(day, almanac):
            return almanac.day_types.get(day)
        alike = [
            kind
            for other, kind in almanac.day_types.items()
            if self._is_known(other, almanac) and self._rests(other, almanac) == self._rests(day, almanac)
        ]
        return Counter([self.usual_type, *alike]).most_common(1)[0][0]

    def _rests(self, day: date, almanac: Almanac) -> bool:
        return self._weekday(day, almanac) in WEEKDAYS[5:]
