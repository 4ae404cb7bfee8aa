"""Prices through the built-in Green Planet Energy integration."""

from collections.abc import Mapping
from datetime import timedelta

from ..timeline import Interval
from .integration import Integration
from .provider import Option

MOST_HOURS = 24


class GreenPlanet(Integration):
    """The action reads the integration's copy and calls no server. It reaches a day ahead, so it is asked often."""

    name = "Green Planet Energy"
    domain = "green_planet_energy"
    action = "get_prices"
    currency = "EUR"
    refresh = timedelta(minutes=30)
    sells = False
    includes_tax = None

    async def async_options(self) -> Mapping[str, Option]:
        """Ask nothing."""
        return {}

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Return as much as the action gives."""
        reply = await self.async_call({"config_entry_id": self.entries[0].entry_id, "hours": MOST_HOURS})
        return self.read(reply.get("prices"), "price")
