"""The hot-water tank."""

from typing import Any

from homeassistant.components.water_heater import STATE_ELECTRIC, WaterHeaterEntity, WaterHeaterEntityFeature
from homeassistant.const import ATTR_TEMPERATURE, STATE_OFF, UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.physics.thermal import Tank

from .entity import PartEntity
from .simulation import SimulationEntry


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry, add: AddConfigEntryEntitiesCallback) -> None:
    """Add the entities."""
    simulation = entry.runtime_data
    add(HotWater(simulation, name, tank) for name, tank in simulation.loads(Tank))


class HotWater(PartEntity[Tank], WaterHeaterEntity):
    """The tank's thermostat."""

    _attr_operation_list = [STATE_ELECTRIC, STATE_OFF]
    _attr_supported_features = (
        WaterHeaterEntityFeature.TARGET_TEMPERATURE
        | WaterHeaterEntityFeature.OPERATION_MODE
        | WaterHeaterEntityFeature.ON_OFF
    )
    # Home Assistant 2026.12 reads the native names, and earlier releases the others.
    _attr_temperature_unit = _attr_native_temperature_unit = UnitOfTemperature.CELSIUS
    _attr_target_temperature_step = 1
    _attr_min_temp = 35
    _attr_max_temp = 75

    @property
    def current_temperature(self) -> float:
        """Return the water's temperature."""
        return self.part.water_c

    @property
    def target_temperature(self) -> float:
        """Return the setpoint."""
        return self.part.target_c

    native_current_temperature, native_target_temperature = current_temperature, target_temperature

    @property
    def current_operation(self) -> str:
        """Return the mode."""
        return STATE_ELECTRIC if self.part.on else STATE_OFF

    async def async_set_temperature(self, **kwargs: Any) -> None:
        """Change the setpoint."""
        await self.coordinator.async_change(self.part, target_c=kwargs[ATTR_TEMPERATURE])

    async def async_set_operation_mode(self, operation_mode: str) -> None:
        """Change the mode."""
        await self.coordinator.async_change(self.part, on=operation_mode != STATE_OFF)

    async def async_turn_on(self, **kwargs: Any) -> None:
        """Let the element heat."""
        await self.async_set_operation_mode(STATE_ELECTRIC)

    async def async_turn_off(self, **kwargs: Any) -> None:
        """Keep the element off."""
        await self.async_set_operation_mode(STATE_OFF)
