"""Whether the plan wants a device to run, for people's own automations."""

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import AntwattConfigEntry
from .entity import DeviceEntity, async_add_device_entities

PARALLEL_UPDATES = 0

PLANNED_ON = BinarySensorEntityDescription(key="planned_on")


async def async_setup_entry(
    hass: HomeAssistant, entry: AntwattConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the binary sensors."""
    await async_add_device_entities(entry.runtime_data, async_add_entities, PlannedOn, [PLANNED_ON])


class PlannedOn(DeviceEntity, BinarySensorEntity):
    """On during each planned run, whether or not Antwatt does the switching."""

    @property
    def is_on(self) -> bool:
        """Whether a run is planned for now."""
        return self.device.report(self.now).planned_on
