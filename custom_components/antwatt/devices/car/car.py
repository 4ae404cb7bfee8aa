"""A charger's switch and current, a cable, and the car behind them."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated, Any

from ...const import LOGGER
from ...control.channel import Cause, Change
from ...control.device import ENTITY_KEYS, Device
from ...drivers import sensors
from ...drivers.entities import Dial
from ...model.clock import DAY, HOUR, MINUTE, SLOT, Period
from ...model.outlook import Outlook
from ...model.power import Grant, Want
from ...model.reason import Reason
from ...model.report import Baseline, Report, Role, Usage, has_begun
from ...model.slots import Draw, Slots
from ...model.targets import Origin, Request, Target
from ...planner.plan import Plan
from ...planner.problem import Floats
from ...storage import records
from ..parts.pausable import JobsNeed, PausableLoad
from .charges import Charges
from .level import CarLevel
from .settings import CarSettings

# Many chargers start by themselves when the cable goes in.
AUTO_START_TIME = 3 * MINUTE


@dataclass(kw_only=True)
class CableMemory:
    """Whether the car is plugged in, and when that last changed."""

    plugged: Annotated[bool | None, "plugged"] = None
    changed_at: Annotated[datetime | None, "changed_at"] = None


class Car:
    """Is left alone while it is away, and while nothing says what it needs."""

    role = Role.CAR
    entity_keys = ENTITY_KEYS | {"request", "run_now", "cancel", "deadline"}

    def __init__(self, device: Device) -> None:
        self._device = device
        self._settings = settings = records.load_answers(CarSettings, device.answers)
        dial = Dial(device.hass, settings.current_entity) if settings.current_entity else None
        current = device.channel("current", dial, float) if dial else None
        self._load = PausableLoad(device, settings, lambda: settings.levels(dial.scale() if dial else None), current)
        self._level = CarLevel(device, settings, self._load)
        self._charges = Charges(device, settings, self._load, self._level)
        self._cable_sensor = device.watch(sensors.cable(device.hass, settings.plugged_entity))
        self._cable = device.recall("cable", CableMemory)
        self._refusing_since: datetime | None = None

    @property
    def reachable(self) -> bool:
        """Whether the switch can be read."""
        return self._load.switch.value is not None

    @property
    def _away(self) -> bool:
        return self._settings.plugged_entity is not None and self._cable.plugged is False

    def sense(self, now: datetime) -> None:
        """Follow the cable, the charger and the level."""
        load, changes = self._load, self._load.observe(now)
        if (plugged := sensors.value_of(self._cable_sensor)) not in (None, self._cable.plugged):
            self._on_cable(bool(plugged), now)
        load.credit(now, 0.0 if self._away or load.standing_by else self._draw_kw or 0.0)
        if any(self._is_by_hand(change, now) for change in changes):
            load.yield_to_person(now)
        self._level.sense(now, away=self._away)
        self._notice_full(now)
        self._charges.sense(now, away=self._away)
        usual = self._charges.usual
        load.memory.log.forget(min(usual.start if usual else now, self._level.memory.changed_at or now, now - DAY))

    def _is_by_hand(self, change: Change[Any], now: datetime) -> bool:
        """Leave out what the charger does by itself as the cable goes in or out."""
        changed_at = self._cable.changed_at
        if self._away or (changed_at and now - changed_at < AUTO_START_TIME):
            return change.cause is Cause.USER
        return change.by_hand

    def _on_cable(self, plugged: bool, now: datetime) -> None:
        device = self._device
        LOGGER.debug("%s: is %s", device.name, "plugged in" if plugged else "unplugged")
        if self._cable.plugged is not None:
            self._cable.changed_at = now
            device.resume()
            self._charges.note_cable(now)
            if plugged:
                self._level.note_arrival()
            else:
                device.agenda.remove(device.agenda.run_now)
        self._cable.plugged = plugged
        device.changed(at_once=True)

    def _notice_full(self, now: datetime) -> None:
        """Take a car that is plugged in and has stopped drawing as full."""
        load, usual = self._load, self._charges.usual
        offered = self._cable.plugged and load.switch.value and not self._device.observing
        if not (offered and load.standing_by):
            self._refusing_since = None
            return
        self._refusing_since = self._refusing_since or now
        if usual and now - self._refusing_since >= SLOT and load.ran_kwh(Period(usual.start, now)):
            self._charges.note_full(now)

    def target(self, request: Request, now: datetime) -> Target | None:
        """Ask for another amount or departure than the usual ones."""
        return self._charges.target(request, now)

    def run_now(self, now: datetime) -> None:
        """Charge what is left at once. With nothing left, charge for as long as a change by hand would last."""
        due = self._charges.due()
        if due and not (left := self._charges.job(due[0], now)).is_met:
            due[0].start = min(due[0].start, now)
            self._load.hurry(left.hours, now)
        else:
            self._load.hurry(self._settings.manual_time / HOUR, now)

    def next_routine_run(self, now: datetime) -> Target | None:
        """Return the charge for the next departure."""
        return self._charges.usual

    def need(self, outlook: Outlook) -> JobsNeed:
        """Offer the charges, and have the others planned around a car that charges without a plan."""
        now, slots = outlook.slots.now, outlook.slots
        need = self._load.need(outlook, [] if self._away else self._charges.jobs(now, slots.end))
        unplanned_kw = 0.0 if self._is_steered(now) else self.usage(now).unfed_kw
        return replace(need, fixed_kw=need.fixed_kw + unplanned_kw * slots.shares(Period(now, now + HOUR)))

    def follow(self, plan: Plan, need: JobsNeed, outlook: Outlook) -> list[Draw]:
        """Take the planned runs."""
        return self._load.follow(plan, need, outlook)

    def want(self, now: datetime) -> Want:
        """Want what is planned, or nothing while the car is away."""
        return Want() if self._away else self._load.want(now, self.usage(now), steered=self._is_steered(now))

    def drive(self, grant: Grant, now: datetime) -> None:
        """Switch the charger, unless the car is away."""
        if not self._away:
            self._load.drive(grant, now, steered=self._is_steered(now))

    def _is_steered(self, now: datetime) -> bool:
        device = self._device
        return bool(device.agenda.run_now or device.manual_until) or self._charges.are_known(now)

    def report(self, now: datetime) -> Report:
        """Show the departure, the level that is planned from, and since when that has been unreadable."""
        report = self._load.report(now, steered=self._is_steered(now), present=not self._away)
        level, usual = self._level.memory, self._charges.usual
        soonest = next(iter(self._charges.due()), usual)
        if soonest and soonest.origin is Origin.OVERDUE:
            soonest = replace(soonest, end=soonest.start)
        details: dict[str, Any] = {"departure": soonest and soonest.end}
        if self._settings.level_sensor:
            details |= {"level": level.value, "level_lost_at": level.lost_at}
        return replace(report, reason=self._reason(report, now), details=details)

    def _reason(self, report: Report, now: datetime) -> Reason | None:
        """Name a missing car, a missed departure or an old level."""
        level = self._level.memory
        if self._away:
            return Reason("unplugged")
        if report.reason:
            return report.reason
        if report.runs and self._device.agenda.first(Origin.OVERDUE):
            return Reason("charges_late", {"end": report.runs[-1].end})
        if not self._charges.are_known(now):
            return Reason("level_unknown" if self._settings.level_sensor else "waits_for_request")
        if level.lost_at and level.value is not None and not report.runs:
            return Reason("level_old", {"level": f"{level.value:.0f}", "since": level.lost_at})
        return None

    def usage(self, now: datetime) -> Usage:
        """Return its draw. A run that is being stopped, or a switch that was merely left on, is not charging."""
        device, usage = self._device, self._usage
        if device.manual_until or has_begun(device.planned_runs(now), now):
            charging_kw = usage.draw_kw
        elif device.observing or not self._is_steered(now):
            charging_kw = usage.draw_kw if self._settings.plugged_entity else usage.measured_kw
        else:
            charging_kw = 0.0
        return replace(usage, unfed_kw=charging_kw or 0.0)

    @property
    def _usage(self) -> Usage:
        return Usage(self._load.meter.power_kw(), 0.0 if self._away else self._load.estimated_kw())

    @property
    def _draw_kw(self) -> float | None:
        return self._usage.draw_kw

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Compare with a charger that began when the car arrived, or was asked for."""
        due = self._charges.due() if power_kw else []
        if not due or not (left := self._charges.job(due[0], now)).hours:
            return Baseline(power_kw)
        arrived = self._cable.changed_at or (None if left.adds_up else self._level.memory.fell_at)
        since = due[0].asked_at if due[0].origin is Origin.OVERDUE else due[0].start
        return self._load.baseline(now, power_kw, max(since, arrived or since))

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the recorder."""
        return await self._load.meter.async_past_kw(slots)
