"""A source of prices as the dialog knows it."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any, Self

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ...const import CONF_PRICES
from ...prices.book import EXPORT
from ...prices.errors import PriceError, as_text
from ...prices.exchange import EXCHANGE
from ...prices.feeds import ENTITY, SAME_AS_IMPORT
from ...prices.schedule import Settings
from ...prices.sources import PROVIDERS
from ...prices.timeline import HOUR, MINUTE, Timeline, between, utc
from .currencies import entity_currency

# These settings say how a source is read, and not which one it is.
_DETAILS = ("layout", "tomorrow_entity_id", "has_others")


@dataclass(frozen=True, kw_only=True)
class Source:
    """Its settings, and what it has published."""

    settings: dict[str, Any]
    name: str
    currency: str
    prices: Timeline
    exchange: Settings = field(default_factory=dict)
    credit: str | None = None
    failure: PriceError | None = None
    """Why it could not be read just now."""

    @classmethod
    def of(cls, hass: HomeAssistant, settings: Settings, prices: Timeline) -> Self:
        """Look up a source's name and currency."""
        currency = hass.config.currency
        if settings["kind"] == ENTITY:
            state = hass.states.get(settings["entity_id"])
            name, currency = state.name if state else settings["entity_id"], entity_currency(state, currency)
        else:
            provider = PROVIDERS[settings["kind"]](hass, settings)
            name = provider.name
            with suppress(PriceError):
                currency = provider.currency or currency
        return cls(settings=dict(settings), name=name, currency=currency, prices=prices)

    @classmethod
    def in_use(cls, hass: HomeAssistant, entry: ConfigEntry | None, side: str) -> Self | None:
        """Return a home's present source for import or export, if it has one of its own."""
        stored = entry.data[CONF_PRICES] if entry else {}
        if entry is None or side not in stored or (side == EXPORT and stored[side]["kind"] == SAME_AS_IMPORT):
            return None
        known = entry.runtime_data.home.prices.known_prices(side) if entry.state is ConfigEntryState.LOADED else []
        source, exchange = cls.of(hass, stored[side], known), stored.get(EXCHANGE, {}).get(side, {})
        return replace(source, exchange=exchange, currency=exchange.get("currency", source.currency))

    @property
    def ahead(self) -> Timeline:
        """Its prices from now on."""
        return between(self.prices, dt_util.utcnow().timestamp(), inf)

    @property
    def looks_ahead(self) -> bool:
        """Whether it lists the coming prices."""
        return self.settings["kind"] != ENTITY or "layout" in self.settings

    @property
    def includes_tax(self) -> bool | None:
        """Whether its import prices have VAT in them, if that is known."""
        provider = PROVIDERS.get(self.settings["kind"])
        return provider.includes_tax if provider else None

    def is_same(self, settings: Settings) -> bool:
        """Return whether some settings are for this source, in the same unit."""
        keys = (self.settings.keys() | settings.keys()).difference(_DETAILS)
        return all(self.settings.get(key) == settings.get(key) for key in keys)

    def preview(self, hass: HomeAssistant) -> dict[str, str]:
        """Return the placeholders of a form that shows what was read, or why nothing was."""
        if self.failure:
            return {"source": as_text(self.name), "cause": self.failure.sentence(hass)}
        now, ahead = dt_util.utcnow().timestamp(), self.ahead
        values = [row.price for row in ahead]
        return {
            "source": as_text(self.name),
            "unit": as_text(f"{self.currency}/kWh"),
            "now": figure(values[0]) if ahead[0].start <= now else "?",
            "lowest": figure(min(values)),
            "highest": figure(max(values)),
            "until": f"{dt_util.as_local(utc(ahead[-1].end)):%Y-%m-%d %H:%M}",
            "hours": f"{(ahead[-1].end - now) / HOUR:.0f}",
            "minutes": str(min(row.end - row.start for row in ahead) // MINUTE),
            "credit": as_text(self.credit or ""),
        }


def is_same_source(one: Source | None, other: Source | None) -> bool:
    """Return whether two tariffs follow the same source, or both follow none."""
    return one.is_same(other.settings) if one and other else one is other


def figure(price: float) -> str:
    """Return a price with two to four decimals."""
    return f"{price:z.4f}".removesuffix("0").removesuffix("0")
