"""A home's settings as they were understood, in Markdown."""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ...common.sentences import say, translated
from ...const import CONF_GRID_LIMIT_KW, CONF_PRICES
from ...forms.typed import plain
from ...house.meters import CONF_METERS
from ...prices.book import EXPORT, IMPORT
from ...prices.errors import as_text
from ...prices.holidays import holidays_around
from ...prices.schedule import Settings
from ...prices.tariff import Tariff
from ..prices import versions
from ..prices.parts import PARTS
from ..prices.source import Source, figure
from .today import Today

MOST_HOLIDAYS = 20


def summary(hass: HomeAssistant, data: Mapping[str, Any], sources: Mapping[str, Source], today: Today | None) -> str:
    """Return the price now with its make-up, the day's range, export, the limit, and each version's terms."""
    in_force = versions.in_force(data[CONF_PRICES].get("tariffs", ()))
    present, source = in_force[versions.NOW], sources.get(IMPORT)
    blocks = [*_prices(hass, present, sources, today)] if today else [say(hass, "setup_no_price")]
    limit_kw = data.get(CONF_GRID_LIMIT_KW)
    limits = [say(hass, "setup_limit", limit=plain(limit_kw))] if limit_kw else []
    if fuse_a := (meters := data.get(CONF_METERS, {})).get("fuse_a"):
        currents = ", ".join(f"`{each}`" for each in meters.get("phase_currents", ()))
        limits.append(say(hass, "setup_fuse" if currents else "setup_fuse_alone", amps=plain(fuse_a), sensors=currents))
    blocks += limits or [say(hass, "setup_no_limit")]
    for day, version in in_force.items():
        if day != versions.NOW:
            blocks.append(f"### {say(hass, 'setup_from', day=day)}")
        # Today's markup and tax are in the make-up of the price.
        left_out = ("change", "costs") if day == versions.NOW and today else ("change",)
        blocks += [_terms(hass, name, part, source) for name, part in version.items() if part and name not in left_out]
    return "\n\n".join(blocks)


def _prices(hass: HomeAssistant, version: Settings, sources: Mapping[str, Source], today: Today) -> Iterator[str]:
    unit = f"{hass.config.currency}/kWh"
    steps = [f"- {each}" for each in _make_up(hass, version, sources.get(IMPORT), today)]
    yield "\n".join([f"### {say(hass, 'setup_price', price=figure(today.price), unit=unit)}", *steps])
    low, high = (pick(today.quarters, key=today.quarters.__getitem__) for pick in (min, max))
    if today.quarters[low] != today.quarters[high]:
        prices = {"lowest": figure(today.quarters[low]), "highest": figure(today.quarters[high])}
        times = {"low_at": f"{dt_util.as_local(low):%H:%M}", "high_at": f"{dt_util.as_local(high):%H:%M}"}
        yield say(hass, "setup_range", **prices, **times)
    if "export" not in version:
        yield say(hass, "setup_no_export")
    else:
        origin = f" ({as_text(sources[EXPORT].name)})" if EXPORT in sources else ""
        yield say(hass, "setup_export", price=figure(today.export_price), unit=unit) + origin


def _make_up(hass: HomeAssistant, version: Settings, source: Source | None, today: Today) -> Iterator[str]:
    """Yield each step from the source or the typed price to the all-in price."""
    tariff, times = Tariff.from_settings(version), "\N{MULTIPLICATION SIGN}"
    if source:
        yield f"{as_text(source.name)}: {figure(today.source_price)} {source.currency}/kWh"
    steps = [
        ("rate", f"{times} {today.exchange_rate:g}", today.exchange_rate != 1),
        ("factor", f"{times} {tariff.factor:g}", tariff.factor != 1),
        ("typed", figure(today.energy_price), source is None),
        ("fee", _added(today.energy_price), source is not None and "energy" in version),
        ("markup", _added(tariff.markup), tariff.markup != 0),
    ]
    untaxed = today.source_price * today.exchange_rate * tariff.factor + today.energy_price + tariff.markup
    rest = today.price / tariff.tax_factor - untaxed
    tax = f"{_added(today.price - today.price / tariff.tax_factor)} ({(tariff.tax_factor - 1) * 100:g} %)"
    steps += [("rest", _added(rest), abs(rest) > 1e-6), ("tax", tax, tariff.tax_factor != 1)]
    yield from (say(hass, f"setup_step_{key}", amount=amount) for key, amount, applies in steps if applies)


def _added(amount: float) -> str:
    return f"{'+' if amount >= 0 else '-'} {figure(abs(amount))}"


def _terms(hass: HomeAssistant, name: str, part: Settings, source: Source | None) -> str:
    """List a part's answers under the labels that its form has."""
    step = "config.step.tariff" if name == "energy" and source is None else f"config.step.tariff_{name}"
    lines = [f"**{translated(hass, f'{step}.title')}**"]
    for question in PARTS[name].questions:
        if question.key in part:
            label = translated(hass, f"{step}.data.{question.key}")
            lines.append(f"- {label}: {question.tell(part[question.key], hass)}")
    if "holidays" in part:
        lines.append(f"- {say(hass, 'setup_holidays', days=_coming_holidays(part))}")
    return "\n".join(lines)


def _coming_holidays(part: Settings) -> str:
    today = dt_util.now().date()
    days = holidays_around(frozenset(part["holidays"]), part.get("observed"), today.year)
    coming = sorted(str(day) for day in days if today <= day < today + timedelta(days=365))
    return ", ".join(coming[:MOST_HOLIDAYS] + ["…"] * (len(coming) > MOST_HOLIDAYS)) or "-"
