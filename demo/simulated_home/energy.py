"""The solar forecast and the settings of the Energy dashboard."""

from datetime import UTC, timedelta

from homeassistant.components.energy.data import (
    BatterySourceType,
    DeviceConsumption,
    GridSourceType,
    SolarSourceType,
    SourceType,
    async_get_manager,
)
from homeassistant.components.energy.types import SolarForecastType
from homeassistant.core import HomeAssistant

from demo.physics.home import BASE_LOAD, Home

from .entity import device_key
from .simulation import SimulationEntry

GRID = GridSourceType(
    type="grid",
    stat_energy_from="sensor.grid_import",
    stat_energy_to="sensor.grid_export",
    stat_rate="sensor.grid_power",
    stat_cost=None,
    entity_energy_price=None,
    number_energy_price=None,
    stat_compensation=None,
    entity_energy_price_export=None,
    number_energy_price_export=None,
    cost_adjustment_day=0,
)


def solar_forecast_wh(home: Home) -> dict[str, float]:
    """Return the output expected in 48 hours from midnight, by the start of each hour."""
    midnight = home.now.local.replace(hour=0, minute=0, second=0, microsecond=0).astimezone(UTC)
    return {
        home.weather.local(start).isoformat(): round(1000 * home.solar_forecast_kw(start + timedelta(minutes=30)))
        for start in (midnight + timedelta(hours=hour) for hour in range(48))
    }


async def async_get_solar_forecast(hass: HomeAssistant, config_entry_id: str) -> SolarForecastType | None:
    """Give the forecast to the Energy dashboard."""
    entry: SimulationEntry = hass.config_entries.async_get_known_entry(config_entry_id)
    home = entry.runtime_data.home
    return {"wh_hours": solar_forecast_wh(home)} if home.solar else None


async def async_fill_in_dashboard(hass: HomeAssistant, entry: SimulationEntry) -> None:
    """Point the Energy dashboard at the home's meters, unless it is set up already."""
    manager = await async_get_manager(hass)
    if manager.data is None:
        devices = [
            DeviceConsumption(stat_consumption=f"sensor.{key}_energy", stat_rate=f"sensor.{key}_power")
            for name, load in entry.runtime_data.home.loads.items()
            if name != BASE_LOAD
            for key in [device_key(name, load)]
        ]
        await manager.async_update({"energy_sources": _sources(entry), "device_consumption": devices})


def _sources(entry: SimulationEntry) -> list[SourceType]:
    home = entry.runtime_data.home
    sources: list[SourceType] = [GRID.copy()]
    if home.solar:
        sources.append(
            SolarSourceType(
                type="solar",
                stat_energy_from="sensor.solar_energy",
                stat_rate="sensor.solar_power",
                config_entry_solar_forecast=[entry.entry_id],
            )
        )
    if home.battery:
        sources.append(
            BatterySourceType(
                type="battery",
                stat_energy_from="sensor.battery_discharged",
                stat_energy_to="sensor.battery_charged",
                stat_rate="sensor.battery_power",
                stat_soc="sensor.battery_level",
                capacity=home.battery.capacity_kwh,
            )
        )
    return sources
