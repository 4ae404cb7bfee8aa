"""Day-ahead prices for most of Europe, from Fraunhofer ISE's Energy-Charts."""

from collections.abc import Mapping
import re

from homeassistant.util import dt as dt_util

from ...common.sentences import say
from ..reader.units import PER_MWH, parse_unit
from ..timeline import Interval
from .provider import Option, one_of
from .web import WebProvider

# fmt: off
ZONES = [
    "AT", "BE", "BG", "CH", "CZ", "DE-LU", "DK1", "DK2", "EE", "ES", "FI", "FR", "GR", "HR", "HU", "IT-Calabria",
    "IT-Centre-North", "IT-Centre-South", "IT-North", "IT-Sardinia", "IT-Sicily", "IT-South", "LT", "LV", "ME", "NL",
    "NO1", "NO2", "NO3", "NO4", "NO5", "PL", "PT", "RO", "RS", "SE1", "SE2", "SE3", "SE4", "SI", "SK",
]
# fmt: on
_OTHER_CLOCKS = {"PT": "Europe/Lisbon"} | dict.fromkeys(("BG", "EE", "FI", "GR", "LT", "LV", "RO"), "Europe/Athens")
_CREDIT = "Energy-Charts.info (Fraunhofer ISE)"
_NOT_PLAIN = re.compile(r"[^\w .,:;/|()-]")


class EnergyCharts(WebProvider):
    """One call brings any number of days. It allows two a minute."""

    name = "Energy-Charts"
    address = "https://api.energy-charts.info/price"
    currency = "EUR"
    credit = _CREDIT

    async def async_options(self) -> Mapping[str, Option]:
        """Ask for the bidding zone."""
        country = self.hass.config.country
        return {"area": one_of(ZONES, "DE-LU" if country in ("DE", "LU") else country)}

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Ask for whole days, which it counts by the bidding zone's clocks. It answers 404 while it has none."""
        clocks = await dt_util.async_get_time_zone(_OTHER_CLOCKS.get(self.settings["area"], self.market_zone))
        days = await self.async_days(start, end, clocks)
        query = {"bzn": self.settings["area"], "start": days[0].isoformat(), "end": days[-1].isoformat()}
        if (reply := await self.async_get(self.address, query)) is None:
            return []
        times, prices, licence = (reply.get(key) for key in ("unix_seconds", "price", "license_info"))
        if not (isinstance(times, list) and isinstance(prices, list) and len(times) == len(prices)):
            raise self.wrong_reply()
        if isinstance(licence, str):
            self.attribution = say(self.hass, "setup_credit", source=f"{_CREDIT}: {_NOT_PLAIN.sub('', licence[:200])}")
        unit = parse_unit(str(reply.get("unit")))
        rows = [{"start": time, "price": price} for time, price in zip(times, prices, strict=True)]
        return self.read(rows, "price", unit.scale if unit and unit.complete else PER_MWH)
