"""Reads sums of money as bills print them: with units in words, and notes about tax."""

import re

from ...forms import typed
from ...prices.errors import PriceError

_TAX = r"(?:vat|gst|hst|tax(?:es)?|mwst|ust|mehrwertsteuer|umsatzsteuer|steuern|btw|tva|iva|moms|mva|alv|dph)"
_RATE = r"(?:\d\d?(?:[.,]\d+)? ?%)"
_WITH = r"(?:in[ck]l?|including|inclusief|inklusive|with|mit|met|avec|con|med|sis|s)"
_WITHOUT = r"(?:ex[ck]?l?|e[kx]skl|excluding|exclusief|exklusive|before|plus|zzgl|ohne|zonder|hors|sin|ut[ae]n|bez)"
_INCLUDED = r"(?:in[ck]l\w*|comprise)"
# A rate that is still to be added stays in the text, and is refused: either of two prices may be meant.
_TAX_NOTES = (
    rf"{_WITH}\.? ?(?:{_RATE} ?)?{_TAX}(?:\.? (?:at )?{_RATE})?",
    rf"{_WITHOUT}\.? ?{_TAX}",
    rf"{_TAX}(?: {_RATE})? {_INCLUDED}",
    r"toutes taxes comprises|t\.?t\.?c|h\.?t|htva|tvac|brutto|netto|gross|net|all-in",
)
_ANY_NOTE = rf"(?<![^\W\d])(?:{'|'.join(_TAX_NOTES)})(?!\w)\.?"
_TAX_NOTE = re.compile(rf"\({_ANY_NOTE}\)|(?:, )?{_ANY_NOTE}", re.IGNORECASE)
_SIGN_AS_COMMA = re.compile(r"^(\d+)€(\d+)")
_NO_CENTS = re.compile(r"(?<=\d)[.,]--?(?!\d)")
_ABBREVIATION_DOT = re.compile(r"(?<=[^\W\d])\.(?= |\d+[.,])")
_SIGN_AND_CENTS = re.compile(r"(?:€|eur|euro) ?[-+]?0?[.,]\d+ ?(?:c|ct|cts|cnt|cents?|¢)(?!\w)", re.IGNORECASE)
_SPELLINGS = tuple(
    (re.compile(pattern), short)
    for pattern, short in (
        (r"kilo-?watt?[ -]?(?:hours?|stunden?|uur|heures?|timm?e)|kw[ ·.-]h|kwu\b|\bunit\b", "kwh"),
        (r"mega-?watt?[ -]?(?:hours?|stunden?|uur|heures?|timm?e)", "mwh"),
        (r"(?:\b(?:per|pro|pr|je|par|le|du|por|al|za|a|each)\b\.?|/) ?(?=[km]?wh?\b)", "/"),
        (
            r"\b(?:euro[ -]?)?(?:cent(?:s|en|imes?|esimi)?|c[eé]ntimos?|cts?|c)\.? ?(?:d'|de |di )?(?:euros?|eur|€)",
            "ct",
        ),
        (r"\b(?:euro[ -]?)?(?:centen|centimes?|centesimi|senttiä|groszy)\b", "ct"),
        (r"\bdollars?\b", "$"),
        (r"\bpounds?\b", "£"),
        (r"\bkron(?:a|e|or|er)\b", "kr"),
        (r"\b(?:francs?|franken)\b", "chf"),
        (r"^[$€£] (?=(?:usd|cad|aud|nzd|eur|gbp)\b)", ""),
    )
)


def without_tax_note(text: str) -> str:
    """Return text less a note such as `TTC` or `inkl. 19 % MwSt.`, which changes no number."""
    pieces = _TAX_NOTE.split(typed.tidy(text))
    with_digits = [piece for piece in pieces if re.search(r"\d", piece)]
    if len(with_digits) > 1:  # Two numbers must not join into one.
        return text
    return " ".join(pieces).strip(" *")


def money(text: str, *, may_be_thousands: bool = False) -> tuple[float, str]:
    """Return the number in text such as `28,45 Cent je kWh brutto`, and its unit in short, such as `cent /kwh`."""
    plain = without_tax_note(text)
    plain = _SIGN_AS_COMMA.sub(r"\1,\2 €", plain)
    plain = _NO_CENTS.sub("", plain)
    plain = _ABBREVIATION_DOT.sub(" ", plain)
    if _SIGN_AND_CENTS.match(plain):  # People write € 0,28 cent for 28 cents.
        raise PriceError("wrong_unit", value=text)
    try:
        number, unit = typed.amount(plain, may_be_thousands=may_be_thousands)
    except PriceError as error:
        raise PriceError(error.key, **error.details | {"value": text}) from None
    if "( )" in unit:  # Brackets around the number may mean a credit.
        raise PriceError("not_a_number", value=text)
    unit = unit.replace("GBp", "p").casefold().rstrip(".")
    for spelling, short in _SPELLINGS:
        unit = spelling.sub(short, unit)
    return number, unit
