"""The days that are over, in a store that is written once a day."""

from collections.abc import Mapping
from dataclasses import dataclass, field
import json
from typing import Annotated

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import LOGGER
from ..storage import records
from ..storage.stores import RecordStore
from .days import Day

# Days are counted and not dated, so that a wrong clock cannot empty the store.
DETAILED_DAYS = 35
KEPT_DAYS = 731
DECIMALS = 6


@dataclass(frozen=True, kw_only=True)
class Archive:
    """Each day is one text under its ISO date, so that only the days that are asked for get parsed."""

    detailed: Annotated[dict[str, str], "detailed"] = field(default_factory=dict)
    condensed: Annotated[dict[str, str], "condensed"] = field(default_factory=dict)

    def with_days(self, packed: Mapping[str, str]) -> Archive:
        """Return the archive with further days. Its oldest are condensed, and then dropped."""
        detailed, condensed = dict(self.detailed), dict(self.condensed)
        for key in packed.keys() - condensed.keys():
            detailed[key] = pack(unpack(detailed[key]).joined(unpack(packed[key]))) if key in detailed else packed[key]
        for key in sorted(detailed)[:-DETAILED_DAYS]:
            condensed[key] = pack(unpack(detailed.pop(key)).condensed())
        kept = sorted(condensed)[DETAILED_DAYS - KEPT_DAYS :]
        return Archive(detailed=detailed, condensed={key: condensed[key] for key in kept})

    def days(self, first: str, last: str, recent: Mapping[str, str]) -> dict[str, Day]:
        """Return the days from one date to another in order, with the recent ones that it has yet to get."""
        stored = self.condensed | self.detailed
        keys = sorted(key for key in stored.keys() | recent.keys() if first <= key <= last)
        return {key: unpack(stored.get(key, "{}")).joined(unpack(recent.get(key, "{}"))) for key in keys}


def archive_store(hass: HomeAssistant, entry: ConfigEntry) -> RecordStore[Archive]:
    """Return the store of a home's history."""
    return RecordStore(hass, Archive, f"{entry.entry_id}.history", entry.title)


def pack(day: Day) -> str:
    """Turn a day into a short text."""
    rounded = json.loads(json.dumps(records.dump(day)), parse_float=lambda number: round(float(number), DECIMALS))
    return json.dumps(rounded, separators=(",", ":"))


def unpack(text: str) -> Day:
    """Read a day. One that is damaged costs no other."""
    try:
        return records.load(Day, json.loads(text))
    except ValueError as error:
        LOGGER.warning("A day of the history cannot be read: %s", error)
        return Day()
