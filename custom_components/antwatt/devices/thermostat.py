"""Heating and cooling: a climate entity whose setpoint is moved within a band around the user's own."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from homeassistant.components.climate import ATTR_HVAC_ACTION, ATTR_PRESET_MODE, HVACAction, HVACMode
from homeassistant.core import State
import numpy as np

from .. import readings
from ..clock import HOUR
from ..learning.daily import QUARTERS
from ..learning.room import Room, RoomPast, fit_room, usual_room
from ..outlook import Outlook
from ..planner.problem import Floats
from ..slots import Slots
from .actuator import Actuator, Change
from .heat_shift import Leeway, Temper
from .heat_store import HeatSettings
from .setpoint_store import SetpointStore, SetpointStoreMemory
from .surroundings import ComfortHours, Outdoors
from .temperatures import async_past_c, async_samples, quarters, sensed_c

# A new setpoint would end these presets.
KEPT_PRESETS = ("away", "boost")
ACTION_SIGNS = {HVACAction.HEATING: 1, HVACAction.PREHEATING: 1, HVACAction.DEFROSTING: 1, HVACAction.COOLING: -1}
GOOD_ERROR_C = 0.5
UNPROVEN_BAND_C = 1.0
# Without any weather, it is taken to be this much colder outdoors when heating, or warmer when cooling.
USUAL_LEAD_C = 12.0
CYCLING_C = 0.5
FROST_C = 10.0
OUT_OF_SEASON_AFTER = 12 * HOUR


@dataclass(frozen=True, kw_only=True)
class ThermostatSettings(HeatSettings):
    """The answers to the form."""

    band_c: float = 1.0
    weather_entity: str | None = None
    comfort_schedule: str | None = None
    setback_c: float = 3.0


@dataclass(kw_only=True)
class ThermostatMemory(SetpointStoreMemory):
    """Whether the device heats or cools, and when the room last needed it to."""

    sign: int | None = None
    needed_at: datetime | None = None


class Thermostat(SetpointStore[ThermostatSettings, ThermostatMemory]):
    """A room that is warmed or cooled before dear hours, and coasts through them."""

    settings_type, memory_type = ThermostatSettings, ThermostatMemory
    temper = Temper(reluctance=0.02, strictness=0.05, write_cost=0.8)

    def connect(self) -> None:
        """Start with the usual room."""
        super().connect()
        self._outdoors = Outdoors(self.hass, self.settings.weather_entity)
        self._comfort = ComfortHours(self.hass, self.settings.comfort_schedule)
        self._forget(self.memory.sign or 1)

    @property
    def watched(self) -> set[str]:
        """The entities whose changes the device must see."""
        return super().watched | {each for each in [self.settings.comfort_schedule] if each}

    def usable(self, state: State) -> bool:
        """Leave alone a device that is off, follows its own programme, or would cool when set to heat less."""
        ranged = state.state == HVACMode.HEAT_COOL and len(self.setpoint.read(state) or []) > 1
        steered = ranged or state.state in (HVACMode.HEAT, HVACMode.COOL)
        return steered and state.attributes.get(ATTR_PRESET_MODE) not in KEPT_PRESETS

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Follow the change between heating and cooling, and note whether the room needs either."""
        super().observe(now, changes)
        if not self.setpoint.movable or (state := self.setpoint.state) is None:
            return
        self.memory.sign = self._sign(state)
        if self.memory.sign != self.model.sign:
            self._forget(self.memory.sign)
            self.memory.twins, self.memory.moves = None, []
            self.changed()
        lead_c = self._lead_c(self.own_c)
        if self.memory.needed_at is None or lead_c is None or lead_c < CYCLING_C:
            self.memory.needed_at = now

    def leeway(self, outlook: Outlook, own_c: float) -> Leeway:
        """Offer the band, and outside the comfort hours the setback."""
        comfort, same = self._comfort.ahead(outlook.slots), np.ones(outlook.slots.count)
        coast_c, setback_c, early_c = map(self.possible_c, (-self._band_c, -self._setback_c, self._band_c))
        return Leeway(
            setpoint_c=own_c * same,
            offsets_c=tuple(sorted({setback_c, coast_c, 0.0, early_c})),
            lowest_c=np.where(comfort, coast_c, setback_c),
            highest_c=early_c * same,
            preferred_c=np.where(comfort, 0, setback_c),
        )

    def drift(self, slots: Slots, own_c: float) -> Floats:
        """Go by the forecast, else by the last day's weather, else by a usual day's."""
        needed_at = self.memory.needed_at
        if needed_at and slots.now - needed_at > OUT_OF_SEASON_AFTER:
            # The room keeps itself comfortable, whatever the model says, so running early would only waste power.
            return np.full(slots.count, self.model.loss_per_hour * (own_c + self.model.sign * CYCLING_C))
        outdoor_c = self._outdoors.ahead_c(slots) if self._knows_weather else None
        if outdoor_c is None:
            usual_c = own_c - self.model.sign * USUAL_LEAD_C
            outdoor_c = np.full(slots.count, usual_c if self._past_outdoor_c is None else self._past_outdoor_c)
        return self._room.drift(outdoor_c, quarters(slots))

    def surprise_c(self, now: datetime, expected_c: float, own_c: float) -> float:
        """Believe the sensor when it or the model is outside the band, where the thermostat has no hold."""
        if (lead_c := self._lead_c(own_c)) is None:
            return 0.0
        expected_lead_c = self.model.sign * (expected_c - own_c)
        inside = max(abs(lead_c), abs(expected_lead_c)) <= self._band_c + CYCLING_C
        # A room that the weather keeps past its setpoint is as far out of the thermostat's hold.
        idle = now - (self.memory.needed_at or now) >= HOUR and self.steered_offset_c(now) <= 0
        inside = inside and not (idle and lead_c - expected_lead_c > CYCLING_C)
        return 0.0 if inside else self.model.sign * (lead_c - expected_lead_c)

    def wanted_offset_c(self, now: datetime) -> float:
        """Keep to the band that holds at this moment."""
        if self.shedding:
            return self.possible_c(-self.settings.band_c if self._comfort.on else -self._setback_c)
        lowest_c = -self._band_c if self._comfort.on else -self._setback_c
        return min(max(self.planned_offset_c(now), lowest_c), self._band_c)

    def possible_c(self, offset_c: float) -> float:
        """Never lower the heating towards frost."""
        if self.model.sign > 0 and (own_c := self.own_c) is not None:
            offset_c = max(offset_c, min(FROST_C - own_c, 0))
        return super().possible_c(offset_c)

    def estimated_kw(self, now: datetime) -> float | None:
        """Go by what the thermostat says that it does."""
        state = self.setpoint.state
        return None if state is None or (on := self._is_on(state)) is None else on * self.settings.power_kw

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the meter, or what the thermostat said that it did."""
        if self.settings.power_sensor:
            return await super().async_past_kw(slots)
        on = await async_samples(self.hass, self.settings.entity_id, slots, self._is_on)
        return on.means * self.settings.power_kw

    async def async_learn(self, now: datetime) -> None:
        """Fetch the weather and the comfort hours, and now and then fit the model."""
        await self._outdoors.async_refresh()
        await self._comfort.async_refresh()
        if "recorder" in self.hass.config.components and (slots := self.past_to_learn(now)):
            await self._async_fit(slots, self.model.sign)

    def details(self, now: datetime) -> dict[str, Any]:
        """Show how good the model is, and the band that follows from that."""
        error_c = self._room.error_c
        return super().details(now) | {
            "band_c": round(self._band_c, 2),
            "model": "default" if error_c is None else "good" if error_c <= GOOD_ERROR_C else "poor",
            "forecast_error_c": None if error_c is None else round(error_c, 2),
        }

    @property
    def _band_c(self) -> float:
        """The user's band once the model has proved itself. Less before, but a step if the band has room for one."""
        band_c, error_c = self.settings.band_c, self._room.error_c
        if error_c is not None and error_c <= GOOD_ERROR_C:
            return band_c
        narrow_c = min(band_c if error_c is None else band_c / 2, UNPROVEN_BAND_C)
        return min(max(narrow_c, self.setpoint.step_c), band_c)

    @property
    def _setback_c(self) -> float:
        return max(self.settings.setback_c, self.settings.band_c) if self.settings.comfort_schedule else self._band_c

    def _lead_c(self, setpoint_c: float | None) -> float | None:
        """Return how far the room is past a setpoint, on the side on which the device rests."""
        indoor_c = sensed_c(self.hass, self.hass.states.get(self.thermometer))
        return None if indoor_c is None or setpoint_c is None else self.model.sign * (indoor_c - setpoint_c)

    def _sign(self, state: State) -> int:
        """Tell heating from cooling. Between two setpoints, it is whichever the room last called for."""
        if state.state != HVACMode.HEAT_COOL:
            return 1 if state.state == HVACMode.HEAT else -1
        if sign := ACTION_SIGNS.get(state.attributes.get(ATTR_HVAC_ACTION, "")):
            return sign
        indoor_c = sensed_c(self.hass, self.hass.states.get(self.thermometer))
        low_c, high_c = (self.setpoint.side_c(self.setpoint.own, side) for side in (1, -1))
        if indoor_c is None or low_c is None or high_c is None or (self.memory.sign and low_c < indoor_c < high_c):
            return self.memory.sign or 1
        return 1 if indoor_c <= (low_c + high_c) / 2 else -1

    def _is_on(self, state: State) -> bool | None:
        """Tell whether the device runs. One that does not say so is taken to run while it is short of its setpoint."""
        if (sign := _reported_sign(state)) is not None:
            return sign != 0
        indoor_c, value = sensed_c(self.hass, state), self.setpoint.read(state)
        low_c, high_c = self.setpoint.side_c(value, 1), self.setpoint.side_c(value, -1)
        if indoor_c is None or low_c is None or high_c is None:
            return None
        heats, cools = state.state != HVACMode.COOL, state.state in (HVACMode.COOL, HVACMode.HEAT_COOL)
        return (heats and indoor_c < low_c) or (cools and indoor_c > high_c)

    def _forget(self, sign: int) -> None:
        self._take(usual_room(sign), knows_weather=True, past_outdoor_c=None)
        self._learnt_at = None

    def _take(self, room: Room, *, knows_weather: bool, past_outdoor_c: float | None) -> None:
        self._room, self.model = room, room.model
        self._knows_weather, self._past_outdoor_c = knows_weather, past_outdoor_c

    async def _async_fit(self, slots: Slots, sign: int) -> None:
        past = RoomPast(
            indoor_c=(await async_past_c(self.hass, self.thermometer, slots)).at_start,
            shares=await self._async_past_shares(slots, sign),
            outdoor_c=(await async_past_c(self.hass, self.settings.weather_entity, slots)).means,
            quarters=quarters(slots),
        )
        room = await self.hass.async_add_executor_job(fit_room, past, sign)
        knows_weather = room is not None
        if room is None:  # The gains then stand for the weather too.
            past = replace(past, outdoor_c=np.zeros(slots.count))
            room = await self.hass.async_add_executor_job(fit_room, past, sign)
        if room is None or room.error_c is None or sign != self.model.sign:
            return
        if room.error_c > GOOD_ERROR_C:  # A poor fit says more of the sensor's noise than of the room.
            self._take(replace(usual_room(sign), error_c=room.error_c), knows_weather=True, past_outdoor_c=None)
        else:
            last_day_c = past.outdoor_c[~np.isnan(past.outdoor_c)][-QUARTERS:]
            self._take(room, knows_weather=knows_weather, past_outdoor_c=float(last_day_c.mean()))

    async def _async_past_shares(self, slots: Slots, sign: int) -> Floats:
        """Return the share of full power in each slot, and NaN where the device worked the other way."""
        metered = self.settings.power_sensor is not None

        def share(state: State) -> float | None:
            if (reported := _reported_sign(state)) is None:
                return 0.0 if metered and state.state == (HVACMode.HEAT if sign > 0 else HVACMode.COOL) else None
            return None if reported == -sign else float(reported == sign)

        shares = (await async_samples(self.hass, self.settings.entity_id, slots, share)).means
        if not metered:
            return shares
        return np.where(np.isnan(shares), np.nan, await self.async_past_kw(slots) / self.settings.power_kw)


def _reported_sign(state: State) -> int | None:
    """Return 1 while a thermostat says that it heats, -1 while it cools, and 0 while it rests."""
    if not (on := readings.is_on(state)):
        return None if on is None else 0
    action = state.attributes.get(ATTR_HVAC_ACTION)
    return None if action is None else ACTION_SIGNS.get(action, 0)
