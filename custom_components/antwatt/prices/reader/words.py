"""What the names of lists and columns say about their contents."""

from functools import lru_cache
import re

_WORD = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![^\W\d_A-Z])|\d+")
_ENERGY = re.compile(r"([km])wh", re.IGNORECASE)
_THIS_DAY = re.compile(r"current_?day|\bi_dag|aujourd_?hui")
_NEXT_DAY = re.compile(r"next_?day|\bi_morgen")
_MINUTES = re.compile(r"(\d)_min(?:ute)?s?(?![a-z])")


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


START = _set("start starts starting from begin begins since von van fra starttime startdate validfrom")
END = _set("end ends ending till until to stop bis tot til endtime enddate validto settlementdate")
BY_END = _set("end ends ending")
NOT_THE_INTERVAL = _set("updated created published publication fetched modified generated update")
DURATION = _set("duration minutes length resolution")
DATE = _set("date day datum dato fecha")
OF_THE_PRICES = _set("delivery business market trading price prices target for")
HOURS = _set("hour hours hr h hora heure stunde uur time")

TODAY = _set("today heute vandaag idag hoy oggi")
TOMORROW = _set("tomorrow morgen imorgen imorgon demain manana domani")
YESTERDAY = _set("yesterday gestern gisteren")
DAYS = TODAY | TOMORROW | YESTERDAY

PREDICTED = _set("forecast forecasts forecasted predicted prediction predictions estimated estimate provisional")
EXCERPT = _set("sorted cheapest cheap lowest highest best worst expensive ranked window windows min max average avg")
NOT_NOW = EXCERPT | _set("next previous mean median minimum maximum peak")
PRICE = _set("price prices value total rate rates cost tariff per preis prijs pris prix precio cena hinta marketprice")
OTHER_SERIES = _set("co carbon intensity emissions renewables temperature wind gas volume volumes pv standing rank")
NOT_A_PRICE = OTHER_SERIES | _set(
    "ranking level index score order position percent percentage percentile ratio quantile count id duration length "
    "resolution exr offset year month weekday soc quantity confidence"
)
NO_PRICE_ALONE = _set("hour minute minutes slot consumption usage power load exchange")
ALL_IN = _set("total gross brutto inc incl included including inclusive with all final import buy purchase")
PART = _set("ex exc excl excluded excluding exclusive without no net netto spot market raw wholesale base")
ADDITION = _set("tax taxes vat fee fees surcharge markup additional grid")
EXPORT = _set("export sell selling sale feed feedin injection return production")


@lru_cache(maxsize=1024)
def words(name: str) -> tuple[str, ...]:
    """Split a name such as `pricePerKWh` or `next_day_rates` into lower-case words."""
    tidy = _ENERGY.sub(lambda match: f"_{match[0].lower()}_", name)
    joined = _THIS_DAY.sub("today", "_".join(word.lower() for word in _WORD.findall(tidy)))
    return tuple(filter(None, _MINUTES.sub(r"\1min", _NEXT_DAY.sub("tomorrow", joined)).split("_")))


def says(name: str, vocabulary: frozenset[str]) -> bool:
    """Return whether a name holds one of the words."""
    return not vocabulary.isdisjoint(words(name))


def day_offset(name: str) -> int | None:
    """Return the day that a name speaks of, counted from today."""
    if {"after", "tomorrow"} <= set(words(name)):
        return 2
    return next((n for n, day in ((1, TOMORROW), (-1, YESTERDAY), (0, TODAY)) if says(name, day)), None)


def names_date(name: str) -> bool:
    """Return whether a name such as `delivery_date` says which day some prices are for."""
    return says(name, DATE) and set(words(name)) <= DATE | OF_THE_PRICES


def merit(name: str) -> int:
    """Rank a name by how surely it is the price that the home pays."""
    if says(name, EXPORT | EXCERPT):
        return -3
    if says(name, PART):
        return -1
    if says(name, ALL_IN):
        return 1
    return -2 if says(name, ADDITION) else 0


def could_be_price(column: str) -> bool:
    """Return whether a column's name leaves it possible that it holds a price."""
    return not says(column, NOT_A_PRICE) and (says(column, PRICE) or not says(column, NO_PRICE_ALONE))
