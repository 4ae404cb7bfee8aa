"""Sensor states as numbers in Antwatt's units. Whatever cannot be read is None, never zero."""

from datetime import datetime
from math import isfinite

from homeassistant.const import (
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_CLOSED,
    STATE_OFF,
    STATE_STANDBY,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
    UnitOfElectricCurrent,
    UnitOfPower,
    UnitOfTemperature,
)
from homeassistant.core import HomeAssistant, State, split_entity_id
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import ElectricCurrentConverter, PowerConverter, TemperatureConverter

from ..const import MAX_POWER_KW

# Outside this range a sensor is broken: some report -127 °C when their wire comes loose.
BELIEVABLE_C = (-70.0, 120.0)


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


def as_moment(value: object) -> datetime | None:
    """Read a state's text or an attribute as a time in UTC. One without a zone is local."""
    try:
        moment = value if isinstance(value, datetime) else dt_util.parse_datetime(str(value))
        return dt_util.as_utc(moment) if moment else None
    except OverflowError, ValueError:
        return None


def options(state: State | None) -> list[str]:
    """List the states that a select or a sensor says that it can have."""
    return [str(option) for option in state.attributes.get("options") or ()] if state else []


def number(state: State | None) -> float | None:
    """Read a state as a finite number."""
    return as_number(state.state) if state else None


def attribute(state: State | None, name: str) -> float | None:
    """Read an attribute as a finite number."""
    return as_number(state.attributes.get(name)) if state else None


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


def current_unit(state: State | None) -> str | None:
    """Return the entity's unit, if it is one of current."""
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None
    return unit if isinstance(unit, str) and unit in ElectricCurrentConverter.VALID_UNITS else None


def current_a(state: State | None) -> float | None:
    """Read a current sensor in its own unit."""
    if (value := number(state)) is None or (unit := current_unit(state)) is None:
        return None
    return ElectricCurrentConverter.convert(value, unit, UnitOfElectricCurrent.AMPERE)


def celsius(value: object, unit: object) -> float | None:
    """Read a temperature in its own unit."""
    degrees = as_number(value)
    if degrees is None or not isinstance(unit, str) or unit not in TemperatureConverter.VALID_UNITS:
        return None
    value_c = TemperatureConverter.convert(degrees, unit, UnitOfTemperature.CELSIUS)
    return value_c if BELIEVABLE_C[0] <= value_c <= BELIEVABLE_C[1] else None


def sensed_c(hass: HomeAssistant, state: State | None) -> float | None:
    """Read a sensor, the weather, or what a thermostat or a water heater measures."""
    if state is None:
        return None
    domain = split_entity_id(state.entity_id)[0]  # The recorder's states do not know their domain.
    if domain == "sensor":
        return celsius(state.state, state.attributes.get(ATTR_UNIT_OF_MEASUREMENT))
    if domain == "weather":
        return celsius(state.attributes.get("temperature"), state.attributes.get("temperature_unit"))
    return celsius(state.attributes.get("current_temperature"), hass.config.units.temperature_unit)
