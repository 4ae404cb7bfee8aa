"""A home's prices on disk."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from itertools import pairwise
from math import isfinite
from pathlib import Path
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store

from ..const import DOMAIN, LOGGER
from .renames import renamed
from .timeline import Interval

VERSION = 1
ENTITIES = "entities"

_DAMAGE = (
    AttributeError,
    HomeAssistantError,
    KeyError,
    NotImplementedError,
    OverflowError,
    RecursionError,
    TypeError,
    ValueError,
)
_LAST_INSTANT = 2**33


class PriceStore(Store[dict[str, Any]]):
    """Holds what each source has published, and the special days."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        super().__init__(hass, VERSION, f"{DOMAIN}.{entry_id}.prices", atomic_writes=True)
        self._damaged = Path(f"{self.path}.damaged")

    async def async_restore(self, takers: Mapping[str, Callable[[Any], None]], entities: Mapping[str, str]) -> bool:
        """Give each stored part to its taker, and return whether the file is up to date. A damaged one is set aside.

        `entities` holds the present entity ids by registry id, so that what was stored follows a rename.
        """
        errors: list[Exception] = []
        try:
            parts = dict(await self.async_load() or {})
            before = dict(parts.get(ENTITIES, {}))
            new_ids = {before[key]: entities[key] for key in before.keys() & entities.keys()}
        except _DAMAGE as error:
            parts, before, new_ids, errors = {}, {}, {}, [error]
        for name in parts.keys() & takers.keys():
            try:
                takers[name](renamed(parts[name], new_ids))
            except _DAMAGE as error:
                errors.append(error)
        if errors:
            LOGGER.warning("Stored prices cannot be read, and were moved to %s: %r", self._damaged, errors[0])
            with suppress(OSError):
                await self.hass.async_add_executor_job(Path(self.path).replace, self._damaged)
            return False
        return before == entities

    async def async_remove(self) -> None:
        """Delete the store and any damaged copy."""
        await super().async_remove()
        await self.hass.async_add_executor_job(self._damaged.unlink, True)


def load_timeline(rows: Iterable[Any]) -> list[Interval]:
    """Return stored rows as a timeline, or raise TypeError or ValueError."""
    timeline = [Interval(int(start), int(end), float(price)) for start, end, price in rows]
    if not all(0 < start < end < _LAST_INSTANT and isfinite(price) for start, end, price in timeline):
        raise ValueError("A row is no interval with a price")
    if any(before.end > after.start for before, after in pairwise(timeline)):
        raise ValueError("The rows are out of order")
    return timeline
