"""Fits a room's model to what the recorder holds."""

from dataclasses import dataclass, replace

import numpy as np

from ...control.device import Device
from ...drivers import history
from ...drivers.capabilities import Panel
from ...learning.daily import QUARTERS
from ...learning.machine import Machine, fit_machine
from ...learning.room import Room as RoomModel
from ...learning.room import RoomPast, fit_bias_c, fit_room, usual_room
from ...model.slots import Slots
from ...planner.problem import Floats
from ..parts.backup import RUNNING_SHARE
from ..parts.setpoint import Setpoint
from .settings import ThermostatSettings

GOOD_ERROR_C = 0.5


@dataclass(frozen=True)
class Learnt:
    """A room, and what it was fitted to."""

    room: RoomModel
    knows_weather: bool = True
    past_outdoor_c: float | None = None
    bias_c: float | None = None
    """How much warmer than its setpoint the thermostat keeps it, on average."""
    is_resistive: bool = False
    """Its meter shows a plain heater, which has no backup heat."""

    @property
    def is_good(self) -> bool:
        """Whether its forecasts have proved themselves."""
        return self.room.error_c is not None and self.room.error_c <= GOOD_ERROR_C


@dataclass(frozen=True)
class Lesson:
    """Where a room's past is to be found."""

    device: Device
    settings: ThermostatSettings
    setpoint: Setpoint
    guess: Machine
    meter: str | None
    """A power sensor that is the room's alone."""

    async def async_fit(self, slots: Slots) -> Learnt | None:
        """Return what the past says of the room, if it says enough."""
        hass, settings = self.device.hass, self.settings
        indoor = await history.async_past_c(hass, settings.thermometer, slots)
        past = RoomPast(
            indoor_c=indoor.at_start,
            shares=await self._async_shares(slots),
            outdoor_c=(await history.async_past_c(hass, settings.weather_entity, slots)).means,
            quarters=history.day_quarters(slots),
        )
        measured = fit_machine(self.guess, await self._async_running_shares(slots), past.outdoor_c)
        machine = measured or self.guess
        room = await hass.async_add_executor_job(fit_room, past, machine)
        knows_weather = room is not None
        if room is None:  # The gains then stand for the weather too.
            past, steady = replace(past, outdoor_c=np.zeros(slots.count)), Machine(sign=machine.sign)
            room = await hass.async_add_executor_job(fit_room, past, steady)
        if room is None or room.error_c is None:
            return None
        if room.error_c > GOOD_ERROR_C:  # A poor fit says more of the sensor's noise than of the room.
            return Learnt(replace(usual_room(machine), error_c=room.error_c))
        setpoints_c = await self.setpoint.driver.async_past(slots, self._setpoint_c)
        return Learnt(
            room,
            knows_weather,
            past_outdoor_c=float(past.outdoor_c[~np.isnan(past.outdoor_c)][-QUARTERS:].mean()),
            bias_c=fit_bias_c(indoor.means, setpoints_c, past.shares / machine.usual_share),
            is_resistive=measured is not None and not measured.pumps,
        )

    def _setpoint_c(self, panel: Panel) -> float | None:
        return self.setpoint.side_c(panel.setting, self.guess.sign)

    async def _async_shares(self, slots: Slots) -> Floats:
        """Return the share of the stated power in each slot, and NaN where the device worked the other way."""
        sign = self.guess.sign

        def share(panel: Panel) -> float | None:
            if panel.working is None:
                return 0.0 if self.meter and panel.direction == sign else None
            return None if panel.working == -sign else float(panel.working == sign)

        shares = await self.setpoint.driver.async_past(slots, share)
        if not self.meter:
            return shares
        return np.where(np.isnan(shares), np.nan, await self.device.async_past_kw(slots) / self.settings.power_kw)

    async def _async_running_shares(self, slots: Slots) -> Floats:
        if not self.meter:
            return np.full(slots.count, np.nan)
        power_kw = self.settings.power_kw
        return await history.async_running_kw(self.device.hass, self.meter, slots, RUNNING_SHARE * power_kw) / power_kw
