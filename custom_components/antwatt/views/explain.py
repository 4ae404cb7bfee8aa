"""The reason for each run and each wait, worked out from the plan's own costs."""

from dataclasses import dataclass, replace
from datetime import datetime
from weakref import WeakKeyDictionary

import numpy as np

from ..control.device import Device
from ..model.clock import HALF_MINUTE, Period
from ..model.reason import Reason
from ..model.report import Report, Status
from ..model.schedule import Schedule
from ..model.slots import Draw
from ..planner.meter import slot_costs
from ..planner.problem import Floats

SMALLEST_SAVING = 0.005
TOLERANCE_KW = 1e-6


@dataclass(frozen=True, kw_only=True)
class ExplainedRun:
    """A run, with what is still to come of its energy and its cost."""

    period: Period
    draws: list[Draw]
    energy_kwh: float
    cost: float
    reason: Reason


def explain_device(device: Device, schedule: Schedule | None, now: datetime) -> Reason:
    """Say what matters most about a device now."""
    report = device.report(now)
    if report.trouble:
        return report.trouble
    if report.status is Status.UNREACHABLE:
        return Reason("unreachable")
    if until := device.manual_until:
        return Reason("manual", {"until": until})
    return _explain(device, report, schedule, now)


def explain_action(device: Device, schedule: Schedule | None, now: datetime) -> Reason:
    """Say why a device is made to do what it does now."""
    return _explain(device, device.report(now), schedule, now)


def _explain(device: Device, report: Report, schedule: Schedule | None, now: datetime) -> Reason:
    if report.reason:
        return report.reason
    if schedule is None:
        return Reason("no_plan")
    return _costs(device, schedule).explain_next(report.runs[0], now) if report.runs else Reason("nothing_planned")


def explain_runs(device: Device, schedule: Schedule, now: datetime) -> list[ExplainedRun]:
    """Price and explain each of a device's runs. The next one shares the device's own reason."""
    costs = _costs(device, schedule)
    runs = [costs.explain(period) for period in device.report(now).runs]
    return [replace(run, reason=explain_device(device, schedule, now)) for run in runs[:1]] + runs[1:]


class _Costs:
    """What a device adds to the bill, all others staying as planned."""

    def __init__(self, device: Device, schedule: Schedule) -> None:
        self._schedule, self._slots, self._planned = schedule, schedule.slots, list(device.memory.planned)
        self._runs: dict[Period, ExplainedRun] = {}
        self._others_kw = schedule.grid_kw - self._slots.mean_kw(schedule.draws.get(device.id, []))
        self._others_cost = slot_costs(schedule.problem, self._others_kw)

    def holds_for(self, device: Device, schedule: Schedule) -> bool:
        """Tell whether nothing that was priced has changed."""
        return schedule is self._schedule and device.memory.planned == self._planned

    def explain(self, period: Period) -> ExplainedRun:
        """Set a run's price against the plan's average."""
        if period not in self._runs:
            self._runs[period] = self._priced(period)
        return self._runs[period]

    def _priced(self, period: Period) -> ExplainedRun:
        draws = [
            replace(draw, start=max(draw.start, period.start), end=min(draw.end, period.end))
            for draw in self._planned
            if draw.overlap(period)
        ]
        power_kw = self._slots.mean_kw(draws)
        cost, energy_kwh = self._added(power_kw), float(power_kw @ self._slots.hours)
        price, average = cost / energy_kwh if energy_kwh else 0.0, float(self._schedule.problem.import_price.mean())
        reason = Reason("runs_later", {"start": period.start, "price": price, "average": average})
        return ExplainedRun(period=period, draws=draws, energy_kwh=energy_kwh, cost=cost, reason=reason)

    def explain_next(self, period: Period, now: datetime) -> Reason:
        """Compare a run that waits with the same run started now."""
        run, slots = self.explain(period), self._slots
        draws, start, wait = run.draws, period.start, period.start - now
        if wait <= HALF_MINUTE:
            return Reason("runs", {"end": period.end, "price": run.reason.figures["price"]})
        at_once = [replace(draw, start=draw.start - wait, end=draw.end - wait) for draw in draws]
        peak_kw, limit_kw = slots.peak_kw(at_once), self._schedule.problem.import_limit_kw
        if ((peak_kw > 0) & (self._others_kw + peak_kw > limit_kw + TOLERANCE_KW)).any():
            return Reason("waits_for_limit", {"start": start})
        if (saving := self._added(slots.mean_kw(at_once)) - run.cost) < SMALLEST_SAVING:
            return Reason("waits", {"start": start, "cost": run.cost})
        sunny = self._solar_kwh(draws) - self._solar_kwh(at_once) >= run.energy_kwh / 2
        return Reason("waits_for_sun" if sunny else "waits_for_price", {"start": start, "saving": saving})

    def _added(self, power_kw: Floats) -> float:
        return float((slot_costs(self._schedule.problem, self._others_kw + power_kw) - self._others_cost).sum())

    def _solar_kwh(self, draws: list[Draw]) -> float:
        """Return how much of the draws would be met by solar power that nothing else takes."""
        spare_kw = np.clip(-self._others_kw, 0, self._schedule.outlook.generation_kw)
        return float(np.minimum(self._slots.mean_kw(draws), spare_kw) @ self._slots.hours)


# Sensors and cards ask each minute, and a large home has hundreds of runs.
_KEPT = WeakKeyDictionary[Device, _Costs]()


def _costs(device: Device, schedule: Schedule) -> _Costs:
    if device not in _KEPT or not _KEPT[device].holds_for(device, schedule):
        _KEPT[device] = _Costs(device, schedule)
    return _KEPT[device]
