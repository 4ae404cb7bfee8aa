"""The charger's current and the battery's power."""

from homeassistant.components.number import NumberDeviceClass, NumberEntity
from homeassistant.const import UnitOfElectricCurrent, UnitOfPower
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.physics.storage import Battery, Car

from .entity import PartEntity
from .simulation import SimulationEntry


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry, add: AddConfigEntryEntitiesCallback) -> None:
    """Add the entities."""
    simulation = entry.runtime_data
    add(ChargingCurrent(simulation, name, car, "Current") for name, car in simulation.loads(Car))
    if battery := simulation.home.battery:
        add([BatteryPower(simulation, "battery", battery, "Set power")])


class ChargingCurrent(PartEntity[Car], NumberEntity):
    """The most that the car may draw."""

    _attr_device_class = NumberDeviceClass.CURRENT
    _attr_native_unit_of_measurement = UnitOfElectricCurrent.AMPERE
    _attr_native_min_value = 6
    _attr_native_max_value = 32
    _attr_native_step = 1

    @property
    def native_value(self) -> float:
        """Return the current."""
        return self.part.current_a

    async def async_set_native_value(self, value: float) -> None:
        """Change the current."""
        await self.coordinator.async_change(self.part, current_a=value)


class BatteryPower(PartEntity[Battery], NumberEntity):
    """The power of a forced charge or discharge."""

    _attr_device_class = NumberDeviceClass.POWER
    _attr_native_unit_of_measurement = UnitOfPower.WATT
    _attr_native_min_value = 0
    _attr_native_step = 50

    @property
    def native_max_value(self) -> float:
        """Return the rated power."""
        return self.part.rated_kw * 1000

    @property
    def native_value(self) -> float:
        """Return the power."""
        return round(self.part.set_kw * 1000)

    async def async_set_native_value(self, value: float) -> None:
        """Change the power."""
        await self.coordinator.async_change(self.part, set_kw=value / 1000)
