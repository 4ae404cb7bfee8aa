"""What `antwatt.get_plan` and `antwatt.trade_off` return."""

from datetime import datetime
from typing import Any

from homeassistant.util import dt as dt_util

from ..common.sentences import sentence
from ..control.device import Device
from ..control.home import Home
from ..ledger.past import PastRun
from ..model.clock import MINUTE
from ..model.schedule import Schedule
from .events import describe
from .explain import ExplainedRun, explain_runs
from .levels import level_unit, shown_level
from .trade_off import Point


def plan_response(home: Home) -> dict[str, Any]:
    """List the slots, and each device's runs. Without a plan there are no slots and no runs."""
    schedule, now = home.schedule, dt_util.utcnow()
    return {
        "slots": _slots(schedule) if schedule else [],
        "devices": [_device(home, device, now) for device in home.devices.values()],
    }


def trade_off_response(home: Home, points: list[Point]) -> dict[str, Any]:
    """List the cost and the waiting at each setting of `comfort`."""
    return {
        "comfort": home.comfort,
        "points": [
            {
                "comfort": point.comfort,
                "cost": round(point.cost, 4),
                "waiting_minutes": round(point.waiting / MINUTE),
                "longest_wait_minutes": round(point.longest_wait / MINUTE),
            }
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


def _device(home: Home, device: Device, now: datetime) -> dict[str, Any]:
    runs = explain_runs(device, home.schedule, now) if home.schedule else []
    return describe(home, device) | {
        "kind": device.kind,
        "runs": [run_response(home, run) for run in runs],
        **_forecast(home, device, now),
    }


def _forecast(home: Home, device: Device, now: datetime) -> dict[str, Any]:
    if (level := shown_level(device, home.schedule, now)) is None:
        return {}
    rows = [{"at": at.isoformat(timespec="seconds"), "value": value} for at, value in level.planned]
    return {"forecast": rows, "forecast_unit": level_unit(home.hass, level)}


def run_response(home: Home, run: ExplainedRun | PastRun) -> dict[str, Any]:
    """Describe a run."""
    return {
        "start": run.period.start.isoformat(timespec="seconds"),
        "end": run.period.end.isoformat(timespec="seconds"),
        "energy_kwh": rounded(run.energy_kwh, 3),
        "cost": rounded(run.cost),
        "reason": sentence(home.hass, run.reason),
        "reason_code": run.reason.code,
    }


def rounded(value: float, digits: int = 4) -> float:
    """Round a figure. Adding zero turns -0.0 into 0.0."""
    return round(value, digits) + 0.0
