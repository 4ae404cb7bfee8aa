"""Logs once when an entity that a home relies on becomes unavailable, and once when it is back."""

from collections.abc import Collection

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import CALLBACK_TYPE, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER

LOST: HassKey[set[str]] = HassKey(f"{DOMAIN}_lost")
"""It outlasts a reload, and homes that use one entity share it."""


@callback
def async_log_outages(hass: HomeAssistant, entity_ids: Collection[str]) -> CALLBACK_TYPE:
    """Log those that are unavailable now, and from now on each that goes or returns."""
    lost = hass.data.setdefault(LOST, set())

    def look_at(entity_id: str) -> None:
        state = hass.states.get(entity_id)
        is_lost = state is None or state.state == STATE_UNAVAILABLE
        if is_lost and entity_id not in lost:
            lost.add(entity_id)
            LOGGER.info("%s is unavailable", entity_id)
        elif not is_lost and entity_id in lost:
            lost.remove(entity_id)
            LOGGER.info("%s is available again", entity_id)

    @callback
    def on_change(event: Event[EventStateChangedData]) -> None:
        look_at(event.data["entity_id"])

    # Settings also name actions and statistics, which look like entities and never have a state.
    for entity_id in filter(hass.states.get, entity_ids):
        look_at(entity_id)
    return async_track_state_change_event(hass, entity_ids, on_change)
