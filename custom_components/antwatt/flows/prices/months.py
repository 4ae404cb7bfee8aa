"""The names of the months, in the languages that dates are typed in."""

from unicodedata import combining, normalize

_ENGLISH = "january february march april may june july august september october november december"
# Without accents. A slash joins the spellings of one month. No name may begin another month's name.
_NAMES = {
    "en": _ENGLISH,
    "de": "januar/janner/jaenner februar/feber marz/maerz/mrz april mai juni juli august september oktober november"
    " dezember",
    "nl": "januari februari maart/mrt april mei juni juli augustus september oktober november december",
    "fr": "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "it": "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "pt": "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "da": "januar februar marts april maj juni juli august september oktober november december",
    "nb": "januar februar mars april mai juni juli august september oktober november desember",
    "sv": "januari februari mars april maj juni juli augusti september oktober november december",
}
_NUMBERS = {
    name: number
    for names in _NAMES.values()
    for number, spellings in enumerate(names.split(), 1)
    for name in spellings.split("/")
}


def without_accents(text: str) -> str:
    """Return text as it is typed on a keyboard without accents."""
    return "".join(letter for letter in normalize("NFKD", text) if not combining(letter))


def month_number(word: str) -> int:
    """Return the month that a number, a name or a name's beginning stands for, or raise ValueError."""
    if word.isdecimal():
        return int(word)
    numbers = {number for name, number in _NUMBERS.items() if name.startswith(word)}
    if len(numbers) != 1:
        raise ValueError(f"{word} names no single month")
    return numbers.pop()


def short_name(month: int) -> str:
    """Return a month's English abbreviation."""
    return _ENGLISH.split()[month - 1][:3].title()
