"""Australian five-minute prices, through the built-in Amber integration."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import ConfigEntrySelector

from ..reader.values import as_number
from ..timeline import Interval, overlay
from .integration import Integration
from .provider import Option, one_of

CHANNELS = ["general", "controlled_load"]


class Amber(Integration):
    """Forecasts that change by the minute. The action reads the integration's copy and calls no server."""

    name = "Amber"
    domain = "amberelectric"
    action = "get_forecasts"
    currency = "AUD"
    refresh = timedelta(minutes=5)
    includes_tax = True

    @classmethod
    def answers_from(cls, entity: er.RegistryEntry) -> dict[str, Any]:
        """Take the sensor's site and channel."""
        return {"site": entity.config_entry_id, "channel": entity.unique_id.rpartition("-")[2]}

    @property
    def entity_ids(self) -> list[str]:
        """The channel's Price sensor, which alone has the present interval."""
        own = er.async_entries_for_config_entry(er.async_get(self.hass), self.settings["site"])
        return [each.entity_id for each in own if each.unique_id.endswith(f"-current-{self._channel}")]

    @property
    def _channel(self) -> str:
        return "feed_in" if self.selling else str(self.settings["channel"])

    async def async_options(self) -> Mapping[str, Option]:
        """Ask for the site and, for import, the channel."""
        options = {"site": Option(ConfigEntrySelector({"integration": self.domain}), self.entries[0].entry_id)}
        return options if self.selling else options | {"channel": one_of(CHANNELS, "general", "amber_channel")}

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Return the present price and all the forecasts. A feed-in price is already positive when it pays the home."""
        reply = await self.async_call({"config_entry_id": self.settings["site"], "channel_type": self._channel})
        return overlay(self.read(reply.get("forecasts"), "per_kwh"), self._present())

    def _present(self) -> list[Interval]:
        for state in filter(None, map(self.hass.states.get, self.entity_ids)):
            edges = {key: state.attributes.get(key) for key in ("start_time", "end_time")}
            if all(edges.values()) and (price := as_number(state.state)) is not None:
                return self.read([edges | {"price": price}], "price")
        return []
