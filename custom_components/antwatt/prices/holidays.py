"""The days on which a tariff's holidays fall.

A holiday is stored as `2027-03-26`, as `12-25` for every year, as `easter+1`, or as `0<05-31` for the last Monday up to
that day and `3>11-22` for the first Thursday from that day on. After a space, a rule has its words as typed.
"""

from calendar import SATURDAY, SUNDAY, isleap
from datetime import date, timedelta
from functools import lru_cache

LEAP_YEAR = 2000
OBSERVED = ("nearest", "next", "sunday")
"""Where a holiday on a weekend is kept: on the nearest weekday, on the next free one, or that only for a Sunday."""

_EASTER = "easter"


def easter_rule(days: int) -> str:
    """Return the rule for some days after Easter Sunday."""
    return f"{_EASTER}{days:+}"


def weekday_rule(weekday: int, day: date, backwards: bool) -> str:
    """Return the rule for the first such weekday from a day of the year, going forwards or backwards."""
    return f"{weekday}{'<' if backwards else '>'}{day:%m-%d}"


@lru_cache(maxsize=32)
def holidays_around(stored: frozenset[str], observed: str | None, year: int) -> frozenset[date]:
    """Return the holidays in a year and the years beside it, with the days on which they are observed."""
    rules = [each.partition(" ")[0] for each in stored]
    days = {day for rule in rules for each in (year - 1, year, year + 1) if (day := _day(rule, each))}
    for day in sorted(days):
        if day.weekday() == SATURDAY and observed == "nearest":
            days.add(day - timedelta(days=1))
        elif (day.weekday() == SUNDAY and observed) or (day.weekday() == SATURDAY and observed == "next"):
            days.add(_next_free(day, days))
    return frozenset(days)


def _next_free(day: date, taken: set[date]) -> date:
    while day.weekday() >= SATURDAY or day in taken:
        day += timedelta(days=1)
    return day


def _day(rule: str, year: int) -> date | None:
    if rule.startswith(_EASTER):
        return _easter(year) + timedelta(days=int(rule.removeprefix(_EASTER)))
    month, number = int(rule[-5:-3]), int(rule[-2:])
    is_missing = (month, number) == (2, 29) and not isleap(year)
    day = date(year, month, number - is_missing)
    if rule[1] == "<":
        return day - timedelta(days=(day.weekday() - int(rule[0])) % 7)
    if rule[1] == ">":
        day += timedelta(days=is_missing)
        return day + timedelta(days=(int(rule[0]) - day.weekday()) % 7)
    return day if rule in (day.isoformat(), f"{day:%m-%d}") else None


def _easter(year: int) -> date:
    """Return Western Easter Sunday, by Gauss's formula as Lichtenberg completed it."""
    century, cycle = year // 100, year % 19
    leaps = (3 * century + 3) // 4
    seed = (19 * cycle + 15 + leaps - (8 * century + 13) // 25) % 30
    full_moon = date(year, 3, 21) + timedelta(days=seed - (seed + cycle // 11) // 29)
    return full_moon + timedelta(days=7 - full_moon.isoweekday() % 7)
