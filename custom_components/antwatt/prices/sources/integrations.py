"""Home Assistant's own integrations, which give their prices through an action."""

from abc import abstractmethod
import asyncio
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any, ClassVar

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import BooleanSelector, ConfigEntrySelector

from ...common.compat import vol
from ...const import LOGGER
from ..errors import PriceError
from ..reader.units import PER_MWH
from ..timeline import Interval, overlay, utc
from .provider import Option, Provider, one_of

TIMEOUT = 60


class Integration(Provider):
    """A provider that is another integration."""

    domain: ClassVar[str]
    history_days = 0

    @classmethod
    def is_available(cls, hass: HomeAssistant) -> bool:
        """Return whether the integration is set up."""
        return bool(hass.config_entries.async_loaded_entries(cls.domain))

    @property
    def entries(self) -> list[ConfigEntry]:
        """The integration's loaded entries, of which there is at least one."""
        if not (entries := self.hass.config_entries.async_loaded_entries(self.domain)):
            raise PriceError("not_loaded", provider=self.name)
        return entries

    async def async_call(self, action: str, data: dict[str, Any]) -> Mapping[str, Any]:
        """Return an action's response."""
        try:
            async with asyncio.timeout(TIMEOUT):
                response = await self.hass.services.async_call(
                    self.domain, action, data, blocking=True, return_response=True
                )
        except vol.Invalid as error:
            raise PriceError("option_not_offered", provider=self.name) from error
        except Exception as error:  # These actions let their libraries' own errors through.
            LOGGER.debug("%s.%s failed", self.domain, action, exc_info=True)
            raise PriceError("provider_failed", provider=self.name, cause=str(error) or type(error).__name__) from error
        return response or {}


class DailyIntegration(Integration):
    """An integration that is asked one day at a time, so that an unpublished day costs no other."""

    history_days = 2

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Return the days that can be had, or raise the last failure if there is none."""
        prices: list[Interval] = []
        failure = None
        for day in await self.async_days(start, end):
            try:
                prices = overlay(prices, await self.async_fetch_day(day))
            except PriceError as error:
                failure = error
        if failure and not prices:
            raise failure
        return prices

    @abstractmethod
    async def async_fetch_day(self, day: date) -> list[Interval]:
        """Return one market day's prices."""


class NordPool(DailyIntegration):
    """Wholesale prices per MWh, without VAT."""

    name = "Nord Pool"
    domain = "nordpool"

    @classmethod
    def is_available(cls, hass: HomeAssistant) -> bool:
        """Tell the core integration from the custom one, which shares its domain."""
        return super().is_available(hass) and hass.services.has_service(cls.domain, "get_prices_for_date")

    @property
    def currency(self) -> str:
        """The currency that the integration was set up with."""
        return str(self._entry.data.get("currency", ""))

    @property
    def _entry(self) -> ConfigEntry:
        return max(self.entries, key=lambda entry: self.settings["area"] in entry.data.get("areas", ()))

    async def async_options(self) -> Mapping[str, Option]:
        """Ask which of the integration's areas the home is in."""
        return {"area": one_of(sorted({area for entry in self.entries for area in entry.data.get("areas", ())}))}

    async def async_fetch_day(self, day: date) -> list[Interval]:
        """Return one market day's prices."""
        area = self.settings["area"]
        # Older releases refuse a list of areas.
        data = {"config_entry": self._entry.entry_id, "date": day.isoformat(), "areas": area}
        return self.read((await self.async_call("get_prices_for_date", data)).get(area), "price", PER_MWH)


class Tibber(Integration):
    """The total price for each home of the first account."""

    name = "Tibber"
    domain = "tibber"
    sells = False

    @property
    def currency(self) -> str:
        """The action does not say, and Tibber bills in the currency of the home's country."""
        return self.hass.config.currency

    async def async_options(self) -> Mapping[str, Option]:
        """Ask which of the account's homes this is."""
        if not (homes := await self._async_homes({})):
            raise PriceError("nothing_published", provider=self.name)
        return {"home": one_of(sorted(homes))}

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Send an end, since without one only today comes back."""
        homes = await self._async_homes({"start": utc(start).isoformat(), "end": utc(end).isoformat()})
        home = next(iter(homes)) if len(homes) == 1 else self.settings["home"]  # It may be renamed in Tibber's app.
        return self.read(homes.get(home), "price")

    async def _async_homes(self, data: dict[str, Any]) -> Mapping[str, Any]:
        if not isinstance(homes := (await self.async_call("get_prices", data)).get("prices"), Mapping):
            raise self.wrong_reply()
        return homes


class DutchSupplier(DailyIntegration):
    """Prices with VAT, by the hour or the quarter-hour, with or without the supplier's fees and energy tax."""

    currency = "EUR"
    action: ClassVar[str]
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
        if not self.selling:
            data |= {"incl_vat": True} | (self.all_in if self.settings["all_in"] else {})
        action = "get_energy_return_prices" if self.selling else self.action
        return self.read((await self.async_call(action, data)).get("prices"), "price")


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


class Amber(Integration):
    """Forecasts that change by the minute. The action reads the integration's copy and calls no server."""

    name = "Amber"
    domain = "amberelectric"
    currency = "AUD"
    refresh = timedelta(minutes=5)

    async def async_options(self) -> Mapping[str, Option]:
        """Ask for the site and, for import, the channel."""
        options = {"site": Option(ConfigEntrySelector({"integration": self.domain}), self.entries[0].entry_id)}
        channel = one_of(["general", "controlled_load"], "general", "amber_channel")
        return options if self.selling else options | {"channel": channel}

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Return all the forecasts. A feed-in price is already positive when it pays the home."""
        channel = "feed_in" if self.selling else self.settings["channel"]
        data = {"config_entry_id": self.settings["site"], "channel_type": channel}
        return self.read((await self.async_call("get_forecasts", data)).get("forecasts"), "per_kwh")
