"""Temperatures of entities in °C, now and as the recorder holds them."""

from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from homeassistant.components.recorder import history
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, UnitOfTemperature
from homeassistant.core import HomeAssistant, State, split_entity_id
from homeassistant.helpers.recorder import get_instance
from homeassistant.util.unit_conversion import TemperatureConverter
import numpy as np

from .. import readings
from ..clock import DAY
from ..history import Reader, slot_means, week_quarters
from ..learning.daily import QUARTERS
from ..planner.problem import Floats, Ints
from ..slots import Slots

# Outside this range a sensor is broken: some report -127 °C when their wire comes loose.
BELIEVABLE_C = (-70.0, 120.0)


def celsius(value: object, unit: object) -> float | None:
    """Read a temperature in its own unit."""
    number = readings.as_number(value)
    if number is None or not isinstance(unit, str) or unit not in TemperatureConverter.VALID_UNITS:
        return None
    value_c = TemperatureConverter.convert(number, unit, UnitOfTemperature.CELSIUS)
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


def quarters(slots: Slots) -> Ints:
    """Return the quarter-hour of the local day in which each slot lies."""
    return week_quarters(slots) % QUARTERS


@dataclass(frozen=True)
class Samples:
    """A value in past slots, with NaN for unknown."""

    at_start: Floats
    means: Floats


async def async_samples(hass: HomeAssistant, entity_id: str | None, slots: Slots, read: Reader) -> Samples:
    """Sample what `read` makes of an entity's states, including those in which only an attribute changed."""
    if entity_id is None or "recorder" not in hass.config.components:
        return Samples(np.full(slots.count, np.nan), np.full(slots.count, np.nan))
    return await get_instance(hass).async_add_executor_job(_samples, hass, entity_id, slots, read)


async def async_past_c(hass: HomeAssistant, entity_id: str | None, slots: Slots) -> Samples:
    """Sample an entity's temperature."""
    return await async_samples(hass, entity_id, slots, lambda state: sensed_c(hass, state))


def _samples(hass: HomeAssistant, entity_id: str, slots: Slots, read: Reader) -> Samples:
    edges = [edge.timestamp() for edge in slots.edges]
    rows: list[tuple[float, float | None]] = [(edges[0] - 1, None)]
    for start in slots.edges[:-1:QUARTERS]:  # A day at a time, so that a busy sensor's states are never all in memory.
        states = _states(hass, entity_id, start, min(start + DAY, slots.end))
        rows += [(state.last_updated.timestamp(), read(state)) for state in states]
    times, values = np.array(rows, dtype=float).T
    spans = [(start, end, value) for (start, value), (end, _) in pairwise([*rows, (edges[-1], None)])]
    return Samples(values[np.searchsorted(times, edges[:-1], side="right") - 1], slot_means(slots, spans))


def _states(hass: HomeAssistant, entity_id: str, start: datetime, end: datetime) -> list[State]:
    # The recorder leaves out a state that lies exactly on a bound.
    start -= datetime.resolution
    found = history.get_significant_states(hass, start, end, [entity_id], significant_changes_only=False)
    return [state for state in found.get(entity_id, []) if isinstance(state, State)]
