"""Diagnostics that `antwatt replay` can plan again. They hold no names, entity ids or coordinates."""

from collections.abc import Mapping
import re
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .control.device import Device
from .control.home import Home
from .coordinator import AntwattConfigEntry
from .model.schedule import Schedule
from .planner.document import plan_document, to_document
from .storage import records
from .views.explain import explain_device

# The settings that hold one of Antwatt's own words.
CHOICES = {"ask", "days", "kind", "minutes", "mode", "months", "per", "source", "unit", "weekdays", "when_released"}
CLOCK = re.compile(r"\d\d?(:\d\d){1,2}")
MOMENT = re.compile(r"\d{4}-\d\d-\d\d(T[\d:.+]+)?")


async def async_get_config_entry_diagnostics(hass: HomeAssistant, entry: AntwattConfigEntry) -> dict[str, Any]:
    """Describe a home, its devices and its last search."""
    diagnostics = {"state": entry.state.value, "settings": _without_text(entry.data)}
    if not hasattr(entry, "runtime_data"):
        return diagnostics
    home = entry.runtime_data.home
    return diagnostics | {
        "control": home.control,
        "comfort": home.comfort,
        "guard": home.guard.status.value,
        "house": _without_text(records.dump(home.house.memory), kept=MOMENT),
        "devices": {key: _device(home, device) for key, device in home.devices.items()},
        **(_search(home.schedule) if home.schedule else {}),
    }


def _device(home: Home, device: Device) -> dict[str, Any]:
    now = dt_util.utcnow()
    return {
        "kind": device.kind,
        "status": device.report(now).status.value,
        "reason_code": explain_device(device, home.schedule, now).code,
        "settings": _without_text(device.answers),
    }


def _search(schedule: Schedule) -> dict[str, Any]:
    """State the problem and its plan. Their ids are the subentries', which are random."""
    return {
        "start": schedule.slots.now.isoformat(),
        "problem": to_document(schedule.problem),
        "plan": plan_document(schedule.problem, schedule.plan),
        "objective": schedule.plan.objective,
    }


def _without_text(value: Any, key: str = "", kept: re.Pattern[str] = CLOCK) -> Any:
    """Keep numbers, times and choices. All other text goes, so that a setting added later is safe too."""
    if isinstance(value, Mapping):
        return {name: _without_text(item, name, kept) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_text(item, key, kept) for item in value]
    private = isinstance(value, str) and key not in CHOICES and not kept.fullmatch(value)
    if private or key in ("latitude", "longitude"):
        return "**REDACTED**"
    return value
