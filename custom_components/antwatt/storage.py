"""A home's progress on disk."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.storage import Store

from . import records
from .const import DOMAIN, LOGGER
from .devices.actuator import Command
from .errors import async_raise_repair

VERSION = 1
LEDGER = "ledger"


@dataclass(kw_only=True)
class StoredDevice:
    """A device's memory, and how to hand it back should it be gone by the next start."""

    source: str
    """The entity that the memory is about: its registry id, or its entity id if it has none."""
    memory: dict[str, Any]
    undo: list[Command] = field(default_factory=list)


@dataclass(frozen=True)
class Farewell:
    """A command that hands back a removed device, kept until its entity can be reached."""

    command: Command
    until: datetime


@dataclass(kw_only=True)
class StoredHome:
    """Everything that a home keeps besides its prices."""

    control: bool = True
    comfort: float = 0.1
    devices: dict[str, StoredDevice] = field(default_factory=dict)
    house: dict[str, Any] = field(default_factory=dict)
    farewells: list[Farewell] = field(default_factory=list)


class RecordStore[T]:
    """Reads and writes one dataclass."""

    def __init__(self, hass: HomeAssistant, kind: type[T], key: str, home_name: str) -> None:
        self._hass, self._kind, self._name = hass, kind, home_name
        self._key = f"{DOMAIN}.{key}"
        self._store = Store[dict[str, Any]](hass, VERSION, self._key, atomic_writes=True)
        self._damaged = Store[dict[str, Any]](hass, VERSION, f"{self._key}.damaged")
        self._raw: dict[str, Any] = {}

    async def async_load(self) -> T:
        """Read the store. One that makes no sense is set aside, and the home starts afresh."""
        try:
            self._raw = await self._store.async_load() or {}
            return records.load(self._kind, self._raw)
        except (KeyError, NotImplementedError, TypeError, ValueError) as error:
            await self.async_set_aside(error)
            return self._kind()

    async def async_set_aside(self, error: Exception) -> None:
        """Keep a copy of what was read, and tell the user."""
        LOGGER.warning("Part of the stored progress of %s cannot be read: %s", self._name, error)
        await self._damaged.async_save(self._raw)
        async_raise_repair(
            self._hass,
            f"damaged_{self._key}",
            "damaged_store",
            {"name": self._name, "file": f".storage/{self._key}.damaged"},
        )

    def save_soon(self, snapshot: Callable[[], T]) -> None:
        """Write once the present burst of changes is over."""
        self._store.async_delay_save(lambda: records.dump(snapshot()))

    async def async_save(self, record: T) -> None:
        """Write now."""
        await self._store.async_save(records.dump(record))

    async def async_remove(self) -> None:
        """Delete the store, any copy of it, and its repair."""
        await self._store.async_remove()
        await self._damaged.async_remove()
        ir.async_delete_issue(self._hass, DOMAIN, f"damaged_{self._key}")


class HomeStore(RecordStore[StoredHome]):
    """A home's progress. Its ledger is large and seldom written, so that has a store of its own."""

    def __init__(self, hass: HomeAssistant, entry_id: str, name: str) -> None:
        super().__init__(hass, StoredHome, entry_id, name)
        self._ledger = RecordStore(hass, object, f"{entry_id}.{LEDGER}", name)

    async def async_remove(self) -> None:
        """Delete the ledger too."""
        await super().async_remove()
        await self._ledger.async_remove()
