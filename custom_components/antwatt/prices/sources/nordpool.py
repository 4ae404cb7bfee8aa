"""Day-ahead prices through the built-in Nord Pool integration."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.helpers.entity_registry import RegistryEntry

from ..reader.units import PER_MWH
from ..timeline import Interval
from .integration import DailyIntegration
from .provider import Option, one_of

CURRENCIES = ("DKK", "EUR", "NOK", "PLN", "RON", "SEK")


class NordPool(DailyIntegration):
    """Wholesale prices per MWh, without VAT."""

    name = "Nord Pool"
    domain = "nordpool"
    action = "get_prices_for_date"
    usual_delay = timedelta()

    @classmethod
    def answers_from(cls, entity: RegistryEntry) -> dict[str, Any]:
        """Take the sensor's area."""
        return {"area": entity.unique_id.rpartition("-")[0]}

    @property
    def currency(self) -> str:
        """The currency that was asked for, or else the one that the integration was set up with."""
        return str(self.settings.get("currency") or self._entry.data.get("currency", ""))

    @property
    def _entry(self) -> ConfigEntry:
        return max(self.entries, key=lambda entry: self.settings["area"] in entry.data.get("areas", ()))

    async def async_options(self) -> Mapping[str, Option]:
        """Ask for the home's area, and for the currency if the integration has another than the home."""
        options = {"area": one_of(sorted({area for entry in self.entries for area in entry.data.get("areas", ())}))}
        own = self.hass.config.currency
        if own in CURRENCIES and any(entry.data.get("currency") != own for entry in self.entries):
            options["currency"] = one_of(list(CURRENCIES), own)
        return options

    async def async_fetch_day(self, day: date) -> list[Interval]:
        """Return one market day's prices."""
        area = self.settings["area"]
        # Older releases refuse a list of areas.
        data = {"config_entry": self._entry.entry_id, "date": day.isoformat(), "areas": area}
        if "currency" in self.settings:
            data["currency"] = self.settings["currency"]
        return self.read((await self.async_call(data)).get(area), "price", PER_MWH)
