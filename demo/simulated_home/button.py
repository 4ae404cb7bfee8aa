"""Buttons that stand for a person loading a machine."""

from homeassistant.components.button import ButtonEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.physics.appliances import Machine

from .entity import PartEntity
from .simulation import SimulationEntry


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry, add: AddConfigEntryEntitiesCallback) -> None:
    """Add the entities."""
    simulation = entry.runtime_data
    add(LoadButton(simulation, name, machine, "Load machine") for name, machine in simulation.loads(Machine))


class LoadButton(PartEntity[Machine], ButtonEntity):
    """Fills a machine and presses its start button."""

    async def async_press(self) -> None:
        """Load the machine, which starts as soon as it has power."""
        await self.coordinator.async_change(self.part, loaded=True)
