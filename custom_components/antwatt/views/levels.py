"""The temperature or the charge of whatever stores something, in the home's units."""

from dataclasses import replace
from datetime import datetime
from itertools import accumulate

from homeassistant.const import PERCENTAGE, UnitOfTemperature
from homeassistant.core import HomeAssistant

from ..control.device import Device
from ..model.batteries import stored_kwh
from ..model.report import Level, Storing
from ..model.schedule import Schedule
from ..planner.problem import Battery


def shown_level(device: Device, schedule: Schedule | None, now: datetime) -> Level | None:
    """Return a device's level. What is planned begins with the present reading, if there is one."""
    if (level := _level(device, schedule, now)) is None:
        return None
    units = device.hass.config.units

    def shown(value: float) -> float:
        return round(units.temperature(value, UnitOfTemperature.CELSIUS) if level.is_temperature else value, 1)

    ahead = [(at, shown(value)) for at, value in level.planned if at > now] if schedule else []
    present = None if level.now is None else shown(level.now)
    # On the minute, so that the card is not sent a new view for the seconds alone.
    first = [] if present is None else [(now.replace(second=0, microsecond=0), present)]
    wanted = None if level.wanted is None else shown(level.wanted)
    return replace(level, now=present, planned=first + ahead, wanted=wanted)


def level_unit(hass: HomeAssistant, level: Level) -> str:
    """Return the unit of a level that is shown."""
    return str(hass.config.units.temperature_unit) if level.is_temperature else PERCENTAGE


def battery_percents(battery: Battery, schedule: Schedule) -> list[float]:
    """Return a battery's level at each edge of a slot."""
    drawn_kwh = schedule.slots.mean_kw(schedule.draws.get(battery.id, [])) * schedule.slots.hours
    levels_kwh = accumulate((stored_kwh(battery, each) for each in drawn_kwh.tolist()), initial=battery.initial_kwh)
    return [min(max(round(100 * level_kwh / battery.max_kwh, 1), 0), 100) for level_kwh in levels_kwh]


def _level(device: Device, schedule: Schedule | None, now: datetime) -> Level | None:
    if isinstance(device.behaviour, Storing):
        return device.behaviour.stored_level(now)
    battery = next((each for each in schedule.problem.batteries if each.id == device.id), None) if schedule else None
    if schedule is None or battery is None:
        return None
    first, *later = battery_percents(battery, schedule)
    return Level(is_temperature=False, now=first, planned=list(zip(schedule.slots.edges[1:], later, strict=True)))
