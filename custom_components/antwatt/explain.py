"""The reason for each run and each wait, worked out from the plan's own costs."""

from dataclasses import dataclass, replace
from datetime import datetime

from .clock import HALF_MINUTE, Period
from .devices.base import AnyDevice
from .planner.problem import Floats
from .reason import Reason
from .schedule import Schedule
from .slots import Draw, energy_kwh

SMALLEST_SAVING = 0.005


@dataclass(frozen=True, kw_only=True)
class ExplainedRun:
    """A run with what it adds to the bill, and why it is where it is."""

    period: Period
    energy_kwh: float
    cost: float
    reason: Reason


def explain_device(device: AnyDevice, schedule: Schedule | None, now: datetime) -> Reason:
    """Say why a device does what it does now."""
    if device.trouble:
        return device.trouble
    if not device.reachable:
        return Reason("unreachable")
    if until := device.manual_until:
        return Reason("manual", {"until": until})
    if reason := device.own_reason(now):
        return reason
    if schedule is None:
        return Reason("no_plan")
    runs = device.runs(now)
    return _priced(device, runs[0], schedule, now).reason if runs else Reason("nothing_planned")


def explain_runs(device: AnyDevice, schedule: Schedule, now: datetime) -> list[ExplainedRun]:
    """Price and explain each of a device's runs. The next one shares the device's own reason."""
    runs = [_priced(device, run, schedule, now) for run in device.runs(now)]
    return [replace(run, reason=explain_device(device, schedule, now)) for run in runs[:1]] + runs[1:]


def _priced(device: AnyDevice, run: Period, schedule: Schedule, now: datetime) -> ExplainedRun:
    """Compare a run with the same run started now, all other devices staying as planned."""
    slots = schedule.slots
    draws: list[Draw] = [draw for draw in device.memory.planned if draw.overlap(run)]
    others_kw = schedule.grid_kw - slots.mean_kw(schedule.draws.get(device.id, []))

    def added_cost(power_kw: Floats) -> float:
        return schedule.cost(others_kw + power_kw) - schedule.cost(others_kw)

    cost, energy = added_cost(slots.mean_kw(draws)), energy_kwh(draws, Period(slots.now, slots.end))
    if run.start <= now + HALF_MINUTE:
        reason = Reason("runs", {"end": run.end, "price": cost / energy if energy else 0.0})
    else:
        wait = run.start - now
        at_once = [replace(draw, start=draw.start - wait, end=draw.end - wait) for draw in draws]
        peak_kw = slots.peak_kw(at_once)
        if ((peak_kw > 0) & (others_kw + peak_kw > schedule.problem.import_limit_kw + 1e-6)).any():
            reason = Reason("waits_for_limit", {"start": run.start})
        elif (saving := added_cost(slots.mean_kw(at_once)) - cost) >= SMALLEST_SAVING:
            reason = Reason("waits_for_price", {"start": run.start, "saving": saving})
        else:
            reason = Reason("waits", {"start": run.start, "cost": cost})
    return ExplainedRun(period=run, energy_kwh=energy, cost=cost, reason=reason)
