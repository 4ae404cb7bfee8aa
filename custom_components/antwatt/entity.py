"""The entities of a home and of its devices."""

from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from datetime import datetime

from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import DeviceEntryType, DeviceInfo
from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback, async_get_current_platform
from homeassistant.helpers.update_coordinator import CoordinatorEntity
from homeassistant.util import dt as dt_util

from .common.batches import in_batches
from .const import DOMAIN
from .control.device import Device
from .coordinator import AntwattCoordinator

DEVICES_A_TURN = 4


class HomeEntity(CoordinatorEntity[AntwattCoordinator]):
    """An entity of the home as a whole."""

    _attr_has_entity_name = True

    def __init__(self, coordinator: AntwattCoordinator, description: EntityDescription) -> None:
        super().__init__(coordinator)
        self.home, self.entity_description = coordinator.home, description
        self._attr_translation_key = description.key
        self._belong_to(coordinator.config_entry.entry_id, coordinator.config_entry.title)

    @property
    def now(self) -> datetime:
        """The present moment."""
        return dt_util.utcnow()

    async def async_show_change(self) -> None:
        """Show a new setting at once, and return when the plan has taken it in."""
        self.async_write_ha_state()
        self.coordinator.quotes.attend()
        await self.home.async_planned()

    @callback
    def _handle_coordinator_update(self) -> None:
        if not self.coordinator.is_showing:
            self.async_write_ha_state()

    def _belong_to(self, key: str, name: str) -> None:
        self._attr_unique_id = f"{key}_{self.entity_description.key}"
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, key)}, name=name, manufacturer="Antwatt", entry_type=DeviceEntryType.SERVICE
        )


class DeviceEntity(HomeEntity):
    """An entity of one device."""

    def __init__(self, coordinator: AntwattCoordinator, description: EntityDescription, device: Device) -> None:
        super().__init__(coordinator, description)
        self.device = device
        self._belong_to(device.id, device.name)
        self._shown: object = None

    @callback
    def _handle_coordinator_update(self) -> None:
        # A large home has hundreds of entities, and in most minutes nothing happens to them.
        if (shown := self.coordinator.shown.get(self.device.id, self._shown)) is not self._shown:
            self._shown = shown
            self.async_write_ha_state()


async def async_add_device_entities[D: EntityDescription](
    coordinator: AntwattCoordinator,
    add_entities: AddConfigEntryEntitiesCallback,
    entity_type: Callable[[AntwattCoordinator, D, Device], DeviceEntity],
    descriptions: Iterable[D],
) -> None:
    """Give each device those of a platform's entities that its kind has."""
    async for device in each_device(coordinator):
        kept = applicable(device.id, ((each, each.key in device.behaviour.entity_keys) for each in descriptions))
        add_entities([entity_type(coordinator, each, device) for each in kept], config_subentry_id=device.id)


async def each_device(coordinator: AntwattCoordinator) -> AsyncIterator[Device]:
    """Yield the devices for a platform to set up. All platforms do so side by side, so each takes only a few a turn."""
    async for batch in in_batches(coordinator.home.devices.values(), DEVICES_A_TURN):
        for device in batch:
            if device.id in coordinator.config_entry.subentries:  # It may have been deleted since the last turn.
                yield device


def applicable[D: EntityDescription](owner_id: str, descriptions: Iterable[tuple[D, bool]]) -> Iterator[D]:
    """Yield the entities that apply to a home or a device, and remove those that earlier settings have left behind."""
    platform = async_get_current_platform()
    registry = er.async_get(platform.hass)
    for description, applies in descriptions:
        if applies:
            yield description
        elif left := registry.async_get_entity_id(platform.domain, DOMAIN, f"{owner_id}_{description.key}"):
            registry.async_remove(left)
