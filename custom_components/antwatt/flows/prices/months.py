"""The names of the months and the weekdays, in the languages that dates are typed in."""

from collections.abc import Iterable
from unicodedata import combining, normalize

# A slash joins the spellings of one month. No name may begin another month's name.
_MONTHS = {
    "en": "January February March April May June July August September October November December",
    "de": "Januar/Jänner/Jaenner Februar/Feber März/Maerz/Mrz April Mai Juni Juli August September Oktober November"
    " Dezember",
    "nl": "januari februari maart/mrt april mei juni juli augustus september oktober november december",
    "fr": "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "it": "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "pt": "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "da": "januar februar marts april maj juni juli august september oktober november december",
    "nb": "januar februar mars april mai juni juli august september oktober november desember",
    "sv": "januari februari mars april maj juni juli augusti september oktober november december",
}
_WEEKDAYS = (
    "Monday Tuesday Wednesday Thursday Friday Saturday Sunday",
    "Montag Dienstag Mittwoch Donnerstag Freitag Samstag/Sonnabend Sonntag",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "måndagen tisdagen/tirsdag onsdagen torsdagen fredagen lördagen/lørdag söndagen/søndag",
)


def without_accents(text: str) -> str:
    """Return text as it is typed on a keyboard without accents."""
    return "".join(letter for letter in normalize("NFKD", text) if not combining(letter))


def _positions(languages: Iterable[str]) -> dict[str, int]:
    return {
        without_accents(name.casefold()): position
        for names in languages
        for position, spellings in enumerate(names.split())
        for name in spellings.split("/")
    }


_MONTH_POSITIONS, _WEEKDAY_POSITIONS = _positions(_MONTHS.values()), _positions(_WEEKDAYS)


def _find(word: str, positions: dict[str, int]) -> int:
    found = {position for name, position in positions.items() if name.startswith(word)}
    if len(found) != 1:
        raise ValueError(f"{word} begins no single name")
    return found.pop()


def month_number(word: str) -> int:
    """Return the month that a number, a name or a name's beginning stands for, or raise ValueError."""
    return int(word) if word.isdecimal() else _find(word, _MONTH_POSITIONS) + 1


def weekday_number(word: str) -> int:
    """Return the weekday, from 0 for Monday, that a name or its beginning stands for, or raise ValueError."""
    return _find(word, _WEEKDAY_POSITIONS)


def month_name(month: int, language: str) -> str:
    """Return a month's name in a language, or else in English."""
    names = _MONTHS.get(language.partition("-")[0], _MONTHS["en"])
    return names.split()[month - 1].partition("/")[0]
