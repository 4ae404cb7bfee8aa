"""What the Energy dashboard already knows about the home."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.energy.data import async_get_manager
from homeassistant.core import HomeAssistant

# For each of Antwatt's sources: the dashboard's type of source, its key, and the keys that may stand in for that one.
KEYS = {
    "grid_power": ("grid", "stat_rate"),
    "generation_power": ("solar", "stat_rate"),
    "battery_power": ("battery", "stat_rate"),
    "import_energy": ("grid", "stat_energy_from"),
    "export_energy": ("grid", "stat_energy_to"),
    "generation_energy": ("solar", "stat_energy_from"),
    "charge_energy": ("battery", "stat_energy_to", "stat_energy_from_grid", "stat_energy_from_solar"),
    "discharge_energy": ("battery", "stat_energy_from", "stat_energy_to_home", "stat_energy_to_grid"),
}


async def async_dashboard_sources(hass: HomeAssistant, kind: str) -> list[Mapping[str, Any]]:
    """Return the dashboard's sources of one type."""
    preferences = (await async_get_manager(hass)).data
    return [source for source in preferences["energy_sources"] if source["type"] == kind] if preferences else []


async def async_dashboard_meters(hass: HomeAssistant) -> dict[str, list[str]]:
    """Return the dashboard's meters and forecasts as answers to Antwatt's form."""
    found: dict[str, list[str]] = {}
    for name, (kind, total, *parts) in KEYS.items():
        sources = await async_dashboard_sources(hass, kind)
        ids = [each[key] for each in sources for key in ([total] if each.get(total) else parts) if each.get(key)]
        # The dashboard also takes a power that is only a statistic, and has no present value.
        found[name] = [each for each in ids if name.endswith("_energy") or each.startswith("sensor.")]
    found["forecast_entries"] = [
        entry_id
        for source in await async_dashboard_sources(hass, "solar")
        for entry_id in source.get("config_entry_solar_forecast") or ()
        if hass.config_entries.async_get_entry(entry_id)
    ]
    return {name: list(dict.fromkeys(ids)) for name, ids in found.items() if ids}
