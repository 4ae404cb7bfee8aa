"""What `antwatt.get_plan` and `antwatt.trade_off` return."""

from datetime import datetime
from typing import Any

from homeassistant.util import dt as dt_util

from .clock import MINUTE
from .coordinator import AntwattCoordinator
from .devices.base import AnyDevice
from .explain import explain_runs
from .schedule import Schedule
from .trade_off import Point


def plan_response(coordinator: AntwattCoordinator) -> dict[str, Any]:
    """List the slots, and each device's runs. Without a plan there are no slots and no runs."""
    schedule, now = coordinator.data, dt_util.utcnow()
    return {
        "slots": _slots(schedule) if schedule else [],
        "devices": [_device(coordinator, device, now) for device in coordinator.devices.values()],
    }


def trade_off_response(coordinator: AntwattCoordinator, points: list[Point]) -> dict[str, Any]:
    """List the cost and the waiting at each setting of `comfort`."""
    return {
        "comfort": coordinator.comfort,
        "points": [
            {"comfort": point.comfort, "cost": round(point.cost, 4), "waiting_minutes": round(point.waiting / MINUTE)}
            for point in points
        ],
    }


def _slots(schedule: Schedule) -> list[dict[str, Any]]:
    edges, rates = schedule.slots.edges, schedule.outlook.rates
    return [
        {
            "start": edges[slot].isoformat(),
            "end": edges[slot + 1].isoformat(),
            "price": round(float(rates.import_price[slot]), 6),
            "estimated": bool(rates.estimated[slot]),
            "grid_kw": round(float(schedule.grid_kw[slot]), 3),
            "export_price": round(float(rates.export_price[slot]), 6),
            "generation_kw": round(float(schedule.outlook.generation_kw[slot]), 3),
        }
        for slot in range(schedule.slots.count)
    ]


def _device(coordinator: AntwattCoordinator, device: AnyDevice, now: datetime) -> dict[str, Any]:
    runs = explain_runs(device, coordinator.data, now) if coordinator.data else []
    return coordinator.describe(device) | {
        "kind": device.kind,
        "status": device.status(now).value,
        "runs": [
            {
                "start": run.period.start.isoformat(timespec="seconds"),
                "end": run.period.end.isoformat(timespec="seconds"),
                "energy_kwh": round(run.energy_kwh, 3),
                "cost": round(run.cost, 4),
                "reason": run.reason.sentence(coordinator.hass),
                "reason_code": run.reason.code,
            }
            for run in runs
        ],
    }
