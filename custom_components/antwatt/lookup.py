"""Find the home or the device that an action names."""

from typing import TYPE_CHECKING

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr

from .const import DOMAIN
from .errors import refusal

if TYPE_CHECKING:
    from .coordinator import AntwattConfigEntry
    from .devices.base import AnyDevice


def loaded_entry(hass: HomeAssistant, entry_id: str) -> AntwattConfigEntry:
    """Return a home that is running."""
    entry = hass.config_entries.async_get_entry(entry_id)
    if entry is None or entry.domain != DOMAIN:
        raise refusal("unknown_home")
    if entry.state is not ConfigEntryState.LOADED:
        raise refusal("home_not_loaded", name=entry.title)
    return entry


def loaded_device(hass: HomeAssistant, device_id: str) -> AnyDevice:
    """Return a device of a home that is running."""
    registered = dr.async_get(hass).async_get(device_id)
    for entry in hass.config_entries.async_entries(DOMAIN):
        for key in entry.subentries:
            named = registered is not None and (DOMAIN, key) in registered.identifiers
            if named and (device := loaded_entry(hass, entry.entry_id).runtime_data.devices.get(key)):
                return device
    raise refusal("unknown_device")
