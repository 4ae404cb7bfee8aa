"""Hourly day-ahead prices for Germany and Austria, from aWATTar."""

from collections.abc import Mapping
from datetime import time, timedelta

from ..reader.units import PER_MWH, parse_unit
from ..timeline import Interval
from .provider import Option, one_of
from .web import WebProvider


class Awattar(WebProvider):
    """One call brings any number of days. Fair use is 100 calls a day."""

    name = "aWATTar"
    address = "https://api.awattar.{country}/v1/marketdata"
    currency = "EUR"
    credit = "aWATTar"
    publishes = time(14)
    usual_delay = timedelta(hours=1)

    async def async_options(self) -> Mapping[str, Option]:
        """Ask for the country."""
        return {"area": one_of(["AT", "DE"], self.hass.config.country)}

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Send both bounds, since without them only 24 hours come back."""
        url = self.address.format(country=self.settings["area"].lower())
        if (reply := await self.async_get(url, {"start": start * 1000, "end": end * 1000})) is None:
            return []
        prices = self.read(reply.get("data"), "marketprice", PER_MWH)
        units = {parse_unit(str(row.get("unit"))) for row in reply["data"]}
        if any(unit is None or unit.scale != PER_MWH for unit in units):
            raise self.wrong_reply()
        return prices
