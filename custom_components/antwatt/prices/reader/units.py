"""Units of price. A scale turns a number into the major currency unit per kWh."""

from collections.abc import Mapping
import re
from typing import Any, NamedTuple

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.generated.currencies import ACTIVE_CURRENCIES, HISTORIC_CURRENCIES

from ..errors import PriceError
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
_MAJOR = re.compile(r"[a-z]{0,3}[€£$¥₹₴₺₪₩₽฿]|euros?|[dns]?kr\.?|lei|din|kč|zł|ft|fr\.?|r|лв\.?|грн")
_CODES = ACTIVE_CURRENCIES | HISTORIC_CURRENCIES
_PER = re.compile(r"\s*/\s*|\s+(?:per|pro|pr\.?)\s+|\s+(?=[km]?wh)")
_PER_ENERGY = re.compile(r"(/|per )\s*[km]?wh", re.IGNORECASE)
_MASS = re.compile(r"k?g|lbs?\b|co2", re.IGNORECASE)
_MINOR_WORDS = frozenset({"ct", "cent", "cents", "pence", "ore", "oere", "øre", "öre", "snt", "rappen"})

# Above this, per kWh, a whole list is more likely in another unit than that dear.
_DEAR = {
    3.0: re.compile(r"€|£|eur|euros?|gbp|chf|usd|aud|cad|nzd|(a|au|c|ca|nz|us)?\$"),
    15.0: re.compile(r"sek|nok|dkk|[dns]?kr\.?|pln|zł|ron|lei"),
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
    money, *rest = _PER.split(re.sub(r"\(.*\)", "", text[:40]).replace("GBp", "p").strip().casefold(), maxsplit=1)
    energy = _ENERGY.get(rest[0].split(" ")[0]) if rest else 1.0
    if energy is None:
        return None
    if _MINOR.fullmatch(money):
        return Unit(CENTS * energy, 15.0)
    if money.upper() in _CODES or _MAJOR.fullmatch(money):
        dear = next((limit for limit, names in _DEAR.items() if names.fullmatch(money)), _DEAR_ANYWHERE)
        return Unit(energy, dear, complete=bool(rest), currency=money.upper() if len(money) == 3 else money)
    return None


def scaled(price: float, scale: float) -> float:
    """Return a price in the major unit per kWh, without the noise of binary fractions."""
    return round(price * scale, 10)


def unit_of(attributes: Mapping[str, Any]) -> tuple[str, Unit | None]:
    """Return the unit of an entity's state, as written and as understood."""
    keys = (ATTR_UNIT_OF_MEASUREMENT, "price_unit" if "price_unit" in attributes else "unit", "currency")
    stated, unit, currency = (str(attributes.get(key) or "")[:40] for key in keys)
    if not (stated or unit or currency) and _has_octopus_rates(attributes):
        stated = "GBP/kWh"
    if attributes.get("price_in_cents") is True or attributes.get("use_cent") is True:
        currency = "ct"
    text = stated or unit or currency
    understood = parse_unit(text)
    if not stated or (understood and not understood.complete):
        fuller = (parse_unit(each) for each in (unit, f"{stated or currency}/{unit}"))
        understood = next((each for each in fuller if each and each.complete), understood)
    return text, understood


def _has_octopus_rates(attributes: Mapping[str, Any]) -> bool:
    """Return whether this is one of Octopus Energy's event entities, which state their unit nowhere."""
    match attributes.get("rates"):
        case [{"start": _, "value_inc_vat": _}, *_]:
            return True
    return False


def no_scale(text: str, unit: Unit | None) -> PriceError:
    """Return why a unit does not give a scale."""
    if not text:
        return PriceError("unit_missing")
    return PriceError("not_a_price" if unit is None and is_foreign(text) else "unit_unclear", unit=text)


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
