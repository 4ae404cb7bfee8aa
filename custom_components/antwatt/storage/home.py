"""The format of a home's store."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated, Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..model.clock import Period
from ..model.signals import Command
from .format_1 import from_format_1
from .stores import RecordStore


@dataclass(kw_only=True)
class StoredDevice:
    """A device's memory, and how to hand it back should it be gone by the next start."""

    source: Annotated[str, "source"]
    """The entity that the memory is about: its registry id, or its entity id if it has none."""
    name: Annotated[str, "name"] = ""
    parts: Annotated[dict[str, Any], "parts"] = field(default_factory=dict)
    """What each of its parts keeps, by the part's key."""
    undo: Annotated[list[Command], "undo"] = field(default_factory=list)
    may_start: Annotated[bool, "may_start"] = False
    """It is a machine that may be loaded, so giving it power back is announced."""


@dataclass(frozen=True)
class HandBack:
    """A command that hands back a removed device, kept until its entity can be reached."""

    command: Annotated[Command, "command"]
    until: Annotated[datetime, "until"]
    name: Annotated[str, "name"] = ""
    may_start: Annotated[bool, "may_start"] = False


@dataclass(kw_only=True)
class StoredHome:
    """Everything that a home keeps besides its prices and its ledger."""

    seen_at: Annotated[datetime | None, "seen_at"] = None
    """When the devices were last looked at."""
    running: Annotated[bool, "running"] = False
    """It was written while the home ran. If that is what is read, the home did not stop in good order."""
    control: Annotated[bool, "control"] = True
    comfort: Annotated[float, "comfort"] = 0.1
    away: Annotated[Period | None, "away"] = None
    listed_away: Annotated[Period | None, "listed_away"] = None
    """The calendar's event."""
    withdrawn_away: Annotated[Period | None, "withdrawn_away"] = None
    """An event of the calendar from which the family came home early."""
    devices: Annotated[dict[str, StoredDevice], "devices"] = field(default_factory=dict)
    house: Annotated[dict[str, Any], "house"] = field(default_factory=dict)
    hand_backs: Annotated[list[HandBack], "hand_backs"] = field(default_factory=list)


def ledger_store[T](hass: HomeAssistant, entry: ConfigEntry, kind: type[T]) -> RecordStore[T]:
    """Return the store of a home's ledger, which is large and seldom written."""
    return RecordStore(hass, kind, f"{entry.entry_id}.ledger", entry.title)


def home_store(hass: HomeAssistant, entry: ConfigEntry) -> RecordStore[StoredHome]:
    """Return a home's store."""
    return RecordStore(hass, StoredHome, entry.entry_id, entry.title, [from_format_1])
