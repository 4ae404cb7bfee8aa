"""Reads numbers and times as people type them. What could mean two things is refused."""

import re
from unicodedata import normalize

from numpy import format_float_positional

from ..prices.errors import PriceError
from ..prices.schedule import MINUTES_A_DAY, minute_of_day

MAX_LENGTH = 60

_AMOUNT = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>[^\d.,+-]*?) ?(?P<inner>-?)(?P<digits>[.,]?\d[\d.,' ]*)(?P<after>.*)"
)
_PLAIN = re.compile(r"\d+[.,]?|\d*[.,]\d+")
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?:(?P=mark)\d{3})*)(?:(?!(?P=mark))[.,](?P<part>\d+))?"
)
_CLOCK = re.compile(r"(?P<hour>\d\d?)(?:[:.,hu ]?(?P<minute>\d\d)(?::00)?)? ?(?:(?P<half>[ap])\.? ?m?\.?|h|u|uhr|uur)?")
_NAMED_CLOCKS = {"noon": "12:00", "midday": "12:00", "midnight": "00:00"}
_BARE_HOUR = re.compile(r"(?:[1-9]|1[0-2])(?:[:.][0-5]\d)?")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"))
_LOOKALIKES = str.maketrans("\N{MINUS SIGN}\N{EN DASH}\N{RIGHT SINGLE QUOTATION MARK}", "--'")


def tidy(text: str) -> str:
    """Return typed text without the marks and spacing that come with pasting."""
    if len(text) > MAX_LENGTH:
        raise PriceError("too_long", length=MAX_LENGTH)
    return " ".join(normalize("NFKC", text).translate(_INVISIBLE).translate(_LOOKALIKES).split())


def amount(text: str, *, may_be_thousands: bool = False) -> tuple[float, str]:
    """Return the number in text such as `€ 0,28` or `1 408 kr`, and the unit that was typed with it."""
    match = _AMOUNT.fullmatch(tidy(text))
    if match is None or (match["sign"] and match["inner"]) or re.search(r"\d", match["after"]):
        raise PriceError("not_a_number", value=text)
    digits = match["digits"].strip()
    plain, grouped = _PLAIN.fullmatch(digits), _GROUPED.fullmatch(digits)
    if plain and grouped and may_be_thousands:
        raise PriceError("two_readings", value=text, whole=re.sub(r"\D", "", digits), fraction=f"{digits}0")
    if plain:
        number = float(digits.replace(",", "."))
    elif grouped:
        number = float(f"{grouped['whole'].replace(grouped['mark'], '')}.{grouped['part'] or 0}")
    else:
        raise PriceError("not_a_number", value=text)
    if "-" in (match["sign"], match["inner"]):
        number = -number
    return number, f"{match['before']} {match['after']}".strip()


def plain(number: float) -> str:
    """Return a number with no exponent and no needless digits."""
    return format_float_positional(number, trim="-")


def unmistakable(number: float) -> str:
    """Return a number in a form that cannot be taken for thousands."""
    return re.sub(r"^(-?[1-9]\d{0,2}\.\d{3})$", r"\g<1>0", plain(number))


def clock(text: str, *, is_end: bool = False) -> str:
    """Return a time such as `7`, `7.30`, `7:30 pm` or `24:00` as HH:MM. An end at 20:59 means 21:00."""
    typed = tidy(text).casefold()
    if (match := _CLOCK.fullmatch(_NAMED_CLOCKS.get(typed, typed))) is None:
        raise PriceError("not_a_time", value=text)
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    if minute > 59 or hour * 60 + minute > 24 * 60 or (match["half"] and not 1 <= hour <= 12):
        raise PriceError("not_a_time", value=text)
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    return as_clock(hour * 60 + minute + (minute in (29, 59)) if is_end else hour % 24 * 60 + minute)


def as_clock(minutes: int) -> str:
    """Return minutes since midnight as HH:MM."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


def with_halves(start: str, end: str) -> tuple[str, str]:
    """Complete a period such as `4` to `9 pm`, of which only one end says am or pm. The shorter one is meant."""
    if _BARE_HOUR.fullmatch(tidy(start)) and _has_half(end):
        readings = [(f"{start} {half}", end) for half in ("am", "pm")]
    elif _BARE_HOUR.fullmatch(tidy(end)) and _has_half(start):
        readings = [(start, f"{end} {half}") for half in ("am", "pm")]
    else:
        return start, end
    return min(readings, key=_length)


def _has_half(text: str) -> bool:
    match = _CLOCK.fullmatch(tidy(text).casefold())
    return bool(match and match["half"])


def _length(period: tuple[str, str]) -> int:
    start, end = (minute_of_day(clock(text)) for text in period)
    return (end - start) % MINUTES_A_DAY or MINUTES_A_DAY
