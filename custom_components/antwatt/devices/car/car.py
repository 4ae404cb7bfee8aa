"""A charger's switch and current, a cable, and the car behind them."""

from dataclasses import replace
from datetime import datetime
from typing import Any

from ...control.budget import Budget, BudgetMemory
from ...control.channel import Cause, Change
from ...control.device import ENTITY_KEYS, Device
from ...drivers import reports
from ...drivers.brands import brand_of
from ...drivers.remote import Remote, RemoteMemory
from ...drivers.trial import Experiment
from ...model.clock import DAY, HOUR, SLOT, Period
from ...model.market import Market
from ...model.outlook import Outlook
from ...model.power import Grant, Want
from ...model.reason import Reason
from ...model.report import Baseline, Level, Report, Role, Status, Usage, has_begun
from ...model.slots import Draw, Slots, energy_kwh
from ...model.sun import Appetite, Bid
from ...model.targets import Origin, Request, Target
from ...planner.plan import Plan
from ...planner.problem import Floats
from ...storage import records
from ..parts.gears import LOW_SHARE
from ..parts.pausable import JobsNeed, PausableLoad
from ..parts.sun_load import SunLoad
from ..parts.throttle import Steer
from .cable import Cable
from .charger import build_charger, cable_sensor, experiment_for, place_sensor
from .charges import Charges
from .level import CarLevel, Evidence
from .phase_switch import PhaseSwitch
from .settings import CarSettings
from .uptake import STALLED_AFTER, Uptake

# A car that stops this near to its target has rounded differently.
NEAR_ENOUGH_PERCENT = 1
# A car that had to give way to the grid limit lately may have to again, so it is planned to be done early.
WARY_FOR = 14 * DAY
MARGIN = 2 * SLOT
# Some cars stop listening to a charger that starts and stops often.
WEAR = 3.0


class Car:
    """Is left alone while it is away, and while nothing says what it needs."""

    role = Role.CAR
    entity_keys = ENTITY_KEYS | {"request", "run_now", "cancel", "deadline", "test"}

    def __init__(self, device: Device) -> None:
        self._device = device
        self._settings = settings = records.load_answers(CarSettings, device.answers)
        self._charger = build_charger(device.hass, settings, lambda: device.recall("remote", RemoteMemory[bool]))
        dial, brand = self._charger.dial, brand_of(device.hass, settings.current_entity or settings.entity_id)
        # It comes before the charger's switch, so that it is also handed back first.
        self._phases = (
            PhaseSwitch(device, settings.phase_entity) if settings.phase_entity and settings.phases == 3 else None
        )
        current = device.channel("current", dial, float) if dial else None
        self._load = PausableLoad(
            device,
            settings,
            lambda: settings.levels(dial.scale() if dial else None),
            current,
            original=False,
            switch=self._charger.switch,
            budget=Budget(brand.write_every, device.recall("budget", BudgetMemory)) if brand else None,
            gears=self._phases,
        )
        self._sun = SunLoad(device, self._load, wear=WEAR, wants_more=self._wants_spare_sun)
        # Without a current to set, the phases were perhaps never looked at.
        device.wiring.kw_per_a = settings.kw_per_a if dial or settings.phases > 1 else None
        self._uptake = Uptake(device)
        self._level = CarLevel(device, settings, self._load, self._uptake)
        self._charges = Charges(device, settings, self._load, self._level, self._uptake)
        self._cable = Cable(device, cable_sensor(device.hass, settings), place_sensor(device.hass, settings))
        self._planned_for = Steer.PLAN, 1.0
        self.routine = self._charges.routine
        self.day_fields = frozenset(
            {"earliest", "run_time", "energy_kwh", *["target_level"] * bool(settings.level_sensor)}
        )

    @property
    def reachable(self) -> bool:
        """Whether the switch can be read, or need not be."""
        return self._load.switch.value is not None or self._cable.memory.elsewhere

    @property
    def _away(self) -> bool:
        return self._cable.away

    def sense(self, now: datetime) -> None:
        """Follow the cable, the charger and the level, and check that the car takes what it is offered."""
        load, cable, left_at = self._load, self._cable, self._cable.memory.changed_at
        changes, measured_kw = load.observe(now) + self._sense_phases(now), load.meter.power_kw()
        # A meter may go on showing the draw for a moment after the cable is out.
        drawing = measured_kw is not None and not load.standing_by and cable.memory.out_since is None
        if (arrived := cable.sense(now, drawing=drawing, measured=measured_kw is not None)) is not None:
            self._on_cable(arrived, left_at, now)
        self._credit(now)
        if cable.memory.elsewhere:
            for channel in self._device.channels:
                channel.suspend()  # Not even handed back.
        elif any(
            change.cause is Cause.USER or (change.by_hand and not cable.explains_a_switch(now)) for change in changes
        ):
            load.yield_to_person(now)
        self._level.sense(now, away=self._away)
        usual = self._charges.usual
        if cable.is_in and usual and self._uptake.is_full and load.ran_kwh(Period(usual.start, now)):
            self._charges.note_full(now)
        self._charges.sense(now, away=self._away)
        if cable.is_back and measured_kw is None and self._level.memory.value is None:
            self._charges.begin_anew(now)  # Nothing shows that the car was there for what was counted meanwhile.
            self._device.changed()
        elif cable.may_have_missed_a_trip:
            self._charges.doubt_filled()
        load.memory.log.forget(min(usual.start if usual else now, self._level.memory.changed_at or now, now - DAY), now)
        self._plan_again_for_news(now)

    def _sense_phases(self, now: datetime) -> list[Change[Any]]:
        load, phases = self._load, self._phases
        if phases is None:
            return []
        off = self._away or (load.switch.value is False and not load.switch.told)
        change = phases.sense(now, off=off, drawing=None if load.meter.power_kw() is None else not load.standing_by)
        self._device.wiring.present_kw_per_a = self._settings.kw_per_a * LOW_SHARE if phases.is_low else None
        self._uptake.derated = LOW_SHARE if phases.is_low and not phases.can_shift else 1.0
        return [change] if change else []

    def _credit(self, now: datetime) -> None:
        """Count what the meter shows, and without one what the charger is set to, at the car's own pace."""
        load, usage = self._load, self._usage
        measured_kw = 0.0 if load.standing_by else usage.measured_kw
        offered_kw = 0.0 if self._device.observing else usage.estimated_kw or 0.0
        self._uptake.sense(now, offered_kw, measured_kw)
        load.credit(now, (usage.estimated_kw or 0.0) * self._uptake.pace if measured_kw is None else measured_kw)

    def _plan_again_for_news(self, now: datetime) -> None:
        steer, pace = self._steer(now), self._uptake.planned_pace
        if (steer is Steer.OFFER) != (self._planned_for[0] is Steer.OFFER) or abs(pace - self._planned_for[1]) > 0.1:
            self._planned_for = steer, pace
            self._device.changed()

    def _on_cable(self, arrived: bool, left_at: datetime | None, now: datetime) -> None:
        device = self._device
        device.resume()
        self._charges.note_cable(now)
        if arrived:
            self._level.note_arrival(left_at, now)
            if self._phases:
                self._phases.try_again()
            if isinstance(self._charger.switch, Remote):
                self._charger.switch.begin_session()
        else:
            device.agenda.remove(device.agenda.run_now)

    def forget(self, now: datetime) -> None:
        """Expect the stated power again."""
        self._uptake.forget()

    def experiment(self) -> Experiment | None:
        """Say what Test it would try now."""
        return experiment_for(self._device.hass, self._settings, self._charger)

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
        """Return the charge for the next departure, unless that is skipped already."""
        usual = self._charges.usual
        return None if usual is None or self._device.agenda.is_settled(usual) else usual

    def need(self, outlook: Outlook) -> JobsNeed:
        """Offer the charges, and have the others planned around a car that charges without a plan."""
        now, slots = outlook.slots.now, outlook.slots
        if (steer := self._steer(now)) is Steer.OFFER or self._away:
            return JobsNeed()  # Nothing is set aside for a car that takes nothing.
        jobs = self._charges.jobs(now, slots.end)
        if (held_at := self._device.grant.since) and now - held_at < WARY_FOR:
            jobs = [replace(job, margin=MARGIN) for job in jobs]
        need = replace(self._load.need(outlook, jobs, self._uptake.planned_pace), vague_kwh=self._level.percent_kwh)
        unplanned_kw = self.usage(now).unfed_kw if steer is Steer.ITSELF else 0.0
        return replace(need, fixed_kw=need.fixed_kw + unplanned_kw * slots.shares(Period(now, now + HOUR)))

    def follow(self, plan: Plan, need: JobsNeed, outlook: Outlook) -> list[Draw]:
        """Take the planned runs."""
        return self._load.follow(plan, need, outlook)

    def bid(self, market: Market) -> Bid | None:
        """Value the charge that is due."""
        return self._sun.bid(market)

    def appetite(self, bid: Bid, now: datetime) -> Appetite | None:
        """Offer to charge on the sun, unless the car is away or is not steered by the plan."""
        return None if self._away or self._steer(now) is not Steer.PLAN else self._sun.appetite(bid, now, self._usage)

    def _wants_spare_sun(self, now: datetime) -> bool:
        """Tell whether it is under the level up to which it takes what would be exported."""
        if self._settings.sun_level is None or self._uptake.is_full:
            return False
        left_kwh = self._level.kwh_to(self._settings.sun_level, now) or 0.0
        return left_kwh > (0.0 if self._device.sun_kw else self._level.percent_kwh)

    def want(self, now: datetime) -> Want:
        """Want what is planned, or nothing while the car is away."""
        return Want() if self._away else self._load.throttle.want(now, self.usage(now), steer=self._steer(now))

    def drive(self, grant: Grant, now: datetime) -> None:
        """Switch the charger, unless the car is away."""
        if not self._away:
            self._load.throttle.drive(grant, now, steer=self._steer(now))
        device = self._device
        if self._phases and (self._away or device.manual_until or not min(device.aim_kw(now), grant.most_kw)):
            self._phases.rest(now, hand_back=(device.sun_kw is None and not self._load.switch.told) or self._away)

    def _steer(self, now: datetime) -> Steer:
        device = self._device
        if device.manual_until or self._away:
            return Steer.PLAN
        if not (device.agenda.run_now or self._charges.are_known(now)):
            return Steer.ITSELF
        if self._uptake.needs_a_nudge and self._charges.is_owed(now):
            return Steer.REST
        return Steer.OFFER if self._is_stalled(now) else Steer.PLAN

    def _is_stalled(self, now: datetime) -> bool:
        """Tell whether a car that is owed a charge has taken none of it for long."""
        takes_nothing = self._uptake.idle >= STALLED_AFTER or self._level.evidence is Evidence.DENIES
        return takes_nothing and not self._device.observing and self._charges.is_owed(now)

    def _trouble(self, now: datetime) -> Reason | None:
        """Name what is in doubt. A car that may just be out is no news until time runs short."""
        cable, level, pressing = self._cable, self._level, self._charges.pressing(now)
        if self._away:
            asked = pressing is not None and pressing.origin is Origin.REQUEST
            expected = asked or level.shows_no_trip(cable.memory.changed_at, now)
            is_ahead = pressing is not None and pressing.origin is not Origin.OVERDUE  # Otherwise it has just left.
            return (
                Reason("not_plugged_in_time", {"deadline": pressing.end})
                if pressing and expected and is_ahead
                else None
            )
        if self._is_stalled(now):
            nearly = level.kwh_to(self._goal - NEAR_ENOUGH_PERCENT, now) == 0
            return Reason("not_charging") if (cable.is_in or pressing) and not nearly else None
        if level.evidence is Evidence.SILENT:
            return Reason("charge_unconfirmed")
        is_checked = self._load.meter.exists or level.memory.value is not None
        return Reason("cable_unknown") if cable.is_guessed and not is_checked else None

    @property
    def _goal(self) -> float:
        first = next(iter(self._charges.due()), None)
        return (first.amount.level if first else None) or self._level.target

    def report(self, now: datetime) -> Report:
        """Show the departure, the level that is planned from, and since when that has been unreadable."""
        report = self._load.report(now, steer=self._steer(now), present=not self._away)
        level, usual = self._level.memory, self._charges.usual
        soonest = next(iter(self._charges.due()), usual)
        if soonest and soonest.origin is Origin.OVERDUE:
            soonest = replace(soonest, end=soonest.start)
        details: dict[str, Any] = {"departure": soonest and soonest.end}
        if self._settings.level_sensor:
            details |= {"level": level.value, "level_lost_at": level.lost_at}
        if self._is_stalled(now):
            report = replace(report, status=Status.WAITING, running=False, reason=Reason("not_charging"))
        return replace(
            report, reason=self._reason(report, now), trouble=self._trouble(now) or report.trouble, details=details
        )

    def _reason(self, report: Report, now: datetime) -> Reason | None:
        """Name a missing car, a missed departure or an old level."""
        level = self._level.memory
        if self._away:
            return Reason("not_at_home" if self._cable.memory.elsewhere else "unplugged")
        if report.reason:
            return report.reason
        if report.runs and self._device.agenda.first(Origin.OVERDUE):
            return Reason("charges_late", {"end": report.runs[-1].end})
        if not self._charges.are_known(now):
            return Reason("level_unknown" if self._settings.level_sensor else "waits_for_request")
        if not (report.runs or self._device.absence(now)) and (later := self._charges.beyond_the_plan(now)):
            return Reason("needed_later", {"deadline": later.end})
        if level.lost_at and level.value is not None and not report.runs:
            return Reason("level_old", {"level": f"{level.value:.0f}", "since": level.lost_at})
        return None

    def usage(self, now: datetime) -> Usage:
        """Return its draw. A run that is being stopped, or a switch that was merely left on, is not charging."""
        device, usage = self._device, self._usage
        if device.manual_until or device.sun_kw or has_begun(device.planned_runs(now), now):
            charging_kw = usage.draw_kw
        elif (steer := self._steer(now)) is Steer.OFFER:
            charging_kw = usage.measured_kw
        elif device.observing or steer is Steer.ITSELF:
            charging_kw = usage.draw_kw if self._settings.plugged_entity else usage.measured_kw
        else:
            charging_kw = 0.0
        return replace(usage, unfed_kw=charging_kw or 0.0)

    @property
    def _usage(self) -> Usage:
        if self._cable.memory.elsewhere:
            return Usage(0.0, 0.0)  # The car's own meter shows what it takes from another charger.
        return Usage(self._load.meter.power_kw(), 0.0 if self._away else self._load.throttle.estimated_kw())

    def stored_level(self, now: datetime) -> Level | None:
        """Follow the level up to the next departure. What a trip takes is not known."""
        level, due = self._level, next(iter(self._charges.due()), self._charges.usual)
        if (room_kwh := level.kwh_to(100, now)) is None:
            return None
        edges = [] if self._away else [edge for edge in Slots(now).edges[1:] if due is None or edge < due.end + SLOT]
        rooms_kwh = (
            room_kwh - energy_kwh(self._device.memory.planned, Period(now, edge)) * self._uptake.planned_pace
            for edge in edges
        )
        planned = [(edge, 100 - max(each, 0) / level.percent_kwh) for edge, each in zip(edges, rooms_kwh, strict=True)]
        return Level(
            is_temperature=False,
            now=level.memory.value,
            planned=planned,
            wanted=self._goal,
            wanted_by=due.end if due else None,
        )

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Compare with a charger that began when the car arrived, or was asked for."""
        due = self._charges.due() if power_kw else []
        if not due or not (left := self._charges.job(due[0], now)).hours:
            return Baseline(power_kw)
        arrived = self._cable.memory.changed_at or (None if left.adds_up else self._level.memory.fell_at)
        since = due[0].asked_at if due[0].origin is Origin.OVERDUE else due[0].start
        return self._load.baseline(now, power_kw, max(since, arrived or since))

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the recorder."""
        past_kw, tracker = await self._load.meter.async_past_kw(slots), self._cable.place.entity_id
        return past_kw * await reports.async_past_at_home(self._device.hass, tracker, slots) if tracker else past_kw
