"""Reads holidays as tariffs state them: dates, and rules such as `last Monday in May`."""

from calendar import monthrange
from datetime import date, timedelta
import re

from ...forms.typed import tidy
from ...prices.errors import PriceError
from ...prices.holidays import LEAP_YEAR, easter_rule, weekday_rule
from .months import month_name, month_number, weekday_number, without_accents

_ORDINAL = r"(?:st|nd|rd|th|er|e|ste|de|o|°|:[ae])?"
_MONTH = r"(?P<month>[a-z]{3,10})\.?"
_DATES = (
    re.compile(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"),
    re.compile(r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\.? ?(?P<year>\d{4})?"),
    re.compile(rf"(?P<day>\d\d?){_ORDINAL}\.?[ /-]?{_MONTH}[ /-]?(?P<year>\d{{4}})?"),
    re.compile(rf"{_MONTH} (?P<day>\d\d?){_ORDINAL}(?: (?P<year>\d{{4}}))?"),
)
_FILLERS = re.compile(r"(?<!\S)(?:(?:the|of|am|de[mnr]?|op|le|el|il|i[mn]?|van|du) |d')")
_EITHER_ORDER = re.compile(r"(\d\d?)[-/](\d\d?)(?:[-/](\d{4}))?")
_NTH_WEEKDAY = re.compile(rf"(?P<nth>\S+) (?P<weekday>[a-z]+)\.? {_MONTH}")
_NEAR_DATE = re.compile(
    r"(?P<weekday>[a-z]+)\.? (?:(?P<before>before|vor|voor|avant)|after|nach|na|apres) (?P<date>.+)"
)
# Without accents. The last is the fifth here, and German adds endings.
_NTH = (
    r"1\D{0,3}|first|erste[nr]?|eerste|premier|forsta|forste",
    r"2\D{0,3}|second|zweite[nr]?|tweede|deuxieme|andra|andre|anden",
    r"3\D{0,3}|third|dritte[nr]?|derde|troisieme|tredje",
    r"4\D{0,3}|fourth|vierte[nr]?|vierde|quatrieme|fjarde|fjerde",
    r"last|letzte[nr]?|laatste|dernier|sista|sid?ste",
)
_DAYS_AFTER_EASTER = {
    -3: "maundy thursday|grundonnerstag|witte donderdag|jeudi saint|jueves santo|skj?ærtorsdag",
    -2: "good friday|karfreitag|goede vrijdag|vendredi saint|viernes santo|langfredag(?:en)?",
    -1: "easter saturday|holy saturday|karsamstag",
    0: "easter(?: sunday)?|ostern|ostersonntag|pasen|eerste paasdag|paques",
    1: "easter monday|ostermontag|tweede paasdag|paasmaandag|lundi paques|annandag pask|(?:andre|anden|2\\.) paskedag",
    39: "ascension(?: day)?|(?:christi )?himmelfahrt|auffahrt|hemelvaart(?:sdag)?|kristi himmels?fa(?:rt|rd)s?(?:dag)?",
    50: "whit monday|pfingstmontag|tweede pinksterdag|pinkstermaandag|lundi pentecote|(?:andre|anden|2\\.) pinsedag",
    60: "corpus christi|fronleichnam",
}


def read(text: str) -> str:
    """Return a holiday's stored form. A rule keeps the words in which it was typed."""
    words = _FILLERS.sub("", without_accents(tidy(text).casefold()))
    try:
        rule = _rule(words, text)
        return f"{rule} {tidy(text)}" if rule else _date(words, text)
    except ValueError:
        raise PriceError("not_a_date", value=text) from None


def show(stored: str, language: str) -> str:
    """Return a stored holiday in a form that `read` takes back."""
    if words := stored.partition(" ")[2]:
        return words
    return stored if len(stored) > len("12-25") else f"{int(stored[3:])} {month_name(int(stored[:2]), language)}"


def _rule(words: str, text: str) -> str | None:
    for days, names in _DAYS_AFTER_EASTER.items():
        if re.fullmatch(names, words):
            return easter_rule(days)
    if match := _NEAR_DATE.fullmatch(words):
        day = date.fromisoformat(f"{LEAP_YEAR}-{_date(match['date'], text)}")
        is_before = bool(match["before"])
        return weekday_rule(weekday_number(match["weekday"]), day + timedelta(-1 if is_before else 1), is_before)
    if match := _NTH_WEEKDAY.fullmatch(words):
        week = [bool(re.fullmatch(names, match["nth"])) for names in _NTH].index(True)
        month, is_last = month_number(match["month"]), week == len(_NTH) - 1
        day = date(LEAP_YEAR, month, monthrange(LEAP_YEAR, month)[1] if is_last else week * 7 + 1)
        return weekday_rule(weekday_number(match["weekday"]), day, is_last)
    return None


def _date(words: str, text: str) -> str:
    """Return a date as 2027-03-26, or as 12-25 if it has no year."""
    if match := _EITHER_ORDER.fullmatch(words):
        low, high = sorted((int(match[1]), int(match[2])))
        if low != high <= 12:
            raise PriceError("two_dates", value=text)
        words = f"{high}.{low}.{match[3] or ''}"
    if (match := next(filter(None, (form.fullmatch(words) for form in _DATES)), None)) is None:
        raise ValueError(f"{text} is no date")
    day = date(int(match["year"] or LEAP_YEAR), month_number(match["month"]), int(match["day"]))
    return day.isoformat() if match["year"] else f"{day:%m-%d}"
