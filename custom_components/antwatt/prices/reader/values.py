"""Single numbers and times, in the forms in which integrations hold them."""

from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from email.utils import parsedate_to_datetime
import re

_NUMBER = re.compile(r"[-+]?\d{1,15}([.,]\d{1,20})?(e[-+]?\d{1,2})?", re.IGNORECASE)
_STAMP = re.compile(r"(\d{4})[-/](\d\d)[-/](\d\d)[T ](\d\d?)(:\d\d.{0,24})")
_DOTTED = re.compile(r"(\d\d?)\.(\d\d?)\.(\d{4}),? (\d\d?)(:\d\d.{0,24})")
_MAIL = re.compile(r"[A-Z][a-z]{2}, \d\d? [A-Z][a-z]{2} \d{4} [\d:]{5,8} \S{1,5}")
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_CLOCK = r"(\d\d?):([0-5]\d)(?::00)?"
_CLOCKS = re.compile(rf"{_CLOCK}(?:\s*[-\N{{EN DASH}}]\s*{_CLOCK})?")
_EPOCH_SECONDS = (1e9, 4e9)


def as_number(value: object) -> float | None:
    """Return a finite number, also from text."""
    if isinstance(value, str):
        return float(value.replace(",", ".")) if _NUMBER.fullmatch(value.strip()) else None
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        return None
    try:
        number = float(value)
    except OverflowError, ValueError:
        return None
    return number if abs(number) < 1e15 else None


def as_stamp(value: object) -> datetime | None:
    """Return a date and time, with or without a zone, from a datetime, text, or Unix seconds or milliseconds."""
    if isinstance(value, datetime):
        return value if 2000 < value.year < 2200 else None
    if (number := as_number(value)) is not None:
        seconds = number / 1000 if number > _EPOCH_SECONDS[1] else number
        return datetime.fromtimestamp(seconds, UTC) if _EPOCH_SECONDS[0] < seconds < _EPOCH_SECONDS[1] else None
    try:
        return as_stamp(_read_stamp(value.strip())) if isinstance(value, str) else None
    except ValueError, OverflowError:
        return None


def _read_stamp(text: str) -> datetime | None:
    if match := _STAMP.fullmatch(text):
        year, month, day, hour, rest = match.groups()
    elif match := _DOTTED.fullmatch(text):
        day, month, year, hour, rest = match.groups()
    else:
        return parsedate_to_datetime(text) if _MAIL.fullmatch(text) else None
    rest = rest.replace(" ", "").replace("UTC", "Z")
    return datetime.fromisoformat(f"{year}-{month:0>2}-{day:0>2}T{hour:0>2}{rest}")


def as_date(value: object) -> date | None:
    """Return a date that has no time."""
    if isinstance(value, date):
        return None if isinstance(value, datetime) else value
    try:
        return date.fromisoformat(value) if isinstance(value, str) and _DATE.fullmatch(value) else None
    except ValueError:
        return None


def as_day(value: object) -> date | None:
    """Return the day that stands beside a time of day, which may also be written as 10.06.2026 or as its midnight."""
    stamp = as_stamp(value) or as_stamp(f"{value} 00:00" if isinstance(value, str) else None)
    return as_date(value) or (stamp.date() if stamp and stamp.time() == time() else None)


def as_clocks(value: object) -> list[timedelta]:
    """Return the time since midnight of `07:30`, both times of `07:30 - 07:45`, or nothing."""
    if isinstance(value, time):
        return [timedelta(hours=value.hour, minutes=value.minute)]
    if not isinstance(value, str) or not (match := _CLOCKS.fullmatch(value.strip())):
        return []
    parts = [int(part) for part in match.groups() if part]
    return [timedelta(hours=hour, minutes=minute) for hour, minute in zip(parts[::2], parts[1::2], strict=True)]
