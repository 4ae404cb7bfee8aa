"""A home's prices: what its sources have published, kept across restarts and turned into rates."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import async_track_state_change_event, async_track_utc_time_change

from ..const import CONF_PRICES
from ..model.outlook import Rates
from .estimate import Outlook
from .exchange import EXCHANGE, Exchange
from .feeds import SAME_AS_IMPORT, Feed, create_feed
from .pricing import Pricing
from .renames import by_registry_id
from .repairs import PriceRepairs
from .schedule import Almanac
from .special_days import SpecialDays
from .store import ENTITIES, PriceStore
from .tariff import Tariff, tariffs_from_settings
from .timeline import Interval, Timeline

IMPORT, EXPORT = "source", "export_source"
SAVE_DELAY = 10


async def async_remove_prices(hass: HomeAssistant, entry_id: str) -> None:
    """Delete a home's stored prices."""
    await PriceStore(hass, entry_id).async_remove()


def pricing_of(
    tariffs: Sequence[Tariff],
    almanac: Almanac,
    outlooks: Mapping[str, Outlook | None],
    exchanges: Mapping[str, Exchange],
) -> Pricing | None:
    """Join a tariff to its sources, or return None if the import source has given no price at all."""
    if IMPORT in outlooks and outlooks[IMPORT] is None:
        return None
    sold_at = EXPORT if EXPORT in outlooks else IMPORT
    rates = {side: exchange.rate for side, exchange in exchanges.items()}
    return Pricing(
        tariffs=tariffs,
        almanac=almanac,
        source=outlooks.get(IMPORT),
        export_source=outlooks.get(sold_at),
        exchange_rate=rates.get(IMPORT, 1.0),
        export_exchange_rate=rates.get(sold_at, 1.0),
    )


class PriceBook:
    """Follows a home's price sources. `on_change` is called only when prices have really changed."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, on_change: Callable[[], None]) -> None:
        self.hass, self.entry, self._on_change = hass, entry, on_change
        settings = entry.data[CONF_PRICES]
        self._tariffs = tariffs_from_settings(settings)
        self._feeds: dict[str, Feed] = {
            side: create_feed(hass, settings[side], selling=side == EXPORT)
            for side in (IMPORT, EXPORT)
            if side in settings and settings[side]["kind"] != SAME_AS_IMPORT
        }
        self._exchanges = {side: Exchange(rate) for side, rate in settings.get(EXCHANGE, {}).items()}
        self._days = SpecialDays(hass, settings)
        self._almanac = self._days.almanac
        self.source_entity_ids = [entity_id for feed in self._feeds.values() for entity_id in feed.entity_ids]
        self._entities = by_registry_id(hass, [*self.source_entity_ids, *self._tariff_entity_ids])
        self._store = PriceStore(hass, entry.entry_id)
        self._repairs: PriceRepairs | None = None
        """There only while the book runs."""
        self._is_unsaved = False
        self._unsubscribers: list[CALLBACK_TYPE] = []

    @property
    def pricing(self) -> Pricing | None:
        """The tariff with all that is known now, or None while the source has given no price at all."""
        outlooks = {side: feed.outlook for side, feed in self._feeds.items()}
        return pricing_of(self._tariffs, self._days.almanac, outlooks, self._exchanges)

    @property
    def _tariff_entity_ids(self) -> list[str]:
        return self._days.entity_ids + [entity_id for each in self._exchanges.values() for entity_id in each.entity_ids]

    @property
    def attribution(self) -> str | None:
        """The credit that the sources require."""
        return "; ".join(dict.fromkeys(filter(None, (feed.attribution for feed in self._feeds.values())))) or None

    def known_prices(self, side: str) -> Timeline:
        """Return what one of the sources has published."""
        return self._feeds[side].prices if side in self._feeds else []

    def rates(self, edges: Sequence[datetime], used_kwh: float = 0.0) -> Rates | None:
        """Return the rates between consecutive edges, given the kWh used so far in the billing cycle."""
        return pricing.rates(edges, used_kwh) if (pricing := self.pricing) else None

    async def async_start(self) -> None:
        """Load the stored prices and follow the sources, without waiting for any of them."""
        takers = {name: part.restore for name, part in self._stored_parts.items()}
        if not await self._store.async_restore(takers, self._entities):
            self.async_save_soon()
        self._almanac = self._days.almanac
        for feed in self._feeds.values():
            feed.async_start(self)
        self._async_look_at_rates()
        self._repairs = PriceRepairs(self.hass, self.entry)
        self._unsubscribers = [
            async_track_utc_time_change(self.hass, self._async_quarter_hour, minute="/15", second=0),
            async_track_state_change_event(self.hass, self._days.entity_ids, self._async_look_at_days),
        ]
        self._async_look_at_days()
        self._async_check_sources()

    async def async_stop(self) -> None:
        """Stop following the sources, and save."""
        self._repairs = None
        while self._unsubscribers:
            self._unsubscribers.pop()()
        for feed in self._feeds.values():
            feed.async_stop()
        if self._is_unsaved:
            await self._store.async_save(self._as_stored())

    @callback
    def async_add_event(self, start: int, end: int, price: float | None, export_price: float | None) -> None:
        """Replace the all-in prices between two instants."""
        for side, value in (("import", price), ("export", export_price)):
            if value is not None:
                self._days.add_event(side, Interval(start, end, value))
        self._async_days_updated()

    @callback
    def async_clear_events(self, start: int, end: int) -> None:
        """Withdraw the added events between two instants."""
        self._days.clear_events(start, end)
        self._async_days_updated()

    @callback
    def async_changed(self) -> None:
        """Take note that prices have changed."""
        self.async_save_soon()
        if self._repairs:
            self._async_check_sources()
            self._on_change()

    @callback
    def async_health_changed(self) -> None:
        """Take note that a source has begun to fail, or has stopped."""
        self.async_save_soon()
        self._async_check_sources()

    @callback
    def async_save_soon(self) -> None:
        """Save once, however many changes follow in the meantime."""
        if not self._is_unsaved:
            self._is_unsaved = True
            self._store.async_delay_save(self._as_stored, SAVE_DELAY)

    @property
    def _stored_parts(self) -> dict[str, Feed | SpecialDays | Exchange]:
        exchanges = {f"{EXCHANGE}_{side}": each for side, each in self._exchanges.items()}
        return {**self._feeds, "days": self._days, **exchanges}

    def _as_stored(self) -> dict[str, Any]:
        self._is_unsaved = False
        return {name: part.as_stored() for name, part in self._stored_parts.items()} | {ENTITIES: self._entities}

    @callback
    def _async_quarter_hour(self, _: datetime) -> None:
        self._async_look_at_days()
        self._async_look_at_rates()
        self._async_check_sources()

    @callback
    def _async_look_at_rates(self) -> None:
        for exchange in self._exchanges.values():
            if exchange.update(self.hass):
                self.async_changed()

    @callback
    def _async_look_at_days(self, _: object = None) -> None:
        if self._days.entity_ids:
            self.entry.async_create_background_task(self.hass, self._async_update_days(), "read special days")

    async def _async_update_days(self) -> None:
        await self._days.async_update()
        self._async_days_updated()

    @callback
    def _async_days_updated(self) -> None:
        if (almanac := self._days.almanac) != self._almanac:
            self._almanac = almanac
            self.async_changed()

    @callback
    def _async_check_sources(self) -> None:
        if self._repairs:
            for side in (IMPORT, EXPORT):
                self._repairs.check_source(side, self._feeds.get(side))
            self._repairs.check_entities(self._tariff_entity_ids)
