"""The battery's mode."""

from homeassistant.components.select import SelectEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.physics.storage import BATTERY_MODES, Battery

from .entity import PartEntity
from .simulation import SimulationEntry


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry, add: AddConfigEntryEntitiesCallback) -> None:
    """Add the entities."""
    simulation = entry.runtime_data
    if battery := simulation.home.battery:
        add([BatteryMode(simulation, "battery", battery, "Mode")])


class BatteryMode(PartEntity[Battery], SelectEntity):
    """What the battery is told to do."""

    _attr_options = list(BATTERY_MODES)

    @property
    def current_option(self) -> str:
        """Return the mode."""
        return self.part.mode

    async def async_select_option(self, option: str) -> None:
        """Change the mode."""
        await self.coordinator.async_change(self.part, mode=option)
