"""The room's air conditioner."""

from typing import Any

from homeassistant.components.climate import ATTR_HVAC_MODE, ClimateEntity, ClimateEntityFeature, HVACAction, HVACMode
from homeassistant.const import ATTR_TEMPERATURE, UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.physics.thermal import Room

from .entity import PartEntity
from .simulation import SimulationEntry


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry, add: AddConfigEntryEntitiesCallback) -> None:
    """Add the entities."""
    simulation = entry.runtime_data
    add(AirConditioner(simulation, name, room) for name, room in simulation.loads(Room))


class AirConditioner(PartEntity[Room], ClimateEntity):
    """A thermostat that heats or cools."""

    _attr_hvac_modes = [HVACMode.OFF, HVACMode.HEAT, HVACMode.COOL]
    _attr_supported_features = ClimateEntityFeature.TARGET_TEMPERATURE
    # Home Assistant 2026.12 reads the native names, and earlier releases the others.
    _attr_temperature_unit = _attr_native_temperature_unit = UnitOfTemperature.CELSIUS
    _attr_target_temperature_step = 0.5
    _attr_min_temp = 10
    _attr_max_temp = 30

    @property
    def current_temperature(self) -> float:
        """Return the air's temperature."""
        return self.part.air_c

    @property
    def target_temperature(self) -> float:
        """Return the setpoint."""
        return self.part.target_c

    native_current_temperature, native_target_temperature = current_temperature, target_temperature

    @property
    def hvac_mode(self) -> HVACMode:
        """Return the mode."""
        return HVACMode(self.part.mode)

    @property
    def hvac_action(self) -> HVACAction:
        """Return what the compressor is doing."""
        if self.hvac_mode is HVACMode.OFF:
            return HVACAction.OFF
        if not self.part.running:
            return HVACAction.IDLE
        return HVACAction.COOLING if self.hvac_mode is HVACMode.COOL else HVACAction.HEATING

    async def async_set_temperature(self, **kwargs: Any) -> None:
        """Change the setpoint, and the mode if one is given."""
        mode = kwargs.get(ATTR_HVAC_MODE, self.part.mode)
        await self.coordinator.async_change(self.part, target_c=kwargs[ATTR_TEMPERATURE], mode=str(mode))

    async def async_set_hvac_mode(self, hvac_mode: HVACMode) -> None:
        """Change the mode."""
        await self.coordinator.async_change(self.part, mode=hvac_mode.value)
