"""Which currency a source is in, and roughly what a currency is worth."""

import re

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import State

from ...prices.reader import currency_of

# fmt: off
# These only tell a likely amount from one that is ten or a hundred times off. No price is ever converted by them.
_ROUGHLY_PER_EURO = {
    "AUD": 1.7, "BGN": 2, "BRL": 6, "CAD": 1.6, "CHF": 0.95, "CNY": 8, "CZK": 25, "DKK": 7.5, "EUR": 1, "GBP": 0.85,
    "HKD": 9, "HUF": 390, "IDR": 19000, "ILS": 4, "INR": 100, "ISK": 145, "JPY": 170, "KRW": 1600, "MXN": 21, "MYR": 5,
    "NOK": 11.5, "NZD": 1.9, "PHP": 65, "PLN": 4.3, "RON": 5, "RSD": 117, "SEK": 11, "SGD": 1.5, "THB": 38, "TWD": 35,
    "UAH": 48, "USD": 1.15, "ZAR": 20,
}
# fmt: on
_DOLLARS = ("USD", "AUD", "CAD", "NZD", "SGD", "HKD", "TWD", "MXN", "BRL", "ARS", "CLP", "COP", "UYU")
_CROWNS = ("SEK", "NOK", "DKK", "ISK")
# What each sign or word may stand for. The first is named where the home has none of them.
_SIGNS = (
    (r"€|eur|euros?|(?:eur|euro|€)[ _-]?c.*|c.*(?:€|eur)|snt", ("EUR",)),
    (r"£|p|pence|gbx", ("GBP",)),
    (r".{0,3}\$", _DOLLARS),
    (r"c|cts?|cnt|cents?|¢", ("EUR", "CHF", "ZAR", *_DOLLARS)),
    (r"[dns]?kr|[øö]re|oe?re", ("kr", *_CROWNS)),
    (r"zł|gr", ("PLN",)),
    (r"kč", ("CZK",)),
    (r"lei", ("RON",)),
    (r"rp|rappen", ("CHF", "IDR")),
)


def in_euros(amount: float, currency: str) -> float | None:
    """Return roughly what an amount is worth, if the currency is a known one."""
    return amount / _ROUGHLY_PER_EURO[currency] if currency in _ROUGHLY_PER_EURO else None


def rough_rate(theirs: str, ours: str) -> float | None:
    """Return roughly what one unit of a currency costs in another, if both are known."""
    euros = in_euros(1, theirs)
    return euros * _ROUGHLY_PER_EURO[ours] if euros and ours in _ROUGHLY_PER_EURO else None


def entity_currency(state: State | None, ours: str) -> str:
    """Return the currency of an entity's prices, which is the home's unless the entity shows that it is not."""
    if state is None:
        return ours
    unit = str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or state.attributes.get("unit") or "")[:40]
    names = [currency_of(state) or "", str(state.attributes.get("currency"))[:40], unit.partition("/")[0]]
    if code := next((name for name in names if name == ours or name in _ROUGHLY_PER_EURO), None):
        return code
    for name in names:
        for sign, codes in _SIGNS:
            if re.fullmatch(sign, name.strip(" .").casefold()):
                return ours if ours in codes else codes[0]
    return names[0] if re.fullmatch("[A-Z]{3}", names[0]) else ours
