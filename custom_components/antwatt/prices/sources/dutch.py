"""Dutch suppliers' prices, through their built-in integrations."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any, ClassVar

from homeassistant.helpers.selector import BooleanSelector

from ..timeline import Interval
from .integration import DailyIntegration, Integration
from .provider import Option


class DutchSupplier(DailyIntegration):
    """Prices with VAT, by the hour or the quarter-hour, with or without the supplier's fees and energy tax."""

    currency = "EUR"
    includes_tax = True
    usual_delay = timedelta(hours=3)  # Their own integrations ask for tomorrow only from 14:00 UTC.
    quarter_hours: ClassVar[dict[str, str]]
    all_in: ClassVar[dict[str, str]]

    async def async_options(self) -> Mapping[str, Option]:
        """Ask what the contract charges by."""
        options = {"quarter_hours": Option(BooleanSelector(), False)}
        return options if self.selling else options | {"all_in": Option(BooleanSelector(), True)}

    async def async_fetch_day(self, day: date) -> list[Interval]:
        """Send no option that is at its default, since older releases know none of them."""
        data: dict[str, Any] = {"config_entry": self.entries[0].entry_id, "start": str(day), "end": str(day)}
        if self.settings["quarter_hours"]:
            data |= self.quarter_hours
        if not self.selling and self.settings["all_in"]:
            data |= self.all_in
        action = "get_energy_return_prices" if self.selling else self.action
        if not self.selling or self._takes(action, "incl_vat"):
            data["incl_vat"] = True
        return self.read((await self.async_call(data, action)).get("prices"), "price")

    def _takes(self, action: str, field: str) -> bool:
        """Tell whether an action has a field. Older releases require one for export that later ones refuse."""
        found = self.hass.services.async_services_for_domain(self.domain).get(action)
        return field in getattr(found and found.schema, "schema", {})


class EnergyZero(DutchSupplier):
    """EnergyZero, which also serves ANWB and other resellers."""

    name = "EnergyZero"
    domain = "energyzero"
    sells = False
    action = "get_energy_prices"
    quarter_hours: ClassVar = {"interval": "quarter"}
    all_in: ClassVar = {"price_type": "all_in"}


class EasyEnergy(DutchSupplier):
    """easyEnergy, which has an export price too."""

    name = "easyEnergy"
    domain = "easyenergy"
    action = "get_energy_usage_prices"
    quarter_hours: ClassVar = {"granularity": "quarter"}
    all_in: ClassVar = {"price_type": "invoice"}


class Zonneplan(Integration):
    """Prices with tax. The action reads the integration's copy and calls no server."""

    name = "Zonneplan"
    domain = "zonneplan"
    action = "get_electricity_prices"
    currency = "EUR"
    refresh = timedelta(minutes=30)
    sells = False
    includes_tax = True

    async def async_options(self) -> Mapping[str, Option]:
        """Ask what the contract charges by."""
        return {"quarter_hours": Option(BooleanSelector(), False)}

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Return all that the integration has."""
        interval = "quarter" if self.settings["quarter_hours"] else "hour"
        reply = await self.async_call({"config_entry": self.entries[0].entry_id, "interval": interval})
        return self.read(reply.get("prices"), "price")
