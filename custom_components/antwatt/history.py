"""The recorder's past, as one mean value a slot. What it does not hold is NaN."""

from collections.abc import Callable
from datetime import UTC, datetime
from itertools import pairwise
from typing import Literal

from homeassistant.components.recorder import history, statistics
from homeassistant.const import UnitOfPower
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers.recorder import get_instance
import numpy as np

from . import readings
from .clock import Period
from .planner.problem import Floats
from .slots import Slots

type Reader = Callable[[State], float | None]

# A sensor without statistics may change every second, so only its newest states are read.
MAX_STATES = 20_000


async def async_states(hass: HomeAssistant, entity_id: str, slots: Slots, read: Reader) -> Floats:
    """Return the mean of what `read` makes of an entity's states."""
    if "recorder" not in hass.config.components:
        return np.full(slots.count, np.nan)
    return await get_instance(hass).async_add_executor_job(_states, hass, entity_id, slots, read)


async def async_power_kw(hass: HomeAssistant, entity_id: str, slots: Slots) -> Floats:
    """Return a power sensor's mean, from its statistics where it has any."""
    if "recorder" in hass.config.components:
        power = await get_instance(hass).async_add_executor_job(_power_statistics, hass, entity_id, slots)
        if not np.isnan(power).all():
            return power
    return await async_states(hass, entity_id, slots, readings.power_kw)


async def async_on_off_kw(hass: HomeAssistant, entity_id: str, slots: Slots, power_kw: float) -> Floats:
    """Return the mean power of something that draws `power_kw` whenever it is on."""
    return power_kw * await async_states(hass, entity_id, slots, readings.is_on)


def _states(hass: HomeAssistant, entity_id: str, slots: Slots, read: Reader) -> Floats:
    found = history.state_changes_during_period(hass, slots.now, slots.end, entity_id, limit=MAX_STATES)
    states = found.get(entity_id, [])
    if len(states) >= MAX_STATES:
        pace = states[-1].last_updated - slots.now
        found = history.state_changes_during_period(hass, slots.end - pace, slots.end, entity_id, limit=2 * MAX_STATES)
        states = found.get(entity_id, [])
    edges = pairwise([*(state.last_updated for state in states), slots.end])
    return _means(slots, [(Period(*edge), read(state)) for edge, state in zip(edges, states, strict=True)])


def _power_statistics(hass: HomeAssistant, entity_id: str, slots: Slots) -> Floats:
    """Use five-minute means, and hourly ones for the days on which those are already purged."""

    def means(period: Literal["5minute", "hour"]) -> Floats:
        units = {"power": UnitOfPower.KILO_WATT.value}
        found = statistics.statistics_during_period(hass, slots.now, slots.end, {entity_id}, period, units, {"mean"})
        return _means(slots, [(_period(row["start"], row["end"]), row.get("mean")) for row in found.get(entity_id, [])])

    fine = means("5minute")
    return np.where(np.isnan(fine), means("hour"), fine)


def _period(start: float, end: float) -> Period:
    return Period(datetime.fromtimestamp(start, UTC), datetime.fromtimestamp(end, UTC))


def _means(slots: Slots, values: list[tuple[Period, float | None]]) -> Floats:
    total, known = np.zeros(slots.count), np.zeros(slots.count)
    for period, value in values:
        if value is not None:
            shares = slots.shares(period)
            total += value * shares
            known += shares
    means: Floats = np.divide(total, known, out=np.full(slots.count, np.nan), where=known > 0)
    return means
