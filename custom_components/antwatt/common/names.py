"""A home or a device has one name, wherever it is renamed."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..const import DOMAIN, MAX_NAME_LENGTH


@callback
def async_follow_names(hass: HomeAssistant) -> None:
    """Take over each name that is given on a device's page, now and later."""

    @callback
    def on_update(event: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        if event.data["action"] == "update" and "name_by_user" in event.data["changes"]:
            take_over_all()

    def take_over_all() -> None:
        for entry in hass.config_entries.async_entries(DOMAIN):
            for device in dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id):
                _take_over(hass, entry, device)

    hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, on_update)
    take_over_all()


def _take_over(hass: HomeAssistant, entry: ConfigEntry, device: dr.DeviceEntry) -> None:
    """Make it the title. Left on the page as well, it would hide a later change in the form."""
    if not (name := (device.name_by_user or "").strip()[:MAX_NAME_LENGTH]):
        return
    dr.async_get(hass).async_update_device(device.id, name=name, name_by_user=None)
    for _, key in device.identifiers:
        if key == entry.entry_id:
            hass.config_entries.async_update_entry(entry, title=name)
        elif subentry := entry.subentries.get(key):
            hass.config_entries.async_update_subentry(entry, subentry, title=name)
