"""Questions about settings that are possible but unlikely. None of them keeps anything from being saved."""

from collections.abc import Iterator, Mapping
from typing import Any

from homeassistant.core import HomeAssistant
import numpy as np

from ...common.sentences import say
from ...const import CONF_GRID_LIMIT_KW, CONF_PRICES
from ...forms import typed
from ...forms.typed import plain
from ...house.unmetered import unmetered
from ...prices.book import EXPORT, IMPORT
from ...prices.errors import as_text
from ...prices.schedule import Schedule, Settings
from ...prices.tariff import export_source
from ..grid_limit import limit_doubt
from ..prices import Outcome, versions
from ..prices.currencies import in_euros, rough_rate
from ..prices.questions import as_rows, hours_of, option_label
from ..prices.source import Source, figure
from .today import Today

# Per kWh, in about euros.
USUAL_PRICE = (0.02, 0.9)
MOST_EXPORT_PRICE = 0.5
MOST_ADDED = 0.35
MOST_ADDED_IN_WHOLE_UNITS = 0.15
"""Two kronor or more may well be meant as öre, though as much is not unheard of."""

USUAL_TAX_PERCENT = (2, 35)
MOST_TIMES_OFF = 1.5
NIGHT_AND_EVENING = np.array([4 * 60 + 30, 18 * 60])


def doubts(hass: HomeAssistant, data: Mapping[str, Any], outcome: Outcome, today: Today | None) -> Iterator[str]:
    """Yield a sentence for each."""
    in_force = versions.in_force(data[CONF_PRICES].get("tariffs", ()))
    source = outcome.sources.get(IMPORT)
    for version in in_force.values():
        sold_at = outcome.sources.get(EXPORT, source) if export_source(version) else None
        for name, each in (("costs", source), ("export", sold_at)):
            yield from _about_source(hass, each, version.get(name, {}).get("factor")) if each else ()
        yield from _about_amounts(hass, version, source)
        yield from _about_tax(hass, version, source)
        yield from _about_night(hass, version.get("energy", {}))
    yield from _about_hours(hass, outcome.typed)
    if today:
        yield from _about_today(hass, today)
    yield from _about_losses(hass, outcome, in_force)
    if CONF_GRID_LIMIT_KW in data and (doubt := limit_doubt(hass, data[CONF_GRID_LIMIT_KW])):
        yield doubt
    yield from (say(hass, f"setup_doubt_{key}") for key in unmetered(data))


def _about_source(hass: HomeAssistant, source: Source, factor: float | None) -> Iterator[str]:
    name, theirs, ours = as_text(source.name), source.currency, hass.config.currency
    if source.failure:
        yield say(hass, "setup_doubt_down", source=name, cause=source.failure.sentence(hass))
    usual, rate = rough_rate(theirs, ours), source.exchange.get("rate")
    if theirs != ours and rate is None:
        is_converted_by_factor = factor is not None and _is_far(abs(factor), 1) and not _is_far(abs(factor), usual)
        if not is_converted_by_factor:
            yield say(hass, "setup_doubt_currency", source=name, theirs=theirs, ours=ours)
        return
    if rate and _is_far(rate, usual):
        yield say(hass, "setup_doubt_rate", rate=f"{rate:g}", theirs=theirs, ours=ours)
    if factor is not None and _is_far(abs(factor), 1):
        yield say(hass, "setup_doubt_factor", source=name, factor=plain(factor))


def _is_far(value: float, usual: float | None) -> bool:
    return usual is not None and not usual / MOST_TIMES_OFF <= value <= usual * MOST_TIMES_OFF


def _about_amounts(hass: HomeAssistant, version: Settings, source: Source | None) -> Iterator[str]:
    """Question each amount per kWh that was more likely meant in cents."""
    currency = hass.config.currency
    amounts = [("markup", version.get("costs", {}).get("markup", 0), MOST_ADDED)]
    amounts += [("export", each, MOST_EXPORT_PRICE) for each in _prices_in(version.get("export", {}))]
    amounts += [("tier", row["change"], MOST_ADDED) for row in version.get("tiers", {}).get("bands", ())]
    kind, most = ("fee", MOST_ADDED) if source else ("price", USUAL_PRICE[1])
    amounts += [(kind, each, most) for each in _prices_in(version.get("energy", {}))]
    for kind, amount, most in amounts:
        is_whole = kind != "price" and abs(amount) >= 2
        if (in_euros(abs(amount), currency) or 0) > (MOST_ADDED_IN_WHOLE_UNITS if is_whole else most):
            told = {"amount": plain(amount), "currency": currency, "cents": plain(round(amount / 100, 10))}
            yield say(hass, "setup_doubt_cents", what=say(hass, f"setup_amount_{kind}"), **told)


def _prices_in(part: Settings) -> list[float]:
    return [row["price"] for row in (part, *part.get("periods", ())) if "price" in row]


def _about_tax(hass: HomeAssistant, version: Settings, source: Source | None) -> Iterator[str]:
    costs = version.get("costs", {})
    tax = costs.get("tax_percent", 0)
    if 0 < abs(tax) < USUAL_TAX_PERCENT[0]:
        yield say(hass, "setup_doubt_small_tax", tax=plain(tax), meant=f"{(tax - 1 if tax > 1 else tax) * 100:g}")
    elif abs(tax) > USUAL_TAX_PERCENT[1]:
        yield say(hass, "setup_doubt_large_tax", tax=plain(tax))
    if source and source.includes_tax and tax > 0:
        yield say(hass, "setup_doubt_taxed_twice", source=as_text(source.name))
    if source and source.includes_tax is False and not (tax or "markup" in costs or "energy" in version):
        yield say(hass, "setup_doubt_wholesale", source=as_text(source.name))


def _about_night(hass: HomeAssistant, energy: Settings) -> Iterator[str]:
    """Question a dearest period that has the small hours and not the evening."""
    prices = _prices_in(energy)
    for row, period in zip(energy.get("periods", ()), Schedule.from_settings(energy).periods, strict=True):
        has_night, has_evening = period.has_minutes(NIGHT_AND_EVENING)
        if has_night and not has_evening and min(prices) < period.value == max(prices):
            yield say(hass, "setup_doubt_night", hours=hours_of(row))


def _about_hours(hass: HomeAssistant, parts: Mapping[str, Settings]) -> Iterator[str]:
    """Tell of each time that was moved by twelve hours to fit the other end of its period."""
    for row in (row for part in parts.values() for row in as_rows(part.get("periods", []))):
        given = row["start"], row["end"]
        for text, completed in zip(given, typed.with_halves(*given), strict=True):
            if (read := typed.clock(completed)) != (bare := typed.clock(text)):
                yield say(hass, "setup_doubt_half_day", typed=as_text(text), read=read, other=bare)


def _about_today(hass: HomeAssistant, today: Today) -> Iterator[str]:
    currency = hass.config.currency
    usual, dearest = (in_euros(each, currency) for each in (today.usual_price, max(today.quarters.values())))
    if usual is not None and usual > USUAL_PRICE[1]:
        yield say(hass, "setup_doubt_dear", price=figure(today.usual_price), currency=currency)
    if dearest is not None and dearest < USUAL_PRICE[0]:
        yield say(hass, "setup_doubt_cheap", price=figure(max(today.quarters.values())), currency=currency)
    if today.export_price > max(today.price, 0) or today.export_mostly_pays_more:
        yield say(hass, "setup_doubt_export")


def _about_losses(hass: HomeAssistant, outcome: Outcome, in_force: Mapping[str, Settings]) -> Iterator[str]:
    """Tell what saving would take away."""
    if not outcome.before:
        return
    present, *later = outcome.before
    for name, part in present.items():
        is_first_form = name in ("energy", "costs") and outcome.changes_kind
        if part and name not in in_force[versions.NOW] and not is_first_form:
            yield say(hass, "setup_doubt_removed", part=option_label(hass, "tariff_part", name))
    for name in ("costs", "export"):
        if "factor" in present.get(name, {}) and "factor" not in in_force[versions.NOW].get(name, {}):
            yield say(hass, "setup_doubt_factor_dropped", factor=plain(present[name]["factor"]))
    for day in map(versions.starts, later):
        if day not in in_force:
            yield say(hass, "setup_doubt_withdrawn", day=day)
    if "change" in outcome.typed and outcome.typed["change"]["starts"] not in in_force:
        yield say(hass, "setup_doubt_started", day=outcome.typed["change"]["starts"])
