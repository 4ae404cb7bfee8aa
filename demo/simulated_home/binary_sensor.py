"""Whether the car is plugged in."""

from homeassistant.components.binary_sensor import BinarySensorDeviceClass, BinarySensorEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.physics.storage import Car

from .entity import PartEntity
from .simulation import SimulationEntry


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry, add: AddConfigEntryEntitiesCallback) -> None:
    """Add the entities."""
    simulation = entry.runtime_data
    add(PluggedIn(simulation, name, car, "Plugged in") for name, car in simulation.loads(Car))


class PluggedIn(PartEntity[Car], BinarySensorEntity):
    """The charger's cable."""

    _attr_device_class = BinarySensorDeviceClass.PLUG

    @property
    def is_on(self) -> bool:
        """Tell whether the car is at its charger."""
        return self.part.plugged_in
