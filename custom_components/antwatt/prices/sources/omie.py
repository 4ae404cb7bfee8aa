"""Day-ahead prices for Spain and Portugal, through the built-in OMIE integration."""

from collections.abc import Mapping
from datetime import date, time, timedelta
from typing import Any

from homeassistant.helpers.entity_registry import RegistryEntry

from ..timeline import Interval
from .integration import DailyIntegration
from .provider import Option, one_of


class Omie(DailyIntegration):
    """Wholesale prices per kWh, without VAT."""

    name = "OMIE"
    domain = "omie"
    action = "get_prices_for_date"
    currency = "EUR"
    publishes = time(13, 30)
    usual_delay = timedelta(hours=1)

    @classmethod
    def answers_from(cls, entity: RegistryEntry) -> dict[str, Any]:
        """Take the sensor's country."""
        return {"area": entity.unique_id[:2].upper()}

    async def async_options(self) -> Mapping[str, Option]:
        """Ask for the country."""
        return {"area": one_of(["ES", "PT"], self.hass.config.country)}

    async def async_fetch_day(self, day: date) -> list[Interval]:
        """Return one market day's prices."""
        country = self.settings["area"].lower()
        reply = await self.async_call({"date": day.isoformat(), "countries": [country]})
        return self.read(reply.get(country), "price")
