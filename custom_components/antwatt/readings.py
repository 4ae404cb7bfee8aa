"""Sensor states as numbers in Antwatt's units. Whatever cannot be read is None, never zero."""

from math import isfinite

from homeassistant.const import (
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_CLOSED,
    STATE_OFF,
    STATE_STANDBY,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
    UnitOfPower,
)
from homeassistant.core import HomeAssistant, State
from homeassistant.util.unit_conversion import PowerConverter

from .const import MAX_POWER_KW


def state_of(hass: HomeAssistant, entity_id: str | None) -> State | None:
    """Return the state of an entity that may not have been chosen."""
    return hass.states.get(entity_id) if entity_id else None


def as_number(value: object) -> float | None:
    """Read a state's text or an attribute as a finite number."""
    try:
        number = float(str(value))
    except ValueError:
        return None
    return number if isfinite(number) else None


def number(state: State | None) -> float | None:
    """Read a state as a finite number."""
    return as_number(state.state) if state else None


def percent(state: State | None) -> float | None:
    """Read a state as a level from 0 to 100."""
    return value if (value := number(state)) is not None and 0 <= value <= 100 else None


def is_on(state: State | None) -> bool | None:
    """Tell whether an on/off entity is on."""
    if state is None or state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
        return None
    return state.state not in (STATE_OFF, STATE_STANDBY, STATE_CLOSED, "closing")


def power_unit(state: State | None) -> str | None:
    """Return the entity's unit, if it is one of power."""
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None
    return unit if isinstance(unit, str) and unit in PowerConverter.VALID_UNITS else None


def power_kw(state: State | None) -> float | None:
    """Read a power sensor in its own unit."""
    if (value := number(state)) is None or (unit := power_unit(state)) is None:
        return None
    value = PowerConverter.convert(value, unit, UnitOfPower.KILO_WATT)
    return value if abs(value) <= MAX_POWER_KW else None
