"""Cars: a charger that must put in an amount by the time of departure."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from math import inf
from typing import Any

from homeassistant.const import WEEKDAYS
from homeassistant.util import dt as dt_util

from .. import readings
from ..clock import DAY, HOUR, MINUTE, Period, windows
from ..const import SLOT
from ..outlook import Need, Outlook
from ..reason import Reason
from .actuator import Actuator, Change
from .base import Device, Wish
from .car_level import CarLevel
from .interruptible import Interruptible, InterruptibleMemory, InterruptibleSettings
from .jobs import Job
from .levels import Levels, current_levels
from .switches import Dial

USUAL_DEPARTURE = time(7)
# About 100 km, for a car that is plugged in or asked for when nothing says how much it needs.
USUAL_KWH = 20.0
# Many chargers start by themselves when the cable goes in.
AUTO_START_TIME = 3 * MINUTE
# A smaller error in the expected level can wait for the next quarter-hour's plan.
SURPRISE_KWH = 0.25


@dataclass(frozen=True, kw_only=True)
class CarSettings(InterruptibleSettings):
    """The answers to the form."""

    level_sensor: str | None = None
    capacity_kwh: float | None = None
    target_level: float = 80.0
    target_entity: str | None = None
    min_level: float = 0.0
    efficiency: float = 90.0
    energy_kwh: float | None = None
    plugged_entity: str | None = None
    weekdays: tuple[str, ...] = tuple(WEEKDAYS)
    current_entity: str | None = None
    phases: float = 1
    voltage: float = 230.0
    min_current: float = 6.0

    @property
    def kw_per_a(self) -> float:
        """The power that each amp gives."""
        return self.phases * self.voltage / 1000


@dataclass(kw_only=True)
class Charge:
    """The charge for the next departure. Running counts towards it from `since`."""

    since: datetime
    departure: datetime
    energy_kwh: float | None = None
    asked: bool = False
    own_departure: bool = False
    filled: bool = False
    """The car has had its fixed amount since it was plugged in, or takes no more."""
    late_until: datetime | None = None
    """The departure was missed, and charging goes on until then at most."""


@dataclass(kw_only=True)
class CarMemory(InterruptibleMemory):
    """The charge that is wanted, and what is known of the car."""

    charge: Charge | None = None
    replaced: Charge | None = None
    """The usual charge, while one that was asked for takes its place."""
    level: CarLevel = field(default_factory=CarLevel)
    target: float | None = None
    plugged: bool | None = None
    plugged_at: datetime | None = None


class Car(Interruptible[CarSettings, CarMemory]):
    """A charger's switch, and perhaps its current."""

    settings_type, memory_type = CarSettings, CarMemory
    entity_keys = Device.entity_keys | {"request", "run_now", "cancel", "deadline"}
    controls = ("entity_id", "current_entity")

    def connect(self) -> None:
        """Take the switch and the current."""
        super().connect()
        if self.settings.current_entity:
            self.dial = Dial(self, self.settings.current_entity, self.actuator_memory("current"))
            self.actuators.append(self.dial)
        self._refusing_since: datetime | None = None

    @property
    def watched(self) -> set[str]:
        """The charger's entities and the car's."""
        named = (self.settings.level_sensor, self.settings.target_entity, self.settings.plugged_entity)
        return super().watched | set(filter(None, named))

    def levels(self) -> Levels:
        """Offer each current from the car's minimum up to the charger's power."""
        settings = self.settings
        if self.dial is None:
            return Levels(settings.power_kw)
        most_a = round(settings.power_kw / settings.kw_per_a)
        least_a = max(settings.min_current, self.dial.attribute("min", 0))
        return current_levels(min(most_a, self.dial.attribute("max", most_a)), least_a, settings.kw_per_a)

    # What people ask for.

    def request(self, wish: Wish, now: datetime) -> None:
        """Put another amount or departure in place of the usual ones, once."""
        before = self.memory.charge
        if wish == Wish() and before and before.asked and self._lacks_charge(now):
            return
        since = max(wish.earliest or now, now)
        self.memory.skipped_until = None
        if not (before and before.asked):
            self.memory.replaced = before
        self.memory.charge = Charge(
            since=since,
            departure=wish.deadline or self._departure(since),
            energy_kwh=wish.energy_kwh or (wish.run_time / HOUR * self.levels().full_kw if wish.run_time else None),
            asked=True,
            own_departure=wish.deadline is not None,
        )
        self.changed(at_once=True)

    def run_now(self, now: datetime) -> None:
        """Charge what is left at once. With nothing left, charge for as long as a change by hand would last."""
        if self.memory.charge:
            self.memory.charge.since = min(self.memory.charge.since, now)
        left_kwh = self._left_kwh(now) if self._lacks_charge(now) else None
        self.hurry(left_kwh / self.levels().full_kw if left_kwh else self.settings.manual_time / HOUR, now)

    def cancel(self, now: datetime) -> None:
        """Withdraw what was asked for. If nothing was, skip the charge for the next departure."""
        charge = self.memory.charge
        if charge and (charge.asked or charge.late_until):
            self.memory.charge = self._usual_charge(charge, now)
            charge = None
        self.skip_until(charge.departure if charge and not self.memory.hurry else None)

    def set_deadline(self, deadline: time | None, now: datetime) -> None:
        """Apply the new time of departure to the charge that is waiting too."""
        super().set_deadline(deadline, now)
        if (charge := self.memory.charge) and not charge.own_departure:
            charge.departure, charge.late_until = self._departure(max(now, charge.since)), None

    # Watching.

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Follow the cable and the level, and go on to the next departure when one has passed."""
        memory, settings = self.memory, self.settings
        plugged = readings.is_on(readings.state_of(self.hass, settings.plugged_entity))
        if plugged not in (None, memory.plugged):
            self._on_cable(bool(plugged), now)
        super().observe(now, changes)
        if settings.level_sensor:
            self._follow_level(settings.level_sensor, now)
        target = readings.percent(readings.state_of(self.hass, settings.target_entity))
        if target not in (None, memory.target):
            memory.target = target
            self.changed()
        if memory.charge is None:
            memory.charge = self._next_charge(now)
        self._notice_full(memory.charge, now)
        self._pass_departure(memory.charge, now)
        since = min(memory.charge.since, (memory.replaced or memory.charge).since)
        memory.log.forget(min(since, memory.level.changed_at or now, now - DAY))

    def credited_kw(self, now: datetime) -> float:
        """Count what the meter shows, and without one what the charger is set to."""
        return 0.0 if self._away or self.standing_by else self.draw_kw(now) or 0.0

    def estimated_kw(self, now: datetime) -> float | None:
        """Expect no draw while the car is away."""
        return 0.0 if self._away else super().estimated_kw(now)

    def by_hand(self, change: Change[Any], now: datetime) -> bool:
        """Leave out what the charger does by itself as the cable goes in or out."""
        plugged_at = self.memory.plugged_at
        by_itself = self._away or (plugged_at is not None and now - plugged_at < AUTO_START_TIME)
        return change.by_hand and (change.by_user or not by_itself)

    def _follow_level(self, sensor: str, now: datetime) -> None:
        """Plan again only for news: a level that rises with the charge, or falls on the road, is none."""
        expected_kwh = self._kwh_to(100, now)
        if self.memory.level.observe(self.hass, sensor, now) and not self._away:
            left_kwh = self._kwh_to(100, now)
            if expected_kwh is None or left_kwh is None or abs(left_kwh - expected_kwh) > SURPRISE_KWH:
                self.changed()

    def _on_cable(self, plugged: bool, now: datetime) -> None:
        memory, charge = self.memory, self.memory.charge
        if memory.plugged is not None:
            memory.plugged_at, memory.skipped_until, memory.manual_until = now, None, None
            memory.replaced = None
            # A request may be made before the car is home, and outlasts a short trip.
            if not (charge and charge.asked and not charge.late_until and self._lacks_charge(now)):
                memory.charge = None
            if not plugged:
                memory.hurry = None
            elif memory.level.lost_at:
                memory.level.value = None  # The car has been driven since its level was last seen.
        memory.plugged = plugged
        self.changed(at_once=True)

    def _notice_full(self, charge: Charge, now: datetime) -> None:
        """Take a car that is plugged in and has stopped drawing as full."""
        refusing = self.memory.plugged and self.switch.value and self.standing_by and not self.observing
        self._refusing_since = (self._refusing_since or now) if refusing else None
        stopped = self._refusing_since and now - self._refusing_since >= SLOT and self._charged_kwh(charge.since, now)
        if stopped and not charge.filled and (charge.energy_kwh or self.memory.level.value is None):
            charge.filled, charge.energy_kwh, self.memory.hurry = True, None, None
            self.changed()

    def _pass_departure(self, charge: Charge, now: datetime) -> None:
        if now < charge.departure:
            return
        left = self._as_job(Period(now, now), self._left_kwh(now))
        if left.is_met or self._away or self._skipped(charge) or now >= (charge.late_until or now + HOUR):
            self.memory.charge = self._next_charge(now, filled=left.is_met and not self._skipped(charge))
            self.changed()
        elif not charge.late_until:
            charge.late_until = charge.departure + HOUR * (2 * left.hours + 1)
            self.changed()

    def _next_charge(self, now: datetime, *, filled: bool = False) -> Charge:
        """Begin the usual charge. Where the cable is watched, a fixed amount is for each plugging in."""
        if not self.memory.level.lost_at:
            self.memory.level.changed_at = now
        self.memory.replaced = None
        filled = filled and self.settings.plugged_entity is not None
        return Charge(since=now, departure=self._departure(now), filled=filled)

    def _usual_charge(self, withdrawn: Charge, now: datetime) -> Charge:
        """Go back to the usual charge, towards which all that was charged meanwhile counts."""
        usual, self.memory.replaced = self.memory.replaced, None
        if usual and not withdrawn.late_until and (now < usual.departure or self.settings.plugged_entity):
            return replace(usual, departure=self._departure(now), late_until=None)
        return self._next_charge(now, filled=withdrawn.late_until is not None)

    def _departure(self, after: datetime) -> datetime:
        clock, days = self.memory.deadline or USUAL_DEPARTURE, self.settings.weekdays or WEEKDAYS
        ends = (window.end for window in windows(clock, clock, after))
        return next(end for end in ends if WEEKDAYS[dt_util.as_local(end).weekday()] in days)

    # The need.

    def need(self, outlook: Outlook) -> Need:
        """Have the others planned around a car that charges without a plan."""
        need, now = super().need(outlook), outlook.slots.now
        unplanned_kw = self.charging_kw(now) if self._left_alone(now) else 0.0
        return replace(need, fixed_kw=need.fixed_kw + unplanned_kw * outlook.slots.shares(Period(now, now + HOUR)))

    def jobs(self, now: datetime, until: datetime) -> list[Job]:
        """List what must be charged at once, and the rest."""
        charge = self.memory.charge
        if charge is None or self._away or self._skipped(charge) or (left_kwh := self._left_kwh(now)) is None:
            return []
        urgent_kwh = left_kwh if charge.late_until else self._kwh_to(self.settings.min_level, now) or 0.0
        urgent = replace(self._as_job(Period(now, now), urgent_kwh), urgent=True)
        urgent = replace(urgent, end=min(now + urgent.hours * HOUR, until))
        if charge.late_until:
            return [urgent]
        if urgent.end >= charge.departure:
            return [self._as_job(Period(now, charge.departure), max(left_kwh, urgent_kwh))]
        rest = self._as_job(Period(charge.since, charge.departure), max(left_kwh - urgent_kwh, 0))
        rest = rest.from_moment(urgent.end).until(until)
        return [rest] if urgent.is_met else [urgent, rest]

    def needed_since(self, now: datetime) -> datetime | None:
        """Return when an unscheduled charger would have begun."""
        charge, memory = self.memory.charge, self.memory
        if charge is None or not self._left_kwh(now):
            return None
        arrived = memory.plugged_at or (None if charge.energy_kwh else memory.level.fell_at)
        return max(charge.since, arrived or charge.since)

    def spare_kwh(self, job: Job) -> float:
        """Offer what the battery holds beyond the target, if that is known."""
        to_full_kwh = self._kwh_to(100, job.start)
        if job.urgent or to_full_kwh is None:
            return 0.0 if job.urgent else super().spare_kwh(job)
        return max(to_full_kwh - (self._left_kwh(job.start) or 0), 0)

    def _left_kwh(self, now: datetime) -> float | None:
        """Return what is still to be charged, or None if nothing says that there is a need."""
        if (charge := self.memory.charge) is None:
            return None
        if charge.energy_kwh is None and (to_target_kwh := self._kwh_to(self._target, now)) is not None:
            return to_target_kwh
        if (amount_kwh := charge.energy_kwh or self._usual_kwh or (USUAL_KWH if charge.asked else None)) is None:
            return None
        return 0.0 if charge.filled else max(amount_kwh - self._charged_kwh(charge.since, now), 0)

    def _lacks_charge(self, now: datetime) -> bool:
        """Tell whether more is left than the seconds that switching by the minute leaves."""
        return not self._as_job(Period(now, now), self._left_kwh(now)).is_met

    def _kwh_to(self, target: float, now: datetime) -> float | None:
        """Return what it takes to reach a level. A sensor lags, so charging since its last change is counted."""
        level, settings = self.memory.level, self.settings
        if level.value is None or not (settings.level_sensor and settings.capacity_kwh):
            return None
        needed_kwh = (target - level.value) * settings.capacity_kwh / settings.efficiency
        return max(needed_kwh - self._charged_kwh(level.changed_at or now, now), 0)

    def _charged_kwh(self, since: datetime, now: datetime) -> float:
        return self.memory.log.hours(Period(since, now)) * self.levels().full_kw

    def _as_job(self, window: Period, energy_kwh: float | None) -> Job:
        return Job(window.start, window.end, (energy_kwh or 0) / self.levels().full_kw)

    def _skipped(self, charge: Charge) -> bool:
        return self.memory.skipped_until is not None and charge.departure <= self.memory.skipped_until

    @property
    def _usual_kwh(self) -> float | None:
        return self.settings.energy_kwh or (USUAL_KWH if self.settings.plugged_entity else None)

    @property
    def _target(self) -> float:
        chosen = self.memory.target if self.settings.target_entity else None
        return self.settings.target_level if chosen is None else chosen

    @property
    def _away(self) -> bool:
        return self.settings.plugged_entity is not None and self.memory.plugged is False

    # Acting and showing.

    def act(self, now: datetime) -> None:
        """Leave the charger alone while the car is away, and hand it back while no need is known."""
        if self._away:
            return
        if self._left_alone(now) and self.ceiling_kw == inf:
            self.hand_back(now)
        else:
            super().act(now)

    def wanted_kw(self, now: datetime) -> float:
        """Let a charger that only the guard has a say in take what room there is, if it was on."""
        if not self._left_alone(now):
            return super().wanted_kw(now)
        was_on = self.switch.value if self.switch.found is None else self.switch.found
        return self.levels().full_kw if was_on else 0.0

    def charging_kw(self, now: datetime) -> float:
        """Return what a car takes. Not a run that is being stopped, nor a switch that was merely left on."""
        if self.planned_on(now) or self.manual_until:
            return self.draw_kw(now) or 0.0
        if not (self.observing or self._left_alone(now)):
            return 0.0
        return (self.draw_kw(now) if self.settings.plugged_entity else self.measured_kw()) or 0.0

    def _left_alone(self, now: datetime) -> bool:
        return self._left_kwh(now) is None and not (self.memory.hurry or self.manual_until)

    def is_running(self, now: datetime) -> bool:
        """Tell whether a car is being charged."""
        return super().is_running(now) and not self._away

    def own_reason(self, now: datetime) -> Reason | None:
        """Name a missing car, a missed departure or an old level."""
        charge, level = self.memory.charge, self.memory.level
        if self._away:
            return Reason("unplugged")
        if reason := super().own_reason(now):
            return reason
        if charge and charge.late_until and (runs := self.runs(now)):
            return Reason("charges_late", {"end": runs[-1].end})
        if self._left_kwh(now) is None:
            return Reason("level_unknown" if self.settings.level_sensor else "waits_for_request")
        if level.lost_at and level.value is not None and not self.runs(now):
            return Reason("level_old", {"level": f"{level.value:.0f}", "since": level.lost_at})
        return None

    def details(self, now: datetime) -> dict[str, Any]:
        """Show the level that is planned from, and since when it has been unreadable."""
        level = self.memory.level
        shown = {"level": level.value, "level_lost_at": level.lost_at} if self.settings.level_sensor else {}
        return {"departure": self.memory.charge and self.memory.charge.departure, **shown}
