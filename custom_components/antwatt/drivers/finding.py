"""Finds a picked device's entities in the registries. Names and entity ids play no part, for people change them."""

import asyncio
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from .brands import BRANDS
from .brands.brand import Find, Profile, Reach

type Sort = Literal["car", "battery", "appliance"]
type Entities = list[er.RegistryEntry]

RELOAD_SECONDS = 45


@dataclass(frozen=True)
class Match:
    """A device of a known brand."""

    domain: str
    profile: Profile
    entities: dict[str, er.RegistryEntry]
    """By role."""

    @property
    def name(self) -> str:
        """The brand's name."""
        return BRANDS[self.domain].name

    @property
    def ids(self) -> dict[str, str]:
        """The entity id of each role."""
        return {role: entity.entity_id for role, entity in self.entities.items()}

    @property
    def first(self) -> er.RegistryEntry:
        """The entity by which it was recognised."""
        return next(iter(self.entities.values()))

    @property
    def can_command(self) -> bool:
        """Whether it has all that its recipe needs."""
        return self.profile.recipe is not None and self.profile.recipe.needs <= self.entities.keys()


def profile_of(domain: str | None, sort: Sort) -> Profile | None:
    """Return what is known of an integration's devices of one sort."""
    profile: Profile | None = getattr(BRANDS.get(domain or ""), sort, None)
    return profile


def device_name(hass: HomeAssistant, device_id: str) -> str | None:
    """Return what a device is called."""
    device = dr.async_get(hass).async_get(device_id)
    return (device.name_by_user or device.name) if device else None


def usable(entities: Iterable[er.RegistryEntry]) -> Entities:
    """Leave out Antwatt's own entities, and those that somebody has disabled on purpose."""
    allowed = (None, er.RegistryEntryDisabler.INTEGRATION)
    return [each for each in entities if each.disabled_by in allowed and each.platform != DOMAIN]


def entities_of(hass: HomeAssistant, device_id: str | None) -> Entities:
    """List a device's entities, with those that come disabled."""
    return usable(er.async_entries_for_device(er.async_get(hass), device_id, True)) if device_id else []


def only(entities: Entities, domain: str, device_class: str | None = None) -> er.RegistryEntry | None:
    """Return the one entity of a domain and class, if there is no doubt which is meant."""
    found = [each for each in entities if each.domain == domain and device_class in (None, _class_of(each))]
    main = [each for each in found if each.entity_category is None and not each.disabled]
    outlets = [each for each in main if _class_of(each) == "outlet"]
    choices = (outlets, main) if device_class is None else (main, found)
    return next((choice[0] for choice in choices if len(choice) == 1), None)


def _class_of(entity: er.RegistryEntry) -> str | None:
    return entity.device_class or entity.original_device_class


def recognise(hass: HomeAssistant, device_id: str | None, sort: Sort) -> Match | None:
    """Recognise a device. If it is an inverter or a hub, take the one device of the sort that belongs to it."""
    own = entities_of(hass, device_id)
    if found := matches_among(hass, own, sort):
        return found[0]
    around = list(own)
    for entry_id in {each.config_entry_id for each in own} | _entry_ids(hass, device_id):
        if entry_id:
            around += usable(er.async_entries_for_config_entry(er.async_get(hass), entry_id))
    if sort != "battery":
        around = [each for each in around if _parent(hass, each.device_id) == device_id]
    found = matches_among(hass, around, sort)
    return found[0] if len(found) == 1 else None


def recognise_deviceless(hass: HomeAssistant, entity_id: str, sort: Sort) -> Match | None:
    """Recognise an integration that has no devices by one of its entities."""
    entity = er.async_get(hass).async_get(entity_id)
    if entity is None or entity.device_id or not (profile := profile_of(entity.platform, sort)):
        return None
    return _match(hass, entity, profile) if _first(profile).rank(entity) is not None else None


def matches_among(hass: HomeAssistant, entities: Entities, sort: Sort) -> list[Match]:
    """List the devices of a sort that have one of these entities."""
    firsts: dict[str | None, tuple[er.RegistryEntry, Profile]] = {}
    for entity in entities:
        if (profile := profile_of(entity.platform, sort)) and _first(profile).rank(entity) is not None:
            firsts.setdefault(entity.device_id, (entity, profile))
    return [_match(hass, entity, profile) for entity, profile in firsts.values()]


def _first(profile: Profile) -> Find:
    return next(iter(profile.entities.values()))


def _match(hass: HomeAssistant, first: er.RegistryEntry, profile: Profile) -> Match:
    fellows = usable(each for each in er.async_get(hass).entities.values() if each.platform == first.platform)
    found = {
        role: _best(find, _circles(hass, first, find.reach, fellows, _first(profile)))
        for role, find in profile.entities.items()
    }
    return Match(first.platform, profile, {role: entity for role, entity in found.items() if entity})


def _circles(
    hass: HomeAssistant, first: er.RegistryEntry, reach: Reach, fellows: Entities, sign: Find
) -> Iterator[Entities]:
    """Yield ever wider circles of entities around a device."""
    parent = _parent(hass, first.device_id)
    if reach is Reach.PARENT:
        siblings = {each.device_id for each in fellows if sign.rank(each) is not None}
        is_alone = [_parent(hass, each) for each in siblings].count(parent) == 1
        yield [each for each in fellows if each.device_id in (first.device_id, parent if is_alone else "")]
        return
    yield [each for each in fellows if each.device_id == first.device_id]
    if reach is not Reach.DEVICE:
        yield [each for each in fellows if parent and each.device_id == parent]
        yield [each for each in fellows if each.config_entry_id == first.config_entry_id]
    if reach is Reach.INTEGRATION:
        yield [each for each in fellows if not each.disabled]
        yield fellows


def _best(find: Find, circles: Iterator[Entities]) -> er.RegistryEntry | None:
    """Return the nearest entity with a name, unless several devices have one."""
    for circle in circles:
        ranks = [(rank, each) for each in circle if (rank := find.rank(each)) is not None]
        if best := [each for rank, each in ranks if rank == min(rank for rank, _ in ranks)]:
            # Of several ids that end alike, the longer ones have a longer key.
            is_clear = len({each.device_id for each in best}) == 1
            return min(best, key=lambda each: len(each.unique_id)) if is_clear else None
    return None


def _parent(hass: HomeAssistant, device_id: str | None) -> str | None:
    device = dr.async_get(hass).async_get(device_id) if device_id else None
    # Newer releases also have devices that are a part of another.
    return getattr(device, "parent_device_id", None) or getattr(device, "via_device_id", None)


def _entry_ids(hass: HomeAssistant, device_id: str | None) -> set[str]:
    registry = dr.async_get(hass)
    entries = (entry.entry_id for entry in hass.config_entries.async_entries() if entry.domain in BRANDS)
    return {
        each for each in entries if any(d.id == device_id for d in dr.async_entries_for_config_entry(registry, each))
    }


async def async_enable(hass: HomeAssistant, entities: Iterable[er.RegistryEntry]) -> list[str]:
    """Enable those that came disabled, and load them now rather than in half a minute. Return their ids."""
    disabled = {each.entity_id: each.config_entry_id for each in entities if each.disabled}
    for entity_id in disabled:
        er.async_get(hass).async_update_entity(entity_id, disabled_by=None)
    entries = (hass.config_entries.async_get_entry(each) for each in set(disabled.values()) if each)
    loaded = [entry for entry in entries if entry and entry.state is ConfigEntryState.LOADED]
    if reloads := [hass.async_create_task(hass.config_entries.async_reload(entry.entry_id)) for entry in loaded]:
        await asyncio.wait(reloads, timeout=RELOAD_SECONDS)
    return list(disabled)


def tracker_of(hass: HomeAssistant, entity_id: str | None) -> str | None:
    """Return the entity that says where a car is, if this entity is the car's own."""
    entity = er.async_get(hass).async_get(entity_id) if entity_id else None
    if entity is None:
        return None
    fellows = [each for each in entities_of(hass, entity.device_id) if each.platform == entity.platform]
    trackers = [each for each in fellows if each.domain == "device_tracker"]
    named = [each for each in trackers if Find("device_tracker:location").rank(each) is not None]
    return next((choice[0].entity_id for choice in (named, trackers) if len(choice) == 1), None)
