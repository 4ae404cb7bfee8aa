"""A tank that is planned by its temperature, however it is switched."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from math import inf
from typing import Annotated

import numpy as np

from ...common.errors import Repair
from ...control.device import Device
from ...drivers import history
from ...learning.tank import usual_water
from ...model.clock import DAY, HOUR, MINUTE, SLOT, Period
from ...model.market import Market
from ...model.outlook import Need, Outlook
from ...model.power import Grant, Want
from ...model.reason import Reason
from ...model.report import Baseline, Level, Report, Role, Usage
from ...model.routine import OwnDays, Routine
from ...model.slots import Draw, Slots
from ...model.sun import Appetite, Bid
from ...model.targets import Amount, Origin, Request, Target, run_now
from ...planner.plan import Plan
from ...planner.problem import Bools, Floats
from ..parts.heat_saving import HeatSaving
from ..parts.heat_shift import Leeway, Weights
from ..parts.heat_store import HeatNeed, HeatStore, SunOffer
from ..parts.rules import NOTICE
from ..parts.shadow import Sight
from ..parts.shared_meter import SharedMeter
from .learning import async_fit
from .legionella import HOLD, MARGIN_C, SLACK, Legionella
from .set_times import READY_EARLY, SetTimes, just_before, within
from .settings import TANK_ENTITY_KEYS, HotWaterSettings
from .thermostats import RESTING_C, Aim, PlugThermostat, TankThermostat
from .water import CYCLING_C, WaterWatch

WEIGHTS = Weights(reluctance=0.002, strictness=0.2, write_cost=0.004, felt=False, swing_c=2 * CYCLING_C)
# Water that is no further than this under the user's setpoint counts as hot.
HOT_WITHIN_C = 6.0
# At a set time the water is planned to be this near, which is within what its own thermostat allows.
READY_WITHIN_C = 1.5
# The water above a low probe stays hot under a lower setpoint, so this will do.
ABOVE_WITHIN_C = 3.0


@dataclass(kw_only=True)
class TankMemory:
    """The weekly run."""

    legionella: Annotated[Legionella, "legionella"] = field(default_factory=Legionella)


class Tank:
    """Lets the water cool towards its minimum while power is dear, and has it hot at the set times."""

    role = Role.LOAD
    entity_keys = TANK_ENTITY_KEYS
    day_fields: frozenset[str] = frozenset()

    def __init__(self, device: Device, settings: HotWaterSettings, thermostat: TankThermostat) -> None:
        self._device, self._settings, self._thermostat = device, settings, thermostat
        self._heater = thermostat.heater
        self._memory = device.recall("tank", TankMemory)
        self._store = HeatStore(device, settings, thermostat.heater, self, WEIGHTS)
        self._saving = HeatSaving(device, self._store)
        self._meter, self._times = SharedMeter(device), SetTimes(device, settings)
        self._watch = WaterWatch(device, settings, self._meter)
        self._overdue = Repair(device.hass, "legionella_late", device.id)
        self._water = usual_water(settings.power_kw, settings.litres)
        self.model = self._water.model
        if not settings.legionella:
            self._memory.legionella = Legionella()
        self._weekly = self._memory.legionella
        self._weekly.hot_since = None  # Nobody watched while Antwatt was stopped.
        self._rest: Period | None = None
        """The absence for which it is left cold now."""

    # Sensing.

    @property
    def reachable(self) -> bool:
        """Whether its entity is there."""
        return self._heater.reachable

    def sense(self, now: datetime) -> None:
        """Follow the thermostat and the weekly run, and drop the targets whose time is over."""
        device, settings, watch = self._device, self._settings, self._watch
        watch.read(now)
        self._thermostat.sense(now, watch.probe_c)
        watch.follow_layers(now, self._thermostat.goal_c)
        self._sense_rest(now)
        watch.check(now, None if device.observing or self._rest else self._thermostat.goal_c)
        device.agenda.remove(*(target for target in device.agenda.targets if target.end <= now))
        hot = watch.probe_c is not None and watch.probe_c >= settings.legionella_c
        if settings.legionella and self._weekly.watch(now, hot, sure=watch.sure_since(self._weekly.hot_since)):
            device.changed()
        if settings.legionella and self._rest:
            self._weekly.put_off(now + self._waking_time)
        if device.observing:
            self._weekly.start = None
        self._overdue.show_if(self._is_overdue(now), name=device.name)
        sight = self._sight(now)
        is_trusted = self._thermostat.has_baseline and (sight is not None or self._water.learnt)
        self._saving.sense(now, self.model if is_trusted else None, sight)

    def _sense_rest(self, now: datetime) -> None:
        """Rest while nobody is home, until it is time to heat for their return or for a request."""
        device, woken_for = self._device, now + self._waking_time
        absence = None if device.observing else device.absence(now)
        is_wanted = any(target.start <= woken_for for target in device.agenda.targets)
        before, self._rest = self._rest, absence if absence and woken_for < absence.end and not is_wanted else None
        if self._rest != before:
            device.changed()

    @property
    def _waking_time(self) -> timedelta:
        """How long it takes from cold to the end of a legionella run, with time to spare."""
        goal_c = self._settings.legionella_goal_c(self._heater.own_c or self._settings.hot_c)
        return self._heating_time(RESTING_C, goal_c) + HOLD + SLACK

    def estimated_kw(self) -> float | None:
        """Guess from the thermostat."""
        heating = self._thermostat.is_heating(self._watch.water_c)
        return None if heating is None else heating * self._settings.power_kw

    def usage(self, now: datetime) -> Usage:
        """Read the meter, and the thermostat."""
        return Usage(self._meter.power_kw(), self.estimated_kw())

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the meter, or work the heating out from the rises in temperature."""
        if self._meter.is_own:
            return await self._meter.meter.async_past_kw(slots)
        water = await history.async_past_c(self._device.hass, self._settings.thermometer, slots)
        return self._water.shares(water.at_start) * self._settings.power_kw

    async def async_learn(self, now: datetime) -> None:
        """Now and then, learn how fast the tank heats and when its water is used."""
        if (slots := self._store.past_to_learn(now, is_learnt=self._water.learnt)) is None:
            return
        if setpoint := self._thermostat.setpoint:
            await setpoint.async_learn(slots)
        water, layers = await async_fit(self._device, self._settings, self._meter, slots, has_setpoint=bool(setpoint))
        if water:
            self._water, self.model, self._watch.layers = water, water.model, layers

    def forget(self, now: datetime) -> None:
        """Go back to the usual tank."""
        self._water = usual_water(self._settings.power_kw, self._settings.litres)
        self.model = self._water.model
        self._store.forget(now)
        self._watch.forget()
        self._thermostat.forget()

    def _is_overdue(self, now: datetime) -> bool:
        return self._weekly.late(now) and not self._device.observing

    def _sight(self, now: datetime) -> Sight | None:
        watch, own_c, power_kw = self._watch, self._heater.own_c, self._meter.own_kw()
        if own_c is None or watch.water_c is None or watch.probe_c is None or power_kw is None:
            return None
        own_c = self._settings.legionella_goal_c(own_c) if self._weekly.running(now) else own_c
        water_c = watch.layers.whole_c(watch.water_c, watch.probe_c, own_c) if watch.layers else watch.water_c
        full_kw, wasted_kw = self._settings.power_kw, self._thermostat.wasted_kw
        return Sight(
            past_own_c=water_c - own_c,
            share=(power_kw - wasted_kw) / full_kw,
            wasted_share=wasted_kw / full_kw,
            settle_hours=0.25,
        )

    # What people ask for.

    def target(self, request: Request, now: datetime) -> Target:
        """Have the water hot by a deadline, or else as soon as it can be."""
        if request.deadline is None:
            return self._at_once(now)
        return request.target(Period(request.deadline - READY_EARLY, request.deadline), now)

    def run_now(self, now: datetime) -> None:
        """Heat at once, and keep the water hot for a while."""
        self._device.agenda.add(self._at_once(now))

    def next_routine_run(self, now: datetime) -> Target | None:
        """Return the next of the set times that is not skipped."""
        return self._times.next_usual(now)

    def _at_once(self, now: datetime) -> Target:
        heating = self._heating_time(self._watch.water_c, self._heater.own_c or self._settings.hot_c)
        return run_now(now, now + heating + HOUR, Amount())

    def routine(self, own_days: OwnDays) -> Routine:
        """Return the set times."""
        return self._times.routine(own_days)

    # Planning.

    def need(self, outlook: Outlook) -> Need:
        """Offer all from the minimum up, except at the set times and in the weekly run."""
        slots = outlook.slots
        if (own_c := self._heater.own_c) is None or self._watch.is_frozen:
            return self._store.unsteered_need(slots)
        if self._rest:
            return self._resting_need(slots, own_c)
        hot, setpoint = within(slots, self._times.between(slots.now, slots.end)), self._thermostat.setpoint
        own = within(slots, self._device.agenda.targets) if self._goes_by_water else hot
        switching = setpoint.switching(slots) if setpoint else False
        run = self._weekly_run(outlook)
        weekly = slots.shares(run) > 0 if run else np.zeros(slots.count, dtype=bool)
        lowest_c, highest_c = self._thermostat.offsets_c(own_c, self._watch.gap_c)
        leeway = Leeway(
            setpoint_c=np.where(weekly, self._settings.legionella_goal_c(own_c), own_c),
            offsets_c=tuple(sorted({lowest_c, 0.0, highest_c})),
            lowest_c=np.where(own | weekly | switching, 0, lowest_c),
            highest_c=np.where(weekly | switching, 0, highest_c),
            floor_c=self._floor_c(hot),
        )
        return self._store.need(outlook, own_c, leeway, self._water.conditions(history.day_quarters(slots)))

    def _resting_need(self, slots: Slots, own_c: float) -> Need:
        """Expect it to heat just in time for a request, until it wakes and is planned."""
        request = self._device.agenda.first(Origin.REQUEST)
        if request is None or request.start > slots.end:
            return self._store.unsteered_need(slots)
        heating = self._heating_time(min(self._watch.water_c or inf, self._settings.min_c), own_c)
        draws = [Draw(request.start - heating, request.start, self._settings.power_kw)]
        return Need(fixed_kw=slots.peak_kw(draws), unscheduled=draws)

    def _floor_c(self, hot: Bools) -> Floats:
        """Have it hot as each set time draws near. The taps that are expected from then on are what it is hot for."""
        if self._watch.layers or not self._goes_by_water:
            return np.where(hot, -ABOVE_WITHIN_C, -inf)
        # The probe of a slow tank shows the heat late, so the slower it is, the sooner it is hot.
        early = int(HOT_WITHIN_C / self.model.rate_c_per_hour * HOUR / SLOT)
        return np.where(just_before(hot, early + 1), -READY_WITHIN_C, -inf)

    @property
    def _goes_by_water(self) -> bool:
        """Whether water that is hot is enough at a set time, without the user's setpoint."""
        is_seen = self._water.learnt and self._watch.water_c is not None and self._thermostat.goal_c is not None
        return is_seen or self._watch.layers is not None

    def follow(self, plan: Plan, need: Need, outlook: Outlook) -> list[Draw]:
        """Take the planned moves, and the start of the weekly run."""
        now = outlook.slots.now
        self._times.look_ahead(now)
        if isinstance(need, HeatNeed) and not self._weekly.running(now):
            self._weekly.start = run.start if (run := self._weekly_run(outlook)) else None
        return self._store.follow(plan, need, self._free_at(now))

    def counted_offset_c(self, offset_c: float, when: datetime) -> float:
        """Count the weekly run as no move of Antwatt's: it is due with or without a plan."""
        return 0.0 if self._weekly.running(when) else min(offset_c, max(self._settings.extra_c, self._sun_offset_c))

    def surprise_c(self, now: datetime, expected_c: float, own_c: float) -> float:
        """Believe the sensor, unless the thermostat's own cycling explains the difference."""
        if (water_c := self._watch.water_c) is None:
            return self._surprise_by_meter_c(now, expected_c)
        is_coasting = self._goes_by_water and self._store.steered_offset_c(now) < 0
        is_telling = self._watch.layers or is_coasting or abs(water_c - expected_c) > CYCLING_C
        return water_c - expected_c if is_telling else 0.0

    def _surprise_by_meter_c(self, now: datetime, expected_c: float) -> float:
        """Take a tank that heats to be under its setpoint, and one that rests to be near it or over."""
        goal_c, power_kw, moved_at = self._thermostat.goal_c, self._meter.own_kw(), self._heater.moved_at
        if goal_c is None or power_kw is None or (moved_at and now - moved_at < 5 * MINUTE):
            return 0.0
        if power_kw > self._settings.power_kw / 2:
            return min(goal_c - CYCLING_C - expected_c, 0)
        return max(goal_c - CYCLING_C - expected_c, 0)

    def _weekly_run(self, outlook: Outlook) -> Period | None:
        settings, now = self._settings, outlook.slots.now
        if not settings.legionella or self._device.observing:
            return None
        heating = self._heating_time(
            self._watch.water_c if self._weekly.running(now) else None, settings.legionella_c + MARGIN_C
        )
        return self._weekly.next_run(outlook, heating, settings.power_kw)

    def _heating_time(self, start_c: float | None, goal_c: float) -> timedelta:
        """Return how long it takes to heat the water, from the minimum if its temperature is not known."""
        return min(max(goal_c - (start_c or self._settings.min_c), 0) / self.model.rate_c_per_hour * HOUR, DAY / 2)

    def _free_at(self, now: datetime) -> datetime:
        """Make nobody wait for hot water that they asked for."""
        urgent = self._times.asked(now) is not None or self._is_short(now)
        return now if urgent and self._heater.offset_c < 0 else self._store.free_at(now)

    def _wanted_offset_c(self, now: datetime) -> float:
        """Follow the plan, unless the tank has let the water get too cold."""
        offset_c = self._sun_offset_c if self._device.sun_kw else self._store.planned_offset_c(now)
        return max(offset_c, 0) if self._is_short(now) else offset_c

    def _is_short(self, now: datetime) -> bool:
        """Tell whether the water is under its minimum, or at a set time so cool that the user's setpoint would heat."""
        own_c, water_c = self._heater.own_c, self._watch.water_c
        if self._watch.too_cold:
            return True
        if own_c is None or water_c is None or self._watch.layers:
            return False
        short_c = CYCLING_C if self._heater.offset_c < 0 else READY_WITHIN_C
        return water_c < own_c - short_c and self._times.is_open(now)

    # Following the sun.

    @property
    def _sun_offset_c(self) -> float:
        own_c, sun_c = self._heater.own_c, self._settings.sun_c
        return max(self._store.highest_offset_c, 0.0 if own_c is None or sun_c is None else sun_c - own_c)

    def bid(self, market: Market) -> Bid | None:
        """Value heating early. With none planned, only a tank that is to take spare sun bids."""
        bid = self._store.bid(market)
        return bid if bid and (bid.worth_per_kwh is not None or self._settings.sun_c) else None

    def appetite(self, bid: Bid, now: datetime) -> Appetite | None:
        """Offer to heat. Beyond the heat that the plan may store, it takes only what would be exported."""
        own_c, water_c = self._heater.own_c, self._watch.water_c
        if own_c is None or water_c is None or self._weekly.running(now):
            return None
        is_beyond = self._settings.sun_c is not None and water_c >= own_c + self._store.highest_offset_c
        offer = SunOffer(
            offset_c=self._sun_offset_c,
            worth_per_kwh=None if is_beyond else bid.worth_per_kwh,
            has_room=water_c < own_c + self._sun_offset_c - CYCLING_C,
            is_quick=isinstance(self._thermostat, PlugThermostat),
        )
        return self._store.appetite(now, offer)

    # Wanting, driving and reporting.

    def want(self, now: datetime) -> Want:
        """Want what it draws."""
        return self._store.want(now, inf if self._weekly.running(now) else self._wanted_offset_c(now))

    def drive(self, grant: Grant, now: datetime) -> None:
        """Tell the thermostat what to aim for."""
        if self._store.adrift:
            self._device.hand_back(now)
            return
        is_asked = self._times.asked(now) is not None
        aim = Aim(
            offset_c=self._wanted_offset_c(now),
            gap_c=self._watch.gap_c,
            why=self._reason(now),
            water_c=self._watch.water_c,
            own_meter_kw=self._meter.own_kw(),
            may_move=self._free_at(now) <= now,
            asked=is_asked or self._watch.too_cold,
            can_wait=not (is_asked or self._times.is_open(now)),
            shedding=grant.held,
            disinfecting=self._weekly.running(now),
            resting=self._rest is not None,
            for_sun=bool(self._device.sun_kw),
        )
        self._thermostat.drive(aim, now)

    def report(self, now: datetime) -> Report:
        """Show what has been learnt, and the weekly run."""
        details = self._thermostat.details(self._store.planned_offset_c(now)) | {
            "model": "learnt" if self._water.learnt else "default",
            "daily_use_kwh": round(self._water.daily_kwh(self._settings.power_kw), 1),
            "low_probe": self._watch.layers is not None,
        }
        if self._settings.legionella:
            details |= {"legionella_done": self._weekly.done_at, "legionella_due": self._weekly.due}
        trouble = Reason("legionella_late") if self._is_overdue(now) else self._trouble(now)
        return replace(self._store.report(now), reason=self._reason(now), trouble=trouble, details=details)

    def _trouble(self, now: datetime) -> Reason | None:
        """Name a fault, or a set time at which the water will not be hot however it is heated from now."""
        device, own_c, water_c = self._device, self._heater.own_c, self._watch.water_c
        if device.observing or self._watch.trouble:
            return self._watch.trouble
        could_miss = device.absent or (own_c is not None and water_c is not None and water_c < own_c - HOT_WITHIN_C)
        due = self._times.between(now, now + NOTICE) if could_miss else []
        ready_at = min((each.end for each in due if each.origin is not Origin.RUN_NOW), default=None)
        if ready_at is None or ready_at > now + NOTICE:
            return None
        if own_c is None:
            return Reason("out_of_reach", {"deadline": ready_at})
        too_late = now + self._heating_time(water_c, own_c - HOT_WITHIN_C - self._watch.gap_c) > ready_at
        too_late |= self._watch.is_idle and now + READY_EARLY >= ready_at
        return Reason("not_hot_in_time", {"deadline": ready_at}) if too_late else None

    def _reason(self, now: datetime) -> Reason:
        """Name the weekly run, or a request."""
        if hindrance := self._thermostat.hindrance:
            return hindrance
        if self._rest:
            if request := self._device.agenda.first(Origin.REQUEST):
                return Reason("needed_later", {"deadline": request.end})
            return Reason("nobody_home", {"end": self._rest.end})
        if not self._store.shedding:
            if self._weekly.running(now):
                return Reason("legionella")
            if self._watch.too_cold:
                return Reason("too_cold")
            if asked := self._times.asked(now):
                return Reason("would_run" if self._device.observing else "runs_on_request", {"end": asked.end})
            if skipped := self._device.agenda.skipped(now):
                return Reason("skipped", {"deadline": skipped.end})
        return self._store.reason(now)

    def stored_level(self, now: datetime) -> Level:
        """Tell the water's temperature."""
        return self._store.level(self._watch.water_c)

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Compare with a tank that held its setpoint."""
        return self._saving.baseline(power_kw)
