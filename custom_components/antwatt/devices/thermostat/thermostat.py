"""A room that is warmed or cooled before dear hours, and coasts through them."""

from dataclasses import replace
from datetime import datetime
from math import ceil, inf

import numpy as np

from ...control.device import ENTITY_KEYS, Device
from ...drivers import history, sensors
from ...drivers.programmed import OverrideMemory
from ...drivers.surroundings import ComfortHours, Outdoors
from ...learning.heat import Conditions
from ...learning.machine import Machine
from ...learning.room import usual_room
from ...model.clock import HOUR, MINUTE, SLOT
from ...model.market import Market
from ...model.outlook import Need, Outlook
from ...model.power import Grant, Want
from ...model.reason import Reason
from ...model.report import Baseline, Level, Report, Role, Usage
from ...model.slots import Draw, Slots
from ...model.sun import Appetite, Bid
from ...planner.plan import Plan
from ...planner.problem import Bools, Floats
from ...storage import records
from ..parts.backup import Backup
from ..parts.heat_saving import HeatSaving
from ..parts.heat_shift import Leeway, Weights
from ..parts.heat_store import HeatStore, SunOffer
from ..parts.setpoint import Setpoint
from ..parts.shadow import Sight
from ..parts.shared_meter import SharedMeter
from .learning import Learnt, Lesson
from .seasons import is_on, sign_of
from .settings import ThermostatSettings
from .thermometer import RoomMemory, Thermometer

WEIGHTS = Weights(reluctance=0.005, strictness=0.05, write_cost=0.004)
UNPROVEN_BAND_C = 1.0
# Many thermostats add backup heat from 2 °F under their setpoint.
CAREFUL_LEAD_C = 1.0
MOST_RUNGS = 8
# Without any weather, it is taken to be this much colder outdoors when heating, or warmer when cooling.
USUAL_LEAD_C = 12.0
CYCLING_C = 0.5
# A room that has been heated this lately is at the top of a cycle, however warm it looks.
CYCLE = 45 * MINUTE
FROST_C = 10.0
OUT_OF_SEASON_AFTER = 12 * HOUR
SHORT_C = 0.2


class Thermostat:
    """A heat store behind a setpoint, with a band, a comfort schedule and the weather."""

    role = Role.LOAD
    entity_keys = ENTITY_KEYS

    def __init__(self, device: Device) -> None:
        self._device, hass = device, device.hass
        self._settings = settings = records.load_answers(ThermostatSettings, device.answers)
        self._memory = device.recall("room", RoomMemory)
        self._setpoint = Setpoint(device, settings.driver(hass, device.recall("override", OverrideMemory)))
        self._store = HeatStore(device, settings, self._setpoint, self, WEIGHTS)
        self._saving = HeatSaving(device, self._store)
        self._meter, self._backup = SharedMeter(device), Backup(device, CAREFUL_LEAD_C)
        self._thermometer = Thermometer(device, settings.thermometer, self._memory)
        self._outdoors = Outdoors(hass, settings.weather_entity)
        self._comfort = ComfortHours(hass, settings.comfort_schedule)
        device.watch(sensors.flag(hass, settings.comfort_schedule))
        device.watch(sensors.flag(hass, settings.block_entity))
        self._ran_at: datetime | None = None
        self._take_usual(self._memory.sign or 1)

    # Sensing.

    @property
    def reachable(self) -> bool:
        """Whether the entity is there, in whatever mode."""
        return self._setpoint.reachable

    def sense(self, now: datetime) -> None:
        """Read the room, and follow its backup heat and its saving."""
        setpoint, lead_c = self._setpoint, self._lead_c
        setpoint.sense(now)
        is_short = lead_c is not None and lead_c <= -SHORT_C
        is_running = bool(is_on(setpoint, setpoint.panel))
        self._ran_at = now if is_running else self._ran_at
        self._thermometer.sense(now, should_move=is_short and is_running)
        self._sense_season(now)
        sensed_c = self._own_sensor_c if self.model.sign > 0 else None
        self._backup.sense(now, None if sensed_c is None else setpoint.offset_c - sensed_c, self._meter.own_kw())
        self._saving.sense(now, self.model if self._learnt.is_good and setpoint.movable else None, self._sight())

    def _sense_season(self, now: datetime) -> None:
        """Follow the change between heating and cooling, and note whether the room needs either."""
        setpoint, memory = self._setpoint, self._memory
        if not setpoint.movable or setpoint.panel is None:
            return
        memory.sign = sign_of(setpoint, setpoint.panel, self._thermometer.indoor_c, memory.sign)
        if memory.sign != self.model.sign:
            self._take_usual(memory.sign)
            self._store.start_afresh()
            self._device.changed()
        if memory.needed_at is None or self._lead_c is None or self._lead_c < CYCLING_C:
            memory.needed_at = now

    def _sight(self) -> Sight | None:
        power_kw = self._meter.own_kw() if self._meter.is_own else self.estimated_kw()
        if power_kw is None or self._lead_c is None:
            return None
        return Sight(
            past_own_c=self._lead_c, share=power_kw / self._settings.power_kw, settle_hours=0.5, steady_hours=2
        )

    @property
    def _held_c(self) -> float | None:
        """The temperature that the user's setpoint gives."""
        own_c = self._setpoint.own_c
        return None if own_c is None else own_c + (self._learnt.bias_c or 0.0)

    @property
    def _lead_c(self) -> float | None:
        """How far the room is past that, on the side on which the device rests."""
        indoor_c, held_c = self._thermometer.indoor_c, self._held_c
        if indoor_c is None or held_c is None or self._is_nominal:
            return None
        return self.model.sign * (indoor_c - held_c)

    @property
    def _is_nominal(self) -> bool:
        """Whether nothing says yet how warm a heat pump without a setpoint keeps the room."""
        return self._settings.is_nudged and self._learnt.bias_c is None

    @property
    def _own_sensor_c(self) -> float | None:
        """How much warmer than the user's setpoint the thermostat itself finds it."""
        panel, own_c = self._setpoint.panel, self._setpoint.own_c
        return None if panel is None or panel.sensed_c is None or own_c is None else panel.sensed_c - own_c

    def estimated_kw(self) -> float | None:
        """Go by what the thermostat says that it does."""
        on = is_on(self._setpoint, self._setpoint.driver.panel())
        return None if on is None else on * self._settings.power_kw

    def usage(self, now: datetime) -> Usage:
        """Read the meter, and the thermostat."""
        return Usage(self._meter.power_kw(), self.estimated_kw())

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the meter, or what the thermostat said that it did."""
        if self._meter.is_own:
            return await self._meter.meter.async_past_kw(slots)
        setpoint = self._setpoint
        return await setpoint.driver.async_past(slots, lambda panel: is_on(setpoint, panel)) * self._settings.power_kw

    # Learning.

    async def async_learn(self, now: datetime) -> None:
        """Fetch the weather and the comfort hours, and now and then fit the model."""
        await self._outdoors.async_refresh()
        await self._comfort.async_refresh()
        if history.is_recorded(self._device.hass) and (
            slots := self._store.past_to_learn(now, is_learnt=self._learnt.is_good)
        ):
            await self._setpoint.async_learn(slots)
            meter = self._settings.power_sensor if self._meter.is_own else None
            lesson = Lesson(self._device, self._settings, self._setpoint, self._guess(self.model.sign), meter)
            if (learnt := await lesson.async_fit(slots)) and learnt.room.model.sign == self.model.sign:
                self._take(learnt)

    def forget(self, now: datetime) -> None:
        """Go back to the usual room."""
        self._take_usual(self.model.sign)
        self._store.forget(now)
        self._backup.forget()

    def _guess(self, sign: int) -> Machine:
        """Take whatever can cool, or has a heat pump's controls, for a heat pump."""
        panel = self._setpoint.panel
        return Machine(sign=sign, pumps=sign < 0 or self._settings.is_nudged or bool(panel and panel.can_cool))

    def _take_usual(self, sign: int) -> None:
        self._take(Learnt(usual_room(Machine(sign=sign))))

    def _take(self, learnt: Learnt) -> None:
        self._learnt, self.model, self._setpoint.sign = learnt, learnt.room.model, learnt.room.model.sign

    # Planning.

    def need(self, outlook: Outlook) -> Need:
        """Offer the band, and outside the comfort hours the setback."""
        slots = outlook.slots
        if (held_c := self._held_c) is None or self._thermometer.is_frozen:
            return self._store.unsteered_need(slots)
        comfort, free = self._comfort_ahead(slots), ~self._setpoint.switching(slots)
        coast_c, setback_c, early_c = map(self._possible_c, (-self._band_c, -self._setback_c, self._band_c))
        leeway = Leeway(
            setpoint_c=np.full(slots.count, held_c),
            offsets_c=tuple(sorted({setback_c, coast_c, 0.0, early_c, *self._rungs_c(setback_c, early_c)})),
            lowest_c=np.where(comfort, coast_c, setback_c) * free,
            highest_c=np.where(free, early_c, 0),
            preferred_c=np.where(comfort, 0, setback_c),
            floor_c=np.where(_around_start(comfort), 0, -inf),
            lead_c=self._rise_c,
        )
        return self._store.need(outlook, held_c, leeway, self._conditions(slots, held_c))

    def _comfort_ahead(self, slots: Slots) -> Bools:
        """Tell when comfort counts, which begins earlier for a slow floor."""
        comfort = self._comfort.ahead(slots)
        for absence in self._device.absences:
            comfort = comfort & (slots.shares(absence) < 1)
        for _ in range(ceil(self.model.lag_hours * HOUR / SLOT)):
            comfort = comfort | np.append(comfort[1:], comfort[-1])
        return comfort

    @property
    def _is_ramped(self) -> bool:
        """Whether a large rise might wake backup heat."""
        if self.model.sign < 0 or self._settings.has_relays:
            return False
        return self._backup.woken_c is not None or not self._learnt.is_resistive

    @property
    def _rise_c(self) -> float:
        """The largest rise that can be planned, for a room that cycles under its setpoint is behind already."""
        sag_c = 0.0 if self._settings.temperature_sensor else min(self._learnt.bias_c or 0.0, 0)
        return max(self._backup.lead_c + sag_c, self._setpoint.step_c) if self._is_ramped else inf

    def _rungs_c(self, lowest_c: float, highest_c: float) -> list[float]:
        """List the offsets by way of which it is raised."""
        rung_c = max(min(self._rise_c, highest_c - lowest_c), (highest_c - lowest_c) / MOST_RUNGS, 1e-3)
        rung_c = self._setpoint.step_c * max(int(rung_c / self._setpoint.step_c + 0.2), 1)
        return [self._possible_c(n * rung_c) for n in range(ceil(lowest_c / rung_c), ceil(highest_c / rung_c))]

    def follow(self, plan: Plan, need: Need, outlook: Outlook) -> list[Draw]:
        """Take the planned moves."""
        return self._store.follow(plan, need, self._store.free_at(outlook.slots.now))

    def counted_offset_c(self, offset_c: float, when: datetime) -> float:
        """Count all of it."""
        return offset_c

    def surprise_c(self, now: datetime, expected_c: float, own_c: float) -> float:
        """Believe the sensor when it or the model is outside the band, where the thermostat has no hold."""
        if (lead_c := self._lead_c) is None:
            return 0.0
        expected_lead_c = self.model.sign * (expected_c - own_c)
        if self._is_cycling(now) and min(lead_c, expected_lead_c) > self._setpoint.offset_c - CYCLING_C:
            return self.model.sign * min(self._setpoint.offset_c - expected_lead_c, 0)
        outside = max(abs(lead_c), abs(expected_lead_c)) > self._band_c + CYCLING_C
        # A room that the weather keeps past its setpoint is as far out of the thermostat's hold.
        idle = now - (self._memory.needed_at or now) >= HOUR and self._store.steered_offset_c(now) <= 0
        kept_warm = idle and lead_c - expected_lead_c > CYCLING_C
        return self.model.sign * (lead_c - expected_lead_c) if outside or kept_warm else 0.0

    def _is_cycling(self, now: datetime) -> bool:
        """Tell whether it has just run at its present setpoint, so that the weather is not keeping it past that."""
        ran_at, moved_at = self._ran_at, self._setpoint.moved_at
        if ran_at is None or self._device.observing or self._settings.is_nudged:
            return False
        return now - ran_at < CYCLE and (moved_at is None or ran_at - moved_at > SLOT)

    def _conditions(self, slots: Slots, held_c: float) -> Conditions:
        """Go by the forecast, else by the last day's weather, else by a usual day's."""
        needed_at, learnt, model = self._memory.needed_at, self._learnt, self.model
        if needed_at and slots.now - needed_at > OUT_OF_SEASON_AFTER:
            # The room keeps itself comfortable, whatever the model says, so running early would only waste power.
            return Conditions.of(np.full(slots.count, model.loss_per_hour * (held_c + model.sign * CYCLING_C)))
        outdoor_c = self._outdoors.ahead_c(slots) if learnt.knows_weather else None
        if outdoor_c is None:
            usual_c = held_c - model.sign * USUAL_LEAD_C
            outdoor_c = np.full(slots.count, usual_c if learnt.past_outdoor_c is None else learnt.past_outdoor_c)
        return learnt.room.conditions(outdoor_c, history.day_quarters(slots))

    @property
    def _band_c(self) -> float:
        """The user's band once the model has proved itself. Less before, but a step if the band has room for one."""
        band_c = self._settings.band_c
        if self._learnt.is_good:
            return band_c
        narrow_c = min(band_c if self._learnt.room.error_c is None else band_c / 2, UNPROVEN_BAND_C)
        return min(max(narrow_c, self._setpoint.step_c), band_c)

    @property
    def _setback_c(self) -> float:
        settings = self._settings
        is_used = settings.comfort_schedule or self._device.absences
        return max(settings.setback_c, settings.band_c) if is_used else self._band_c

    def _possible_c(self, offset_c: float) -> float:
        """Never lower the heating towards frost."""
        if self.model.sign > 0 and (own_c := self._setpoint.own_c) is not None:
            offset_c = max(offset_c, min(FROST_C - own_c, 0))
        return self._setpoint.possible_c(offset_c)

    # Wanting, driving and reporting.

    def bid(self, market: Market) -> Bid | None:
        """Value heating early, if any heating is planned."""
        bid = self._store.bid(market)
        is_away = self._device.absence(market.outlook.slots.now) is not None
        return bid if bid and bid.worth_per_kwh is not None and not is_away else None

    def appetite(self, bid: Bid, now: datetime) -> Appetite | None:
        """Offer to go to the far side of the band."""
        offset_c, lead_c = self._store.highest_offset_c, self._lead_c
        has_room = self._is_nominal or (lead_c is not None and lead_c < offset_c / 2)
        return self._store.appetite(
            now, SunOffer(offset_c=offset_c, worth_per_kwh=bid.worth_per_kwh, has_room=has_room)
        )

    def want(self, now: datetime) -> Want:
        """Want what it draws."""
        return self._store.want(now, self._wanted_offset_c(now))

    def drive(self, grant: Grant, now: datetime) -> None:
        """Send the planned setpoint. Only the grid limit and backup heat cut the interval between two changes short."""
        if self._store.adrift:
            self._device.hand_back(now)
            return
        offset_c, present_c, sensed_c = self._wanted_offset_c(now), self._setpoint.offset_c, self._own_sensor_c
        may_write = grant.held or self._store.free_at(now) <= now
        if self._is_ramped and offset_c > min(present_c, 0):
            offset_c = self._backup.gentle_c(
                offset_c, present_c=present_c, sensed_c=sensed_c, step_c=self._setpoint.step_c
            )
            may_write |= self._backup.must_retreat(present_c=present_c, sensed_c=sensed_c)
        self._setpoint.drive(offset_c, now, self._store.reason(now), may_write=may_write)

    def _wanted_offset_c(self, now: datetime) -> float:
        """Keep to the band that holds at this moment."""
        in_comfort = self._comfort.on and not self._device.absence(now)
        if self._store.shedding:
            return self._possible_c(-self._settings.band_c if in_comfort else -self._setback_c)
        if self._device.sun_kw:
            return self._store.highest_offset_c
        lowest_c = -self._band_c if in_comfort else -self._setback_c
        return min(max(self._store.planned_offset_c(now), lowest_c), self._band_c)

    def report(self, now: datetime) -> Report:
        """Show what has been learnt, and the band that follows from that."""
        report, learnt, error_c = self._store.report(now), self._learnt, self._learnt.room.error_c
        details = {} if self._settings.is_nudged else self._setpoint.details(self._store.planned_offset_c(now))
        details |= {
            "band_c": round(self._band_c, 2),
            "model": "default" if error_c is None else "good" if learnt.is_good else "poor",
            "forecast_error_c": None if error_c is None else round(error_c, 2),
            "heat_pump": learnt.room.machine.pumps,
            "backup_wakes_c": self._backup.woken_c and round(self._backup.woken_c, 1),
        }
        if (absence := self._device.absence(now)) and self._store.planned_offset_c(now) < 0:
            report = replace(report, reason=Reason("nobody_home", {"end": absence.end}))
        return replace(
            report,
            trouble=Reason("reading_frozen") if self._thermometer.is_frozen else None,
            reason=report.reason if self._setpoint.movable else Reason("mode_left_alone"),
            details=details,
        )

    def stored_level(self, now: datetime) -> Level | None:
        """Tell the room's temperature, unless it is only a nominal one."""
        if self._is_nominal:
            return None
        level = self._store.level(self._thermometer.indoor_c)
        return replace(level, wanted=self._held_c) if self._settings.is_nudged else level

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Compare with a room that held its setpoint."""
        return self._saving.baseline(power_kw)


def _around_start(comfort: Bools) -> Bools:
    """Tell which slots lie within half an hour of one in which comfort begins to count."""
    begins = np.diff(comfort.astype(int), append=0) > 0
    return np.convolve(begins, np.ones(4), "same") > 0
