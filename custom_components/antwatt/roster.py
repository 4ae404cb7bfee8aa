"""A home's devices: built from its subentries and its store, and handed back when they go."""

from datetime import datetime
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ENTITY_ID, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from . import records
from .clock import DAY
from .const import DOMAIN
from .devices import KINDS
from .devices.actuator import Command
from .devices.base import SEEDED, AnyDevice, Home
from .renames import entity_ids
from .storage import Farewell, HomeStore, StoredDevice, StoredHome

# What belongs to the user's entities rather than to the appliance, and so outlives a change of plug.
USER_SETTINGS = ("automatic", *SEEDED)


class Roster:
    """Keeps the devices and the stored home in step."""

    def __init__(self, home: Home, entry: ConfigEntry, store: HomeStore) -> None:
        self._home, self._entry, self._store = home, entry, store
        self._sources: dict[str, str] = {}
        self.devices: dict[str, AnyDevice] = {}
        self.stored = StoredHome()

    async def async_load(self) -> None:
        """Build the devices. Whatever was removed or given another entity is queued to be handed back."""
        self.stored = await self._store.async_load()
        before = dict(self.stored.devices)
        undo: list[Command] = []
        for key, subentry in self._entry.subentries.items():
            self._sources[key] = source_of(self._home.hass, subentry.data[CONF_ENTITY_ID])
            stored = before.get(key)
            memory = stored.memory if stored else None
            if stored and stored.source != self._sources[key]:
                memory = {name: value for name, value in stored.memory.items() if name in USER_SETTINGS}
            elif stored:
                undo += [each for each in before.pop(key).undo if self._is_dropped(each.entity_id, subentry)]
            self.devices[key] = await self._async_build(subentry, memory)
        undo += [command for gone in before.values() for command in gone.undo]
        self.stored.farewells += [Farewell(command, dt_util.utcnow() + DAY) for command in undo]

    def snapshot(self) -> StoredHome:
        """Return what is to be stored."""
        self.stored.devices = {
            key: StoredDevice(source=self._sources[key], memory=records.dump(device.memory), undo=device.undo())
            for key, device in self.devices.items()
        }
        return self.stored

    def send_farewells(self, now: datetime) -> None:
        """Hand back each removed device whose entity can be reached."""
        hass = self._home.hass
        for farewell in list(self.stored.farewells):
            state = hass.states.get(farewell.command.entity_id)
            reachable = state is not None and state.state != STATE_UNAVAILABLE
            if reachable:
                hass.async_create_background_task(farewell.command.async_send(hass), f"{DOMAIN} hands back")
            if reachable or now >= farewell.until:
                self.stored.farewells.remove(farewell)
                self._home.save_soon()

    def _is_dropped(self, entity_id: str, subentry: ConfigSubentry) -> bool:
        """Tell whether a device no longer names an entity, although that was not renamed."""
        return entity_id not in entity_ids(subentry.data) and er.async_get(self._home.hass).async_is_registered(
            entity_id
        )

    async def _async_build(self, subentry: ConfigSubentry, memory: dict[str, Any] | None) -> AnyDevice:
        kind = KINDS[subentry.subentry_type]
        try:
            return kind(self._home, subentry, memory)
        except ValueError as error:
            await self._store.async_set_aside(error)
            return kind(self._home, subentry, None)


def source_of(hass: HomeAssistant, entity_id: str) -> str:
    """Identify an entity in a way that renaming it does not change."""
    registered = er.async_get(hass).async_get(entity_id)
    return registered.id if registered else entity_id


async def async_hand_back_all(hass: HomeAssistant, store: HomeStore) -> None:
    """Hand back every device of a home that has been disabled or deleted."""
    stored = await store.async_load()
    commands = [farewell.command for farewell in stored.farewells]
    for device in stored.devices.values():
        commands += device.undo
        device.undo = []
    stored.farewells = []
    await store.async_save(stored)
    for command in commands:
        await command.async_send(hass)
