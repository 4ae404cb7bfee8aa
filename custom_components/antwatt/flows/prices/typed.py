"""Reads numbers, times and dates as people type them. What could mean two things is refused."""

from datetime import date
import re
from unicodedata import normalize

from ...prices.errors import PriceError
from .months import month_number, short_name, without_accents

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
_ORDINAL = r"(?:st|nd|rd|th|er|e|ste|de|o|°|:[ae])?"
_MONTH = r"(?P<month>[a-z]{3,10})\.?"
_DATES = (
    re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"),
    re.compile(r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\.? ?(?P<year>\d{4})?"),
    re.compile(rf"(?P<day>\d\d?){_ORDINAL}\.?[ /-]?{_MONTH}[ /-]?(?P<year>\d{{4}})?"),
    re.compile(rf"{_MONTH} (?P<day>\d\d?){_ORDINAL}(?: (?P<year>\d{{4}}))?"),
)
_FILLERS = re.compile(r"(?<!\S)(?:the|of|am|de[nr]?|op|le|el|il) ")
_EITHER_ORDER = re.compile(r"(\d\d?)[-/](\d\d?)(?:[-/](\d{4}))?")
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


def holiday(text: str) -> str:
    """Return a date as 2027-03-26, or as 12-25 if it has no year."""
    typed = _FILLERS.sub("", without_accents(tidy(text).casefold()))
    if match := _EITHER_ORDER.fullmatch(typed):
        low, high = sorted((int(match[1]), int(match[2])))
        if low != high <= 12:
            raise PriceError("two_dates", value=text)
        typed = f"{high}.{low}.{match[3] or ''}"
    try:
        match = next(filter(None, (form.fullmatch(typed) for form in _DATES)))
        day = date(int(match["year"] or 2000), month_number(match["month"]), int(match["day"]))
    except StopIteration, ValueError:
        raise PriceError("not_a_date", value=text) from None
    return day.isoformat() if match["year"] else f"{day:%m-%d}"


def show_holiday(stored: str) -> str:
    """Return a stored holiday in a form that `holiday` reads back."""
    return stored if len(stored) > 5 else f"{int(stored[3:])} {short_name(int(stored[:2]))}"
