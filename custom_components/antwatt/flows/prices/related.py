"""Finds better sources near the entity that was picked, so that nobody must know which entity holds the list."""

from contextlib import suppress
from math import isclose
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ...prices.errors import PriceError
from ...prices.feeds.entity import read_entities, reader_for
from ...prices.reader import Reader, Reading
from ...prices.schedule import Settings
from ...prices.sources import PROVIDERS
from ...prices.timeline import between

MAX_NEIGHBOURS = 100

_NEXT_DAY_NAMES = (("current_day", "next_day"), ("today", "tomorrow"), ("vandaag", "morgen"), ("heute", "morgen"))


def providers(hass: HomeAssistant, *, selling: bool) -> list[str]:
    """Return the providers that can be offered."""
    return [kind for kind, each in PROVIDERS.items() if each.is_available(hass) and (each.sells or not selling)]


def provider_behind(hass: HomeAssistant, source: Settings, *, selling: bool) -> er.RegistryEntry | None:
    """Return the entity if it is a provider's own, and lacks the list or the present price that the provider has."""
    entry = er.async_get(hass).async_get(source["entity_id"])
    if entry is None or entry.platform not in providers(hass, selling=selling):
        return None
    reading = _try(hass, reader_for(source), source["entity_id"])
    is_whole = reading.layout and reading.prices and reading.prices[0].start <= dt_util.utcnow().timestamp()
    return entry if reading.prices and not is_whole else None


def with_best_entities(hass: HomeAssistant, source: dict[str, Any], *, selling: bool) -> dict[str, Any]:
    """Return a source's settings with the entity that lists its prices, and the one for tomorrow."""
    reader = reader_for(source, selling=selling)
    entity_id = _with_list(hass, reader, source["entity_id"])
    pairs = [(entity_id, f"{entity_id}_tomorrow")]
    for today, tomorrow in _NEXT_DAY_NAMES:
        pairs.append((entity_id.replace(tomorrow, today), entity_id.replace(today, tomorrow)))
    for first, second in pairs:
        if first != second and hass.states.get(second) and _try(hass, reader, first, second).layout:
            return {"tomorrow_entity_id": second} | source | {"entity_id": first}
    return source | {"entity_id": entity_id}


def with_same_list(hass: HomeAssistant, source: dict[str, Any], field: str, *, selling: bool) -> dict[str, Any]:
    """Return a source's settings with the list that it had, unless that is gone or there is a choice to offer."""
    kept = source | {"layout": {"field": field}}
    readings = (_try(hass, reader_for(each, selling=selling), source["entity_id"]) for each in (source, kept))
    return kept if all(reading.layout for reading in readings) else source


def _with_list(hass: HomeAssistant, reader: Reader, entity_id: str) -> str:
    """Return the one entity of the same device whose list holds this entity's price now, or else this entity."""
    registry, own = er.async_get(hass), _try(hass, reader, entity_id)
    entry = registry.async_get(entity_id)
    if own.layout or not own.prices or not own.prices[0].price or entry is None or entry.device_id is None:
        return entity_id
    now = dt_util.utcnow().timestamp()
    found = [
        other.entity_id
        for other in er.async_entries_for_device(registry, entry.device_id)[:MAX_NEIGHBOURS]
        if (reading := _try(hass, reader, other.entity_id)).layout
        and reading.prices
        and reading.prices[-1].start > now
        and any(isclose(row.price, own.prices[0].price, rel_tol=1e-3) for row in between(reading.prices, now, now + 1))
    ]
    return found[0] if len(found) == 1 else entity_id


def _try(hass: HomeAssistant, reader: Reader, *entity_ids: str) -> Reading:
    with suppress(PriceError):
        return read_entities(hass, reader, *entity_ids)
    return Reading([], None)
