"""Recognises the entities behind stored prices after they have been renamed."""

from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er


def by_registry_id(hass: HomeAssistant, entity_ids: Iterable[str]) -> dict[str, str]:
    """Return the ids of the registered entities, each under the key that a rename does not change."""
    entries = map(er.async_get(hass).async_get, entity_ids)
    return {entry.id: entry.entity_id for entry in entries if entry}


def renamed(value: Any, new_ids: Mapping[str, str]) -> Any:
    """Return settings or stored data with each old entity id replaced by its new one."""
    if isinstance(value, Mapping):
        return {key: renamed(item, new_ids) for key, item in value.items()}
    if isinstance(value, list):
        return [renamed(item, new_ids) for item in value]
    if isinstance(value, str):
        return new_ids.get(value, value)
    return value
