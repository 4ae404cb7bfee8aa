"""A tariff's versions: the one that holds now, and those that are to come."""

from collections.abc import Sequence
from typing import Any

from homeassistant.util import dt as dt_util

from ...prices.feeds import SAME_AS_IMPORT
from ...prices.schedule import Settings
from ...prices.tariff import export_source

NOW = "now"


def starts(version: Settings) -> str:
    """Return a version's first day, or nothing if it has always held."""
    return str(version.get("change", {}).get("starts", ""))


def is_to_come(version: Settings) -> bool:
    """Return whether a version starts after today."""
    return starts(version) > dt_util.now().date().isoformat()


def in_force(versions: Sequence[Settings]) -> dict[str, Settings]:
    """Return the present version under NOW, and each later one under its first day."""
    begun = [each for each in versions if not is_to_come(each)] or list(versions[:1]) or [{}]
    later = {starts(each): each for each in versions if is_to_come(each) and each is not begun[-1]}
    return {NOW: without(begun[-1], "change")} | later


def with_version(versions: dict[str, Settings], edited: str, new: Settings) -> list[Settings]:
    """Return the versions, oldest first, once one was edited. Only a version that is to come leaves today's alone."""
    others = {key: each for key, each in versions.items() if key == NOW or key != edited}
    others |= {starts(new): new} if is_to_come(new) else {NOW: without(new, "change")}
    return sorted(others.values(), key=starts)


def for_other_source(version: Settings) -> Settings:
    """Return a version without the factors that were meant for the import source that it had."""
    if export_source(version) == SAME_AS_IMPORT:
        version = without_factor(version, "export")
    return without_factor(version, "costs")


def for_other_kind(version: Settings) -> Settings:
    """Return what still holds when typed prices give way to a source, or a source to typed prices."""
    return without(version, "energy", "costs", *(["export"] if export_source(version) == SAME_AS_IMPORT else []))


def without_factor(version: Settings, name: str) -> Settings:
    """Return a version without one part's factor."""
    return {**version, name: without(version[name], "factor")} if name in version else version


def without(settings: Settings, *keys: str) -> dict[str, Any]:
    """Return settings without some keys."""
    return {key: value for key, value in settings.items() if key not in keys}
