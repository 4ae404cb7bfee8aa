"""Fits a room's model to what the recorder holds."""

from dataclasses import dataclass, replace

import numpy as np

from ...control.device import Device
from ...drivers import history
from ...drivers.capabilities import Panel, Temperature
from ...learning.daily import QUARTERS
from ...learning.room import Room as RoomModel
from ...learning.room import RoomPast, fit_room, usual_room
from ...model.slots import Slots
from ...planner.problem import Floats
from .settings import ThermostatSettings

GOOD_ERROR_C = 0.5


@dataclass(frozen=True)
class Learnt:
    """A room, and what it was fitted to."""

    room: RoomModel
    knows_weather: bool = True
    past_outdoor_c: float | None = None


async def async_fit(
    device: Device, settings: ThermostatSettings, driver: Temperature, slots: Slots, sign: int
) -> Learnt | None:
    """Return what the past says of a room, if it says enough."""
    hass = device.hass
    past = RoomPast(
        indoor_c=(await history.async_past_c(hass, settings.thermometer, slots)).at_start,
        shares=await _async_past_shares(device, driver, slots, sign),
        outdoor_c=(await history.async_past_c(hass, settings.weather_entity, slots)).means,
        quarters=history.day_quarters(slots),
    )
    room = await hass.async_add_executor_job(fit_room, past, sign)
    knows_weather = room is not None
    if room is None:  # The gains then stand for the weather too.
        past = replace(past, outdoor_c=np.zeros(slots.count))
        room = await hass.async_add_executor_job(fit_room, past, sign)
    if room is None or room.error_c is None:
        return None
    if room.error_c > GOOD_ERROR_C:  # A poor fit says more of the sensor's noise than of the room.
        return Learnt(replace(usual_room(sign), error_c=room.error_c))
    last_day_c = past.outdoor_c[~np.isnan(past.outdoor_c)][-QUARTERS:]
    return Learnt(room, knows_weather, float(last_day_c.mean()))


async def _async_past_shares(device: Device, driver: Temperature, slots: Slots, sign: int) -> Floats:
    """Return the share of full power in each slot, and NaN where the device worked the other way."""

    def share(panel: Panel) -> float | None:
        if panel.working is None:
            return 0.0 if device.metered and panel.direction == sign else None
        return None if panel.working == -sign else float(panel.working == sign)

    shares = await driver.async_past(slots, share)
    if not device.metered:
        return shares
    return np.where(np.isnan(shares), np.nan, await device.async_past_kw(slots) / device.settings.power_kw)
