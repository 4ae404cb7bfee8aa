"""A room that is warmed or cooled before dear hours, and coasts through them."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated

import numpy as np

from ...common.errors import Repair
from ...control.device import ENTITY_KEYS, Device
from ...control.trust import Trusted, odd_temperature
from ...drivers import history, sensors
from ...drivers.brands import BRANDS
from ...drivers.capabilities import Panel, Temperature
from ...drivers.programmed import OverrideMemory, ProgrammedSetpoint
from ...drivers.setpoints import SetpointEntity
from ...drivers.surroundings import ComfortHours, Outdoors
from ...learning.room import usual_room
from ...model.clock import HOUR
from ...model.market import Market
from ...model.outlook import Need, Outlook
from ...model.power import Grant, Want
from ...model.reason import Reason
from ...model.report import Baseline, Level, Report, Role, Usage
from ...model.slots import Draw, Slots
from ...model.sun import Appetite, Bid
from ...model.witness import PAST, Stopwatch
from ...planner.plan import Plan
from ...planner.problem import Floats
from ...storage import records
from ..parts.heat_shift import Leeway, Weights
from ..parts.heat_store import HeatStore, SunOffer
from ..parts.meter import Meter
from ..parts.setpoint import Setpoint
from .learning import GOOD_ERROR_C, Learnt, async_fit
from .settings import ThermostatSettings

WEIGHTS = Weights(reluctance=0.02, strictness=0.05, write_cost=0.8)
UNPROVEN_BAND_C = 1.0
# Without any weather, it is taken to be this much colder outdoors when heating, or warmer when cooling.
USUAL_LEAD_C = 12.0
CYCLING_C = 0.5
FROST_C = 10.0
OUT_OF_SEASON_AFTER = 12 * HOUR
# A room that is short of its setpoint and worked on for this long must change, if only by a tenth.
FROZEN_AFTER = 4 * HOUR
SHORT_C = 0.2


@dataclass(kw_only=True)
class RoomMemory:
    """Whether the device heats or cools, and when the room last needed it to."""

    sign: Annotated[int | None, "sign"] = None
    needed_at: Annotated[datetime | None, "needed_at", PAST] = None
    frozen_c: Annotated[float | None, "frozen_c"] = None
    """The reading that stood still."""


class Thermostat:
    """A heat store behind a setpoint, with a band, a comfort schedule and the weather."""

    role = Role.LOAD
    entity_keys = ENTITY_KEYS

    def __init__(self, device: Device) -> None:
        self._device, hass = device, device.hass
        self._settings = settings = records.load_answers(ThermostatSettings, device.answers)
        self._memory = device.recall("room", RoomMemory)
        self._setpoint = Setpoint(device, _driver(device))
        self._store = HeatStore(device, settings, self._setpoint, self, WEIGHTS)
        self._meter = Meter(device)
        self._thermometer = Trusted(device.name, sensors.thermometer(hass, settings.thermometer), odd_temperature)
        self._still, self._frozen = Stopwatch(), Repair(hass, "reading_frozen", device.id)
        self._outdoors = Outdoors(hass, settings.weather_entity)
        self._comfort = ComfortHours(hass, settings.comfort_schedule)
        device.watch(sensors.flag(hass, settings.comfort_schedule))
        self._take(Learnt(usual_room(self._memory.sign or 1)))

    # Sensing.

    @property
    def reachable(self) -> bool:
        """Whether the entity is there, in whatever mode."""
        return self._setpoint.reachable

    def sense(self, now: datetime) -> None:
        """Follow the change between heating and cooling, and note whether the room needs either."""
        setpoint, memory = self._setpoint, self._memory
        setpoint.sense(now)
        self._check_thermometer(now)
        if not setpoint.movable or setpoint.panel is None:
            return
        memory.sign = self._sign(setpoint.panel)
        if memory.sign != self.model.sign:
            self._take(Learnt(usual_room(memory.sign)))
            self._store.start_afresh()
            self._device.changed()
        lead_c = self._lead_c(setpoint.own_c)
        if memory.needed_at is None or lead_c is None or lead_c < CYCLING_C:
            memory.needed_at = now

    def _check_thermometer(self, now: datetime) -> None:
        """Doubt a reading that stands still, short of the setpoint, while the device never rests."""
        memory, panel, before_c = self._memory, self._setpoint.panel, self._thermometer.value
        if (indoor_c := self._thermometer.sense(now)) not in (None, memory.frozen_c):
            memory.frozen_c = None
        lead_c = self._lead_c(self._setpoint.own_c)
        works = panel is not None and bool(self._is_on(panel)) and lead_c is not None and lead_c <= -SHORT_C
        if self._still.note(works and indoor_c == before_c, now) >= FROZEN_AFTER:
            memory.frozen_c = indoor_c
            self._device.changed()
        self._frozen.show_if(memory.frozen_c is not None, name=self._device.name, entity_id=self._settings.thermometer)

    @property
    def _indoor_c(self) -> float | None:
        return self._thermometer.value if self._memory.frozen_c is None else None

    def forget(self, now: datetime) -> None:
        """Go back to the usual room."""
        self._take(Learnt(usual_room(self.model.sign)))
        self._store.forget(now)

    def usage(self, now: datetime) -> Usage:
        """Read the meter, and what the thermostat says that it does."""
        on = self._is_on(panel) if (panel := self._setpoint.driver.panel()) else None
        return Usage(self._meter.power_kw(), None if on is None else on * self._settings.power_kw)

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the meter, or what the thermostat said that it did."""
        if self._meter.exists:
            return await self._meter.async_past_kw(slots)
        return await self._setpoint.driver.async_past(slots, self._is_on) * self._settings.power_kw

    async def async_learn(self, now: datetime) -> None:
        """Fetch the weather and the comfort hours, and now and then fit the model."""
        await self._outdoors.async_refresh()
        await self._comfort.async_refresh()
        if history.is_recorded(self._device.hass) and (slots := self._store.past_to_learn(now)):
            learnt = await async_fit(self._device, self._settings, self._setpoint.driver, slots, self.model.sign)
            if learnt and learnt.room.model.sign == self.model.sign:
                self._take(learnt)

    def _take(self, learnt: Learnt) -> None:
        self._learnt, self.model, self._setpoint.sign = learnt, learnt.room.model, learnt.room.model.sign

    def _lead_c(self, setpoint_c: float | None) -> float | None:
        """Return how far the room is past a setpoint, on the side on which the device rests."""
        indoor_c = self._indoor_c
        return None if indoor_c is None or setpoint_c is None else self.model.sign * (indoor_c - setpoint_c)

    def _sign(self, panel: Panel) -> int:
        """Tell heating from cooling. Between two setpoints, it is whichever the room last called for."""
        if sign := panel.direction or panel.working:
            return sign
        last, indoor_c = self._memory.sign, self._indoor_c
        low_c, high_c = (self._setpoint.side_c(self._setpoint.own, side) for side in (1, -1))
        if indoor_c is None or low_c is None or high_c is None:
            return last or 1
        if last and low_c < indoor_c < high_c:
            return last
        return 1 if indoor_c <= (low_c + high_c) / 2 else -1

    def _is_on(self, panel: Panel) -> bool | None:
        """Tell whether the device runs. One that does not say so is taken to run while it is short of its setpoint."""
        if panel.working is not None:
            return panel.working != 0
        low_c, high_c = (self._setpoint.side_c(panel.setting, side) for side in (1, -1))
        if panel.sensed_c is None or low_c is None or high_c is None:
            return None
        if panel.sensed_c < low_c:
            return panel.direction != -1
        return panel.sensed_c > high_c and panel.direction in (-1, 0)

    # Planning.

    def need(self, outlook: Outlook) -> Need:
        """Offer the band, and outside the comfort hours the setback."""
        if (own_c := self._setpoint.own_c) is None or self._memory.frozen_c is not None:
            return self._store.unsteered_need(outlook.slots)
        comfort, same = self._comfort.ahead(outlook.slots), np.ones(outlook.slots.count)
        for absence in self._device.absences:
            comfort = comfort & (outlook.slots.shares(absence) < 1)
        coast_c, setback_c, early_c = map(self._possible_c, (-self._band_c, -self._setback_c, self._band_c))
        leeway = Leeway(
            setpoint_c=own_c * same,
            offsets_c=tuple(sorted({setback_c, coast_c, 0.0, early_c})),
            lowest_c=np.where(comfort, coast_c, setback_c),
            highest_c=early_c * same,
            preferred_c=np.where(comfort, 0, setback_c),
        )
        return self._store.need(outlook, own_c, leeway, self._drift(outlook.slots, own_c))

    def follow(self, plan: Plan, need: Need, outlook: Outlook) -> list[Draw]:
        """Take the planned moves."""
        return self._store.follow(plan, need, self._store.free_at(outlook.slots.now))

    def counted_offset_c(self, offset_c: float, when: datetime) -> float:
        """Count all of it."""
        return offset_c

    def surprise_c(self, now: datetime, expected_c: float, own_c: float) -> float:
        """Believe the sensor when it or the model is outside the band, where the thermostat has no hold."""
        if (lead_c := self._lead_c(own_c)) is None:
            return 0.0
        expected_lead_c = self.model.sign * (expected_c - own_c)
        outside = max(abs(lead_c), abs(expected_lead_c)) > self._band_c + CYCLING_C
        # A room that the weather keeps past its setpoint is as far out of the thermostat's hold.
        idle = now - (self._memory.needed_at or now) >= HOUR and self._store.steered_offset_c(now) <= 0
        kept_warm = idle and lead_c - expected_lead_c > CYCLING_C
        return self.model.sign * (lead_c - expected_lead_c) if outside or kept_warm else 0.0

    def _drift(self, slots: Slots, own_c: float) -> Floats:
        """Go by the forecast, else by the last day's weather, else by a usual day's."""
        needed_at, learnt = self._memory.needed_at, self._learnt
        if needed_at and slots.now - needed_at > OUT_OF_SEASON_AFTER:
            # The room keeps itself comfortable, whatever the model says, so running early would only waste power.
            return np.full(slots.count, self.model.loss_per_hour * (own_c + self.model.sign * CYCLING_C))
        outdoor_c = self._outdoors.ahead_c(slots) if learnt.knows_weather else None
        if outdoor_c is None:
            usual_c = own_c - self.model.sign * USUAL_LEAD_C
            outdoor_c = np.full(slots.count, usual_c if learnt.past_outdoor_c is None else learnt.past_outdoor_c)
        return learnt.room.drift(outdoor_c, history.day_quarters(slots))

    @property
    def _band_c(self) -> float:
        """The user's band once the model has proved itself. Less before, but a step if the band has room for one."""
        band_c, error_c = self._settings.band_c, self._learnt.room.error_c
        if error_c is not None and error_c <= GOOD_ERROR_C:
            return band_c
        narrow_c = min(band_c if error_c is None else band_c / 2, UNPROVEN_BAND_C)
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
        offset_c, lead_c = self._store.highest_offset_c, self._lead_c(self._setpoint.own_c)
        has_room = lead_c is not None and lead_c < offset_c / 2
        return self._store.appetite(
            now, SunOffer(offset_c=offset_c, worth_per_kwh=bid.worth_per_kwh, has_room=has_room)
        )

    def want(self, now: datetime) -> Want:
        """Want what it draws."""
        return self._store.want(now, self._wanted_offset_c(now))

    def drive(self, grant: Grant, now: datetime) -> None:
        """Send the planned setpoint. Only the grid limit may cut the interval between two changes short."""
        if self._store.adrift:
            self._device.hand_back(now)
            return
        may_write = grant.held or self._store.free_at(now) <= now
        self._setpoint.drive(self._wanted_offset_c(now), now, self._store.reason(now), may_write=may_write)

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
        """Show how good the model is, and the band that follows from that."""
        report, error_c = self._store.report(now), self._learnt.room.error_c
        details = self._setpoint.details(self._store.planned_offset_c(now)) | {
            "band_c": round(self._band_c, 2),
            "model": "default" if error_c is None else "good" if error_c <= GOOD_ERROR_C else "poor",
            "forecast_error_c": None if error_c is None else round(error_c, 2),
        }
        if (absence := self._device.absence(now)) and self._store.planned_offset_c(now) < 0:
            report = replace(report, reason=Reason("nobody_home", {"end": absence.end}))
        return replace(
            report,
            trouble=None if self._memory.frozen_c is None else Reason("reading_frozen"),
            reason=report.reason if self._setpoint.movable else Reason("mode_left_alone"),
            details=details,
        )

    def stored_level(self, now: datetime) -> Level:
        """Tell the room's temperature."""
        return self._store.level(self._indoor_c)

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Compare with a room that held its setpoint."""
        return self._store.baseline(now, power_kw)


def _driver(device: Device) -> Temperature:
    plain, brand = SetpointEntity(device.hass, device.settings.entity_id), BRANDS.get(device.settings.brand or "")
    if brand is None or brand.room is None:
        return plain
    return ProgrammedSetpoint(plain, brand.room, device.recall("override", OverrideMemory))
