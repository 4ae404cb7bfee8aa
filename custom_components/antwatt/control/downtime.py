"""For how long a home was out after a crash or a power cut."""

from datetime import datetime, timedelta

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import restore_state


def downtime(hass: HomeAssistant, entry: ConfigEntry, stored_at: datetime | None, now: datetime) -> timedelta:
    """Count from the last sign of life. An idle home stores none, but Home Assistant does for its buttons."""
    states = restore_state.async_get(hass).last_states
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    noted_at = (states[each.entity_id].last_seen for each in entities if each.entity_id in states)
    return max(now - max([stored_at or now, *(each for each in noted_at if each < now)]), timedelta())
