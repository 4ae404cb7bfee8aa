"""A device's daily deadline."""

from datetime import time

from homeassistant.components.time import TimeEntity, TimeEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .control import asking
from .coordinator import AntwattConfigEntry
from .entity import DeviceEntity, async_add_device_entities

PARALLEL_UPDATES = 0

DEADLINE = TimeEntityDescription(key="deadline")


async def async_setup_entry(
    hass: HomeAssistant, entry: AntwattConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the deadlines."""
    await async_add_device_entities(entry.runtime_data, async_add_entities, Deadline, [DEADLINE])


class Deadline(DeviceEntity, TimeEntity):
    """The clock time by which a device must be done."""

    @property
    def native_value(self) -> time | None:
        """The deadline, if there is one."""
        deadline: time | None = self.device.choices.deadline
        return deadline

    async def async_set_value(self, value: time) -> None:
        """Change the deadline."""
        asking.set_deadline(self.device, value, self.now)
        await self.async_show_change()
