"""Follow the entities that a home uses when they are renamed."""

from collections.abc import Iterator, Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback, valid_entity_id
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_entity_registry_updated_event


@callback
def async_follow_renames(hass: HomeAssistant, entry: ConfigEntry) -> CALLBACK_TYPE:
    """Rewrite the home's settings when an entity in them gets a new id, which reloads the home."""

    @callback
    def on_update(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] != "update" or not (old := event.data.get("old_entity_id")):
            return
        new = event.data["entity_id"]
        for subentry in list(entry.subentries.values()):
            hass.config_entries.async_update_subentry(entry, subentry, data=_renamed(subentry.data, old, new))
        hass.config_entries.async_update_entry(entry, data=_renamed(entry.data, old, new))

    settings = [entry.data, *(subentry.data for subentry in entry.subentries.values())]
    return async_track_entity_registry_updated_event(hass, set(entity_ids(settings)), on_update)


def entity_ids(value: Any) -> Iterator[str]:
    """Yield the entities that settings name."""
    if isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from entity_ids(item)
    elif isinstance(value, str) and valid_entity_id(value):
        yield value


def _renamed(value: Any, old: str, new: str) -> Any:
    if isinstance(value, Mapping):
        return {key: _renamed(item, old, new) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, old, new) for item in value]
    return new if value == old else value
