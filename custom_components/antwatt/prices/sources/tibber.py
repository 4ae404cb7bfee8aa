"""A home's total prices through the built-in Tibber integration."""

from collections.abc import Mapping
from typing import Any

from ..errors import PriceError
from ..timeline import Interval, utc
from .integration import Integration
from .provider import Option, one_of


class Tibber(Integration):
    """The total price for each home of the first account."""

    name = "Tibber"
    domain = "tibber"
    action = "get_prices"
    sells = False
    includes_tax = True

    @property
    def currency(self) -> str:
        """The action does not say, and Tibber bills in the currency of the home's country."""
        return self.hass.config.currency

    async def async_options(self) -> Mapping[str, Option]:
        """Ask which of the account's homes this is."""
        if not (homes := await self._async_homes({})):
            raise PriceError("nothing_published", provider=self.name)
        return {"home": one_of(sorted(homes))}

    async def async_confirmed(self) -> dict[str, Any]:
        """Note whether the account has other homes, one of which may be all that is left some day."""
        has_others = len(await self._async_homes({})) > 1
        return {**self.settings, "has_others": True} if has_others else dict(self.settings)

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Send an end, since without one only today comes back."""
        homes = await self._async_homes({"start": utc(start).isoformat(), "end": utc(end).isoformat()})
        home = self.settings["home"]
        if len(homes) == 1 and not self.settings.get("has_others"):  # It may be renamed in Tibber's app.
            home = next(iter(homes))
        if home not in homes:
            raise PriceError("home_gone", provider=self.name, home=home)
        return self.read(homes[home], "price")

    async def _async_homes(self, data: dict[str, Any]) -> Mapping[str, Any]:
        if not isinstance(homes := (await self.async_call(data)).get("prices"), Mapping):
            raise self.wrong_reply()
        return homes
