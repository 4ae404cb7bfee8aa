"""The reason for each run and each wait, worked out from the plan's own costs."""

from dataclasses import dataclass, replace
from datetime import datetime
from weakref import WeakKeyDictionary

import numpy as np

from ..common.sentences import COMING_HOURS
from ..control.device import Device
from ..model.clock import HALF_MINUTE, HOUR, SLOT, Period
from ..model.reason import Reason
from ..model.report import Report, Role, Status
from ..model.same_energy import first
from ..model.schedule import Schedule
from ..model.slots import Draw, energy_kwh, runs_of
from ..planner.problem import Floats

SMALLEST_SAVING = 0.005
TOLERANCE_KW = 1e-6
WITHOUT_AMOUNT = {"waits_for_price": "prefers_price", "waits_for_sun": "prefers_sun"}
COMPARED_WITH_NOW = frozenset({"waits", *WITHOUT_AMOUNT})


@dataclass(frozen=True, kw_only=True)
class ExplainedRun:
    """A run, with what is still to come of its energy and its cost."""

    period: Period
    draws: list[Draw]
    energy_kwh: float
    cost: float
    reason: Reason


@dataclass(frozen=True, kw_only=True)
class _Move:
    """What would come of starting a run earlier."""

    cost: float
    overloads: bool
    loses_sun: bool
    """At least half of the run would no longer be met by spare solar power."""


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
    if schedule and report.runs and report.reason and report.reason.code == "waits_for_window":
        return _costs(device, schedule).explain_in_window(report.runs[0], now) or report.reason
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


def lacks_quote(device: Device, schedule: Schedule, now: datetime) -> bool:
    """Tell whether a device's reason rests on an estimate of what Run now would add to `planned_cost`."""
    if explain_device(device, schedule, now).code not in COMPARED_WITH_NOW:
        return False
    costs, period = _costs(device, schedule), device.report(now).runs[0]
    return period not in costs.corrections and costs.counts_in_full(period)


def without_amount(reason: Reason) -> Reason:
    """Leave out by how much waiting is cheaper than now."""
    code = WITHOUT_AMOUNT.get(reason.code)
    return Reason(code, {"start": reason.figures["start"]}) if code else reason


def take_quote(device: Device, schedule: Schedule, cost: float, now: datetime) -> None:
    """Note what Run now costs."""
    for period in device.report(now).runs[:1]:
        _costs(device, schedule).correct(period, cost, now)


class _Costs:
    """What a device adds to the bill. The other loads stay as planned, and the batteries answer."""

    def __init__(self, device: Device, schedule: Schedule) -> None:
        self._schedule, self._slots, self._planned = schedule, schedule.slots, list(device.memory.planned)
        self._owner, self._is_programme = device.id, device.role is Role.PROGRAMME
        self._unscheduled = schedule.unscheduled_draws.get(device.id, [])
        self._runs: dict[Period, ExplainedRun] = {}
        self._moves: dict[tuple[Period, datetime], _Move] = {}
        self.corrections: dict[Period, float] = {}
        """What the other devices' making way adds to the cost of Run now."""

    def holds_for(self, device: Device, schedule: Schedule) -> bool:
        """Tell whether nothing that was priced has changed."""
        return schedule is self._schedule and device.memory.planned == self._planned

    def counts_in_full(self, period: Period) -> bool:
        """Tell whether `planned_cost` has all that Run now would replace. If not, its rise is more than the loss."""
        planned_kw, _ = self._at_once(period, self._slots.now)
        return self._is_programme or not (planned_kw * (1 - self._schedule.day)).any()

    def correct(self, period: Period, cost: float, now: datetime) -> None:
        """Go by a rehearsal of Run now. The estimate only adds what has changed in the minutes since."""
        self.corrections[period] = cost - self._moved(period, now).cost

    def explain(self, period: Period) -> ExplainedRun:
        """Set a run's price against the plan's average."""
        if period not in self._runs:
            self._runs[period] = self._priced(period)
        return self._runs[period]

    def explain_next(self, period: Period, now: datetime) -> Reason:
        """Compare a run that waits with what Run now would do."""
        run, start = self.explain(period), period.start
        if start - now <= HALF_MINUTE:
            return Reason("runs", {"end": period.end, "price": run.reason.figures["price"]})
        move = self._moved(period, now)
        if move.overloads:
            return Reason("waits_for_limit", {"start": start})
        saving = move.cost + self.corrections.get(period, 0.0)
        if max(saving, move.cost) < SMALLEST_SAVING:
            return Reason("waits", {"start": start, "cost": run.cost})
        reason = Reason("waits_for_sun" if move.loses_sun else "waits_for_price", {"start": start, "saving": saving})
        # Others may make way for nothing, at the price of their comfort or of the day after.
        return without_amount(reason) if saving < SMALLEST_SAVING else reason

    def explain_in_window(self, period: Period, now: datetime) -> Reason | None:
        """Say why a run does not start as soon as its window opens, if it does not."""
        start, opens = period.start, max(self._window(period).start, now)
        if start - opens < SLOT:
            return None
        move = self._moved(period, opens)
        if move.overloads or move.cost < SMALLEST_SAVING:
            return self.explain(period).reason
        # Run now would start this very programme, so that is the comparison which helps.
        if self._is_programme and opens - now < COMING_HOURS:
            reason = self.explain_next(period, now)
            if reason.code == ("waits_for_sun" if move.loses_sun else "waits_for_price"):
                return reason
        code = "later_for_sun" if move.loses_sun else "later_for_price"
        return Reason(code, {"start": start, "saving": move.cost, "opens": opens})

    def _priced(self, period: Period) -> ExplainedRun:
        draws = self._within(period)
        power_kw = self._slots.mean_kw(draws)
        cost, energy = -self._schedule.cost_of_change(-power_kw, self._owner), float(power_kw @ self._slots.hours)
        price, average = cost / energy if energy else 0.0, float(self._schedule.problem.import_price.mean())
        reason = Reason("runs_later", {"start": period.start, "price": price, "average": average})
        return ExplainedRun(period=period, draws=draws, energy_kwh=energy, cost=cost, reason=reason)

    def _within(self, period: Period) -> list[Draw]:
        return [
            replace(draw, start=max(draw.start, period.start), end=min(draw.end, period.end))
            for draw in self._planned
            if draw.overlap(period)
        ]

    def _window(self, run: Period) -> Period:
        """Return the time from the opening of a run's window to that of the next. Unscheduled, each starts a run."""
        openings = [each.start for each in (runs_of(self._unscheduled) if self._is_programme else self._unscheduled)]
        opens = max((each for each in openings if each <= run.start), default=run.start)
        return Period(opens, min((each for each in openings if each > run.start), default=self._slots.end))

    def _moved(self, period: Period, start: datetime) -> _Move:
        start = max(start.replace(second=0, microsecond=0), self._slots.now)
        if (period, start) not in self._moves:
            self._moves[period, start] = self._compared(*self._at_once(period, start))
        return self._moves[period, start]

    def _at_once(self, period: Period, start: datetime) -> tuple[Floats, list[Draw]]:
        """Return the planned power that a start at another time would replace, and what it would draw."""
        window, slots = self._window(period), self._slots
        job = next((each for each in self._unscheduled if each.start == window.start and each.length), None)
        if self._is_programme or job is None:
            draws, wait = self._within(period), period.start - start
            return slots.mean_kw(draws), [replace(each, start=each.start - wait, end=each.end - wait) for each in draws]
        # A load that is split over its window does all that is left, at full power.
        planned_kwh = slots.mean_kw(self._within(Period(period.start, window.end))) * slots.hours
        moved_kwh = first(planned_kwh, energy_kwh([job]))
        return moved_kwh / slots.hours, [Draw(start, start + moved_kwh.sum() / job.power_kw * HOUR, job.power_kw)]

    def _compared(self, planned_kw: Floats, instead: list[Draw]) -> _Move:
        schedule, slots = self._schedule, self._slots
        instead_kw, peak_kw = slots.mean_kw(instead), slots.peak_kw(instead)
        spare_kw = schedule.spare_sun_kw + planned_kw
        # A battery stops charging to make room, and one that supplies the home goes on doing so.
        others_kw = np.minimum(schedule.grid_kw - planned_kw, -spare_kw)
        sun_kw = np.clip(spare_kw, 0, schedule.outlook.generation_kw)
        lost_sun_kwh = (np.minimum(planned_kw, sun_kw) - np.minimum(instead_kw, sun_kw)) @ slots.hours
        return _Move(
            cost=schedule.cost_of_change(instead_kw - planned_kw, self._owner),
            overloads=bool(
                ((peak_kw > 0) & (others_kw + peak_kw > schedule.problem.import_limit_kw + TOLERANCE_KW)).any()
            ),
            loses_sun=bool(lost_sun_kwh >= planned_kw @ slots.hours / 2),
        )


# Sensors and cards ask each minute, and a large home has hundreds of runs.
_KEPT = WeakKeyDictionary[Device, _Costs]()


def _costs(device: Device, schedule: Schedule) -> _Costs:
    if device not in _KEPT or not _KEPT[device].holds_for(device, schedule):
        _KEPT[device] = _Costs(device, schedule)
    return _KEPT[device]
