"""Diagnostics that `antwatt replay` can plan again. They hold no names, entity ids or coordinates."""

from collections.abc import Mapping
import re
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from . import records
from .coordinator import AntwattConfigEntry, AntwattCoordinator
from .devices.base import AnyDevice
from .explain import explain_device
from .planner import to_document
from .planner.document import plan_document
from .schedule import Schedule

# The settings that hold one of Antwatt's own words.
CHOICES = {"ask", "days", "kind", "minutes", "mode", "months", "per", "source", "unit", "weekdays", "when_released"}
CLOCK = re.compile(r"\d\d?(:\d\d){1,2}")


async def async_get_config_entry_diagnostics(hass: HomeAssistant, entry: AntwattConfigEntry) -> dict[str, Any]:
    """Describe a home, its devices and its last search."""
    diagnostics = {"state": entry.state.value, "settings": _without_text(entry.data)}
    home: AntwattCoordinator | None = getattr(entry, "runtime_data", None)
    if home is None:
        return diagnostics
    return diagnostics | {
        "control": home.control,
        "comfort": home.comfort,
        "guard": home.house.guard.status.value,
        "house": home.house.dump(),
        "devices": {key: _device(home, device) for key, device in home.devices.items()},
        **(_search(home.data) if home.data else {}),
    }


def _device(home: AntwattCoordinator, device: AnyDevice) -> dict[str, Any]:
    now = dt_util.utcnow()
    return {
        "kind": device.kind,
        "status": device.status(now).value,
        "reason_code": explain_device(device, home.data, now).code,
        "settings": _without_text(records.dump(device.settings)),
    }


def _search(schedule: Schedule) -> dict[str, Any]:
    """State the problem and its plan. Their ids are the subentries', which are random."""
    return {
        "start": schedule.slots.now.isoformat(),
        "problem": to_document(schedule.problem),
        "plan": plan_document(schedule.problem, schedule.plan),
        "objective": schedule.plan.objective,
    }


def _without_text(value: Any, key: str = "") -> Any:
    """Keep numbers, clock times and choices. All other text goes, so that a setting added later is safe too."""
    if isinstance(value, Mapping):
        return {name: _without_text(item, name) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_text(item, key) for item in value]
    private = isinstance(value, str) and key not in CHOICES and not CLOCK.fullmatch(value)
    if private or key in ("latitude", "longitude"):
        return "**REDACTED**"
    return value
