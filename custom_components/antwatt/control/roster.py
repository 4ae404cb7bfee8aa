"""A home's devices, built from its subentries and its store."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..common.errors import clear_repairs
from ..storage.home import StoredDevice, StoredHome
from ..storage.stores import RecordStore
from .device import CHOICES, Build, Device, Host
from .hand_backs import HandBacks, hand_backs_of
from .renames import entity_ids


class Roster:
    """Keeps the devices and the stored home in step."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, store: RecordStore[StoredHome]) -> None:
        self._hass, self._entry, self._store = hass, entry, store
        self._sources: dict[str, str] = {}
        self.devices: dict[str, Device] = {}
        self.stored = StoredHome()

    async def async_load(self, home: Host, kinds: Mapping[str, Build]) -> None:
        """Build the devices. Whatever was removed or given another entity is queued to be handed back."""
        self.stored = await self._store.async_load()
        gone = dict(self.stored.devices)
        for key, subentry in self._entry.subentries.items():
            self._sources[key] = _source_of(self._hass, subentry.data[CONF_ENTITY_ID])
            parts = self._carried_over(gone.pop(key), subentry) if key in gone else {}
            build = kinds[subentry.subentry_type]
            try:
                self.devices[key] = Device(home, subentry, parts, build)
            except ValueError as error:
                await self._store.async_set_aside(error)
                self.devices[key] = Device(home, subentry, {}, build)
        for key, device in gone.items():
            self.stored.hand_backs += hand_backs_of(device)
            clear_repairs(self._hass, key)

    def snapshot(self) -> StoredHome:
        """Return what is to be stored."""
        self.stored.devices = {
            key: StoredDevice(source=self._sources[key], name=device.name, parts=device.dump(), undo=device.undo())
            for key, device in self.devices.items()
        }
        return self.stored

    def _carried_over(self, stored: StoredDevice, subentry: ConfigSubentry) -> dict[str, Any]:
        """Return the memory that still applies, and queue the hand-back of entities that are no longer used."""
        if stored.source != self._sources[subentry.subentry_id]:
            self.stored.hand_backs += hand_backs_of(stored)
            return {key: part for key, part in stored.parts.items() if key == CHOICES}
        dropped = [each for each in stored.undo if self._is_dropped(each.entity_id, subentry)]
        self.stored.hand_backs += hand_backs_of(replace(stored, undo=dropped))
        return stored.parts

    def _is_dropped(self, entity_id: str, subentry: ConfigSubentry) -> bool:
        """Tell whether a device no longer names an entity, although that was not renamed."""
        return entity_id not in entity_ids(subentry.data) and er.async_get(self._hass).async_is_registered(entity_id)


def _source_of(hass: HomeAssistant, entity_id: str) -> str:
    """Identify an entity in a way that renaming it does not change."""
    registered = er.async_get(hass).async_get(entity_id)
    return registered.id if registered else entity_id


async def async_hand_back_all(hass: HomeAssistant, entry: ConfigEntry, store: RecordStore[StoredHome]) -> None:
    """Hand back every device of a home that has been disabled or deleted, and withdraw its repairs."""
    stored = await store.async_load()
    owed, stored.hand_backs = stored.hand_backs, []
    for device in stored.devices.values():
        owed += hand_backs_of(device)
        device.undo = []
    await store.async_save(stored)
    clear_repairs(hass, entry.entry_id, *entry.subentries)
    await HandBacks(hass, owed).async_try()
