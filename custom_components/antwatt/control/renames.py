"""Follow the entities that a home uses when they are renamed."""

from collections.abc import Iterator, Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Event, HomeAssistant, callback, valid_entity_id
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..prices.renames import renamed


@callback
def async_follow_renames(hass: HomeAssistant) -> None:
    """Rewrite every home's settings when an entity in them gets a new id, which reloads that home.

    It outlasts the homes: a device's second entity is renamed while its first is reloading the home.
    """

    @callback
    def on_update(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] != "update":
            return
        if old := event.data.get("old_entity_id"):
            for home in hass.config_entries.async_entries(DOMAIN):
                _rewrite(hass, home, old, event.data["entity_id"])

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, on_update)


def entity_ids(value: Any) -> Iterator[str]:
    """Yield the entities that settings name."""
    if isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from entity_ids(item)
    elif isinstance(value, str) and valid_entity_id(value):
        yield value


def _rewrite(hass: HomeAssistant, entry: ConfigEntry, old: str, new: str) -> None:
    for subentry in list(entry.subentries.values()):
        if old in entity_ids(subentry.data):
            hass.config_entries.async_update_subentry(entry, subentry, data=renamed(subentry.data, {old: new}))
    if old in entity_ids(entry.data):
        hass.config_entries.async_update_entry(entry, data=renamed(entry.data, {old: new}))
