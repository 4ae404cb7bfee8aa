"""Shows the simulated home as Home Assistant entities."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant

from .energy import async_fill_in_dashboard
from .simulation import GIVEN_HOME, RunningSimulation, Simulation, SimulationEntry

PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.CLIMATE,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
    Platform.WATER_HEATER,
    Platform.WEATHER,
]


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry) -> bool:
    """Start the home."""
    given = hass.data.get(GIVEN_HOME)
    entry.runtime_data = Simulation(hass, entry, given) if given else RunningSimulation(hass, entry)
    await entry.runtime_data.async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    if "energy" in hass.config.components:
        await async_fill_in_dashboard(hass, entry)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: SimulationEntry) -> bool:
    """Stop the home."""
    await entry.runtime_data.async_save()
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)
