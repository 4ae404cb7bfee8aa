"""A home's devices, built from its subentries and its store."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir

from ..common.errors import Repair, clear_repairs
from ..house.house import HouseMemory
from ..model.report import Role
from ..prices.errors import as_text
from ..storage import records
from ..storage.home import StoredDevice, StoredHome
from ..storage.stores import RecordStore
from .device import Build, Device, Host
from .hand_backs import HandBacks, hand_backs_of
from .renames import entity_ids
from .settings import CHOICES


class Roster:
    """Keeps the devices and the stored home in step."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, store: RecordStore[StoredHome]) -> None:
        self._hass, self._entry, self._store = hass, entry, store
        self._sources: dict[str, str] = {}
        self.devices: dict[str, Device] = {}
        self._named: list[Device] = []
        self._unknown: dict[str, StoredDevice] = {}
        self.stored = StoredHome()
        self.lost = Repair(hass, "store_lost", entry.entry_id, until_confirmed=True)

    async def async_load(self, home: Host, kinds: Mapping[str, Build]) -> None:
        """Build the devices. Whatever was removed or given another entity is queued to be handed back."""
        self.stored = await self._store.async_load()
        gone, subentries = dict(self.stored.devices), self._entry.subentries
        has_run = bool(er.async_entries_for_config_entry(er.async_get(self._hass), self._entry.entry_id))
        lost_all = self._store.damaged or (has_run and not self._store.exists)
        forgotten = list(subentries) if lost_all else []
        for key, subentry in subentries.items():
            build, stored = kinds.get(subentry.subentry_type), gone.pop(key, None)
            Repair(self._hass, "unknown_kind", key).show_if(build is None, name=subentry.title)
            if build is None:  # A later release added it, and will find its memory again.
                self._unknown |= {key: stored} if stored else {}
            elif not await self._async_build(home, subentry, stored, build):
                forgotten.append(key)
        for key, device in gone.items():
            self.stored.hand_backs += hand_backs_of(device)
            clear_repairs(self._hass, key)
        if lost_all or forgotten:
            self._stand_down(forgotten)

    async def _async_build(
        self, home: Host, subentry: ConfigSubentry, stored: StoredDevice | None, build: Build
    ) -> bool:
        """Build a device, and return whether its memory could be read."""
        key = subentry.subentry_id
        self._sources[key] = _source_of(self._hass, subentry.data[CONF_ENTITY_ID])
        try:
            self.devices[key] = Device(home, subentry, self._carried_over(stored, subentry) if stored else {}, build)
        except ValueError as error:
            await self._store.async_set_aside(error)
            self.devices[key] = Device(home, subentry, {}, build)
            return False
        return True

    async def async_house_memory(self) -> HouseMemory:
        """Return what the house had stored."""
        try:
            return records.load(HouseMemory, self.stored.house)
        except ValueError as error:
            await self._store.async_set_aside(error)
            self._stand_down([])
            return HouseMemory()

    def _stand_down(self, forgotten: list[str]) -> None:
        """Switch Control off, and name the devices of which it is no longer known how they were found."""
        self.stored.control = False
        self._named += [self.devices[key] for key in forgotten if key in self.devices]
        moved = [
            f"{each.name} ({', '.join(channel.driver.entity_id for channel in each.channels)})"
            for each in self._named
            if each.channels
        ]
        self.lost.show(ir.IssueSeverity.ERROR, name=self._entry.title, devices=as_text("; ".join(moved) or "-"))

    def snapshot(self) -> StoredHome:
        """Return what is to be stored."""
        self.stored.devices = self._unknown | {
            key: StoredDevice(
                source=self._sources[key],
                name=device.name,
                parts=device.dump(),
                undo=device.undo(),
                may_start=device.role is Role.PROGRAMME,
            )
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
    stored.control = stored.control and store.exists and not store.damaged
    await store.async_save(stored)
    clear_repairs(hass, entry.entry_id, *entry.subentries)
    await HandBacks(hass, owed).async_try()
