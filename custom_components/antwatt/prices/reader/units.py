"""Units of price. A scale turns a number into the major currency unit per kWh."""

import re
from typing import NamedTuple

from .words import says, words

CENTS = 0.01
PER_MWH = 0.001
SCALES = {"per_kwh": 1.0, "cents_per_kwh": CENTS, "per_mwh": PER_MWH}
"""The units that a user can name."""

_ENERGY = {"kwh": 1.0, "mwh": PER_MWH, "wh": 1000.0}
_MINOR = re.compile(
    r"(eur|euro|€|us|au|nz)?[ _-]?(c|ct|cts|cnt|cent|cents|¢)\.?(€|eur|\$)?"
    r"|p|pence|gbx|[øö]re|oere|ore|snt|sentti|senti|rp\.?|rappen|gr|grosz|hal|bani|centimes?|c[eé]ntimos?"
)
_MAJOR = re.compile(r"[a-z]{0,3}[€£$¥₹₴₺₪₩₽฿]|[a-z]{3}|euros?|kr\.?|kč|zł|ft|fr\.?|r|лв\.?|грн")
_NOT_MONEY = frozenset({"kwh", "mwh", "min", "ppm", "hpa", "lux", "dbm", "rpm", "bar", "gal", "mph", "kva", "psi"})
_PER = re.compile(r"\s*/\s*|\s+(?:per|pro|pr\.?)\s+|\s+(?=[km]?wh)")
_PER_ENERGY = re.compile(r"(/|per )\s*[km]?wh", re.IGNORECASE)
_MASS = re.compile(r"k?g|lbs?\b|co2", re.IGNORECASE)
_MINOR_WORDS = frozenset({"ct", "cent", "cents", "pence", "ore", "oere", "øre", "öre", "snt", "rappen"})

# Above this, per kWh, a whole list is more likely in another unit than that dear.
_DEAR = {
    3.0: re.compile(r"€|£|euros?|gbp|chf|usd|aud|cad|nzd|\$"),
    15.0: re.compile(r"sek|nok|dkk|kr\.?|pln|zł|ron|lei"),
    30.0: re.compile(r"czk|kč"),
}
_DEAR_ANYWHERE = 5000.0


class Unit(NamedTuple):
    """A unit of price."""

    scale: float
    dear: float = _DEAR_ANYWHERE
    complete: bool = True
    """False for a currency alone, which does not say per what."""
    currency: str | None = None


def parse_unit(text: str) -> Unit | None:
    """Read a unit such as `c/kWh`, `EUR / MWh` or `€`. Return None for anything that is no price of electricity."""
    money, *rest = _PER.split(re.sub(r"\(.*\)", "", text[:40]).strip().casefold(), maxsplit=1)
    energy = _ENERGY.get(rest[0].split(" ")[0]) if rest else 1.0
    if energy is None or money in _NOT_MONEY:
        return None
    if _MINOR.fullmatch(money):
        return Unit(CENTS * energy, 15.0)
    if _MAJOR.fullmatch(money):
        dear = next((limit for limit, names in _DEAR.items() if names.fullmatch(money)), _DEAR_ANYWHERE)
        return Unit(energy, dear, complete=bool(rest), currency=money.upper() if len(money) == 3 else money)
    return None


def is_foreign(text: str) -> bool:
    """Return whether a unit that is not understood is surely no price of electricity, such as `kW` or `€/m³`."""
    return not _PER_ENERGY.search(text) or bool(_MASS.match(text))


def scale_in_name(name: str) -> float | None:
    """Return the scale that a name such as `price_ct_per_kwh` states beyond doubt."""
    if "mwh" in words(name):
        return PER_MWH
    if says(name, _MINOR_WORDS) or {"p", "kwh"} <= set(words(name)) or {"c", "kwh"} <= set(words(name)):
        return CENTS
    return None
