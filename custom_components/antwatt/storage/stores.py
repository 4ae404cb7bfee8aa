"""A dataclass in one of Home Assistant's stores."""

from collections.abc import Callable, Sequence
import re
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.storage import Store

from ..const import DOMAIN, LOGGER
from . import records

type Migration = Callable[[dict[str, Any]], dict[str, Any]]

LAST_LOOK = re.compile(rb'"seen(_at)?":"[^"]*"')


def _gist(data: dict[str, Any]) -> int:
    return hash(LAST_LOOK.sub(b"", json_bytes(data)))


class _MigratingStore(Store[dict[str, Any]]):
    """Its version is one more than the number of its migrations."""

    def __init__(self, hass: HomeAssistant, key: str, migrations: Sequence[Migration]) -> None:
        super().__init__(hass, len(migrations) + 1, key, atomic_writes=True)
        self._migrations = migrations

    async def _async_migrate_func(self, major: int, minor: int, data: dict[str, Any]) -> dict[str, Any]:
        for migrate in self._migrations[major - 1 :]:
            data = migrate(data)
        return data


class RecordStore[T]:
    """Reads and writes one dataclass."""

    def __init__(
        self, hass: HomeAssistant, kind: type[T], key: str, home_name: str, migrations: Sequence[Migration] = ()
    ) -> None:
        self._kind, self._name, self._key = kind, home_name, f"{DOMAIN}.{key}"
        self._store = _MigratingStore(hass, self._key, migrations)
        self._damaged = Store[dict[str, Any]](hass, 1, f"{self._key}.damaged")
        self._raw: dict[str, Any] | None = None
        self._last_gist: int | None = None
        self.damaged = False
        self.damaged_file = f".storage/{self._key}.damaged"

    @property
    def exists(self) -> bool:
        """Whether there was anything to read."""
        return self._raw is not None

    async def async_load(self) -> T:
        """Read the store. One that makes no sense is set aside, and a fresh record takes its place."""
        try:
            self._raw = await self._store.async_load()
            return records.load(self._kind, self._raw or {})
        except (KeyError, TypeError, ValueError) as error:
            await self.async_set_aside(error)
            return self._kind()

    async def async_set_aside(self, error: Exception) -> None:
        """Keep a copy of what was read."""
        LOGGER.warning("Part of the stored progress of %s cannot be read: %s", self._name, error)
        self.damaged = True
        await self._damaged.async_save(self._raw or {})

    def save_soon(self, snapshot: Callable[[], T]) -> None:
        """Write once the present burst of changes is over."""
        self._store.async_delay_save(lambda: self._written(snapshot()))

    def save_changes_soon(self, snapshot: Callable[[], T]) -> None:
        """Do the same, unless only the time of the last look has changed."""
        if _gist(records.dump(snapshot())) != self._last_gist:
            self.save_soon(snapshot)

    def _written(self, record: T) -> dict[str, Any]:
        data: dict[str, Any] = records.dump(record)
        self._last_gist = _gist(data)
        return data

    async def async_save(self, record: T) -> None:
        """Write now."""
        await self._store.async_save(self._written(record))

    async def async_remove(self) -> None:
        """Delete the store and any copy of it."""
        await self._store.async_remove()
        await self._damaged.async_remove()
