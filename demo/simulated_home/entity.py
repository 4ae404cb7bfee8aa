"""The base of the simulated home's entities."""

from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from demo.physics.load import Plug
from demo.physics.storage import Car
from demo.physics.thermal import Tank

from .simulation import DOMAIN, Simulation


def device_key(name: str, part: object) -> str:
    """Return the start of a part's entity ids, such as `dryer_plug`."""
    return f"{name}_plug" if isinstance(part, Plug) and not isinstance(part, Car | Tank) else name


class PartEntity[T](CoordinatorEntity[Simulation]):
    """One view of a part of the home. Without a label it takes the name of its device."""

    _attr_has_entity_name = True

    def __init__(self, simulation: Simulation, name: str, part: T, label: str | None = None) -> None:
        super().__init__(simulation)
        self.part = part
        self._attr_name = label
        self._attr_unique_id = f"{name}/{label}"
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, name)}, name=device_key(name, part).replace("_", " ").capitalize(), model="Simulated"
        )
