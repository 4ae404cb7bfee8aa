"""Limits and charges that a home has, but no meter to go with them."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later

from ..common.errors import Repair
from ..const import CONF_GRID_LIMIT_KW, CONF_PRICES
from ..prices.repairs import GRACE
from .meters import CONF_METERS

LIMIT, BILL = "limit_unmetered", "bill_unmetered"


def unmetered(data: Mapping[str, Any]) -> list[str]:
    """Return LIMIT if a limit cannot be watched, and BILL if peaks or tiers cannot be counted."""
    meters = data.get(CONF_METERS, {})
    parts = {name for version in data[CONF_PRICES].get("tariffs", ()) for name in version}
    has_power = bool(meters.get("grid_power") or meters.get("export_power"))
    found = []
    has_limit = CONF_GRID_LIMIT_KW in data or "limits" in parts
    if not has_power and (has_limit or ("fuse_a" in meters and not meters.get("phase_currents"))):
        found.append(LIMIT)
    if parts & {"demand", "tiers"} and not (has_power or meters.get("import_energy")):
        found.append(BILL)
    return found


@callback
def async_report_unmetered(hass: HomeAssistant, entry: ConfigEntry) -> CALLBACK_TYPE:
    """Withdraw the repairs that no longer apply, and raise the others once there was time to add a meter."""
    found = unmetered(entry.data)
    for key in {LIMIT, BILL}.difference(found):
        Repair(hass, key, entry.entry_id).clear()

    @callback
    def report(_: object) -> None:
        for key in found:
            Repair(hass, key, entry.entry_id).show(name=entry.title)

    return async_call_later(hass, GRACE, HassJob(report, cancel_on_shutdown=True))
