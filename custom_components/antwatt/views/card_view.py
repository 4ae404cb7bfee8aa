"""A plan as the card draws it. Times are seconds since 1970, and reasons are left for the card to word."""

from dataclasses import replace
from datetime import datetime
from math import isfinite
from typing import Any

from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.entity_registry import RegistryEntry
from homeassistant.util import dt as dt_util

from ..common.lookup import registered_id
from ..control.device import Device
from ..control.home import Home
from ..drivers import states
from ..ledger.past import PastRun
from ..model.clock import MINUTE
from ..model.reason import Reason
from ..model.report import Level
from ..model.schedule import Measures, Schedule
from ..model.slots import Draw
from ..model.targets import Target
from ..planner.problem import Floats
from ..storage import records
from .explain import ExplainedRun, explain_device, explain_runs, lacks_quote, without_amount
from .levels import battery_percents, level_unit, shown_level
from .sun import sunshine
from .week import week_view


def home_view(home: Home, schedule: Schedule, entities: list[RegistryEntry], *, awaits_quotes: bool) -> dict[str, Any]:
    """Describe a home. Of its entities, those that are not disabled are named by their translation keys."""
    owned: dict[str | None, dict[str | None, str]] = {}
    for entity in entities:
        if not entity.disabled:
            owned.setdefault(entity.config_subentry_id, {})[entity.translation_key] = entity.entity_id
    own, device_ids = owned.get(None, {}), {entity.config_subentry_id: entity.device_id for entity in entities}

    def name(key: str | None, given: str) -> str:
        registered = dr.async_get(home.hass).async_get(device_ids.get(key) or "")
        return (registered and registered.name_by_user) or given

    saving = states.state_of(home.hass, own.get("saving" if home.control else "possible_saving"))
    return {
        "config_entry_id": home.entry.entry_id,
        "name": name(None, home.name),
        "control": home.control,
        "comfort": home.comfort,
        "attribution": home.prices.attribution,
        "entities": own,
        "planned_at": schedule.slots.now.timestamp(),
        "sun": sun_view(home),
        "away": [
            {"start": _seconds(each.start), "end": _seconds(each.end)} for each in home.absences(dt_util.utcnow())
        ],
        "slots": _slots(home, schedule),
        "figures": {
            "planned": _measures(schedule.planned),
            "unscheduled": _measures(schedule.unscheduled),
            "saving": states.number(saving),
        },
        "devices": [
            {"device_id": device_ids.get(key), "name": name(key, device.name), "entities": owned.get(key, {})}
            | _device(device, schedule, awaits_quotes=awaits_quotes)
            for key, device in home.devices.items()
        ],
    }


def sun_view(home: Home) -> dict[str, Any] | None:
    """Describe where the sun's power goes now."""
    if (sun := sunshine(home, dt_util.utcnow())) is None:
        return None

    def taker(key: str) -> dict[str, Any]:
        if key not in home.devices:
            return {"key": key}
        return {"key": "device", "device_id": registered_id(home.hass, home.entry.entry_id, key)}

    return {"solar_kw": sun.solar_kw, "parts": [taker(key) | {"kw": kw} for key, kw in sun.parts_kw.items()]}


def _measures(measures: Measures) -> dict[str, float | None]:
    return {"cost": measures.cost, "peak_kw": round(measures.peak_kw, 2)}


def _slots(home: Home, schedule: Schedule) -> dict[str, Any]:
    outlook, limit_kw = schedule.outlook, schedule.outlook.limit_kw.copy()
    # The plan's own first limit leaves room for whatever the forecast has missed.
    limit_kw[0] = home.house.limit_kw(schedule.slots.now)
    return {
        "edges": [_seconds(edge) for edge in schedule.slots.edges],
        "price": _series(outlook.rates.import_price, 5),
        "estimated": outlook.rates.estimated.tolist(),
        "grid_kw": _series(schedule.grid_kw, 2),
        "limit_kw": _series(limit_kw, 2),
        "generation_kw": _series(outlook.generation_kw, 2),
    }


def _device(device: Device, schedule: Schedule, *, awaits_quotes: bool) -> dict[str, Any]:
    now = dt_util.utcnow()
    report, runs = device.report(now), explain_runs(device, schedule, now)
    if awaits_quotes and lacks_quote(device, schedule, now):
        runs[0] = replace(runs[0], reason=without_amount(runs[0].reason))  # It would be contradicted in a moment.
    level = shown_level(device, schedule, now)
    battery = next((battery for battery in schedule.problem.batteries if battery.id == device.id), None)
    return {
        "kind": device.kind,
        "status": report.status.value,
        "waiting_minutes": round(report.waiting / MINUTE),
        "at_risk": report.trouble is not None,
        "reason": _reason(runs[0].reason if runs else explain_device(device, schedule, now)),
        "deadline": records.dump(device.choices.deadline),
        "request": report.booked and _request(report.booked),
        # Without runs, or in a battery between them, there are still draws to expect.
        "forecast": [_draw(draw) for draw in device.memory.planned if draw.end > now and (battery or not runs)],
        "levels": battery and battery_percents(battery, schedule),
        "level": _level(device, level) if level and not battery else None,
        "runs": [run_view(run, run.draws) for run in runs],
        **week_view(device, now),
    }


def run_view(run: ExplainedRun | PastRun, draws: list[Draw]) -> dict[str, Any]:
    """Describe a run, with the draws that give it its shape."""
    return {
        "start": _seconds(run.period.start),
        "end": _seconds(run.period.end),
        "draws": [_draw(draw) for draw in draws],
        "energy_kwh": round(run.energy_kwh, 3),
        "cost": round(run.cost, 4),
        "reason": _reason(run.reason),
    }


def _level(device: Device, level: Level) -> dict[str, Any]:
    return {
        "unit": level_unit(device.hass, level),
        "now": level.now,
        "planned": [(_seconds(at), value) for at, value in level.planned],
        "wanted": level.wanted,
        "wanted_by": level.wanted_by and _seconds(level.wanted_by),
    }


def _request(run: Target) -> dict[str, Any]:
    """Return a programme's waiting run, with the fields of `antwatt.request` that would ask for it again."""
    fields = {"earliest": run.start, "run_time": run.amount.run_time, "energy_kwh": run.amount.energy_kwh}
    return {
        "earliest": _seconds(run.start),
        "deadline": _seconds(run.end),
        "fields": {name: records.dump(value) for name, value in fields.items() if value is not None},
    }


def _reason(reason: Reason) -> dict[str, Any]:
    times = {name: _seconds(figure) for name, figure in reason.figures.items() if isinstance(figure, datetime)}
    figures = {name: figure for name, figure in reason.figures.items() if name not in times}
    return {"code": reason.code, "times": times, "figures": figures}


def _draw(draw: Draw) -> tuple[int, int, float]:
    return _seconds(draw.start), _seconds(draw.end), round(draw.power_kw, 3)


def _series(values: Floats, digits: int) -> list[float | None]:
    return [round(value, digits) if isfinite(value) else None for value in values.tolist()]


def _seconds(when: datetime) -> int:
    return int(when.timestamp())
