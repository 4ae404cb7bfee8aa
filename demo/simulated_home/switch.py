"""The smart plugs and the car's charger."""

from typing import Any

from homeassistant.components.switch import SwitchDeviceClass, SwitchEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.physics.load import Plug
from demo.physics.thermal import Tank

from .entity import PartEntity
from .simulation import SimulationEntry


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry, add: AddConfigEntryEntitiesCallback) -> None:
    """Add the entities."""
    simulation = entry.runtime_data
    add(PlugSwitch(simulation, name, plug) for name, plug in simulation.loads(Plug) if not isinstance(plug, Tank))


class PlugSwitch(PartEntity[Plug], SwitchEntity):
    """Gives a load power, or cuts it."""

    _attr_device_class = SwitchDeviceClass.OUTLET

    @property
    def is_on(self) -> bool:
        """Tell whether the load has power."""
        return self.part.on

    async def async_turn_on(self, **kwargs: Any) -> None:
        """Give power."""
        await self.coordinator.async_change(self.part, on=True)

    async def async_turn_off(self, **kwargs: Any) -> None:
        """Cut the power."""
        await self.coordinator.async_change(self.part, on=False)
