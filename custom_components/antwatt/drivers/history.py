"""The recorder's past, as one mean value a slot. What it does not hold is NaN."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Literal

from homeassistant.components.recorder import history, statistics
from homeassistant.const import UnitOfEnergy, UnitOfPower
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import EnergyConverter, PowerConverter
import numpy as np

from ..learning.daily import QUARTERS
from ..model.clock import DAY, HOUR, Period
from ..model.slots import Slots
from ..planner.problem import Floats, Ints
from . import states

type Reader = Callable[[State], float | None]
type Row = tuple[float, float, float | None]
"""A value from one Unix time up to another."""
type Resolution = Literal["5minute", "hour"]

# A sensor without statistics may change every second, so only its newest states are read.
MAX_STATES = 20_000
UNITS = {"power": UnitOfPower.KILO_WATT.value, "energy": UnitOfEnergy.KILO_WATT_HOUR.value}


@dataclass(frozen=True)
class Samples:
    """A value in past slots."""

    at_start: Floats
    means: Floats
    changes: tuple[Floats, Floats] = (np.zeros(0), np.zeros(0))
    """Each value, after the hours since 1970 at which it came."""


async def async_states(hass: HomeAssistant, entity_id: str, slots: Slots, read: Reader) -> Floats:
    """Return the mean of what `read` makes of an entity's states."""
    return await _async_query(hass, _unknown(slots), _states, entity_id, slots, read)


async def async_power_kw(hass: HomeAssistant, entity_id: str, slots: Slots) -> Floats:
    """Return a power sensor's mean, from its statistics where it has any."""
    power = await async_statistic_kw(hass, entity_id, slots)
    return await async_states(hass, entity_id, slots, states.power_kw) if np.isnan(power).all() else power


async def async_running_kw(hass: HomeAssistant, entity_id: str, slots: Slots, least_kw: float) -> Floats:
    """Return a power sensor's mean over the time in which it showed more than standby."""

    def running_kw(state: State) -> float | None:
        return power_kw if (power_kw := states.power_kw(state)) and power_kw > least_kw else None

    return await async_states(hass, entity_id, slots, running_kw)


async def async_on_off_kw(hass: HomeAssistant, entity_id: str, slots: Slots, power_kw: float) -> Floats:
    """Return the mean power of something that draws `power_kw` whenever it is on."""
    return power_kw * await async_states(hass, entity_id, slots, states.is_on)


async def async_percent(hass: HomeAssistant, entity_id: str, slots: Slots) -> Floats:
    """Return a level's mean."""
    return await async_states(hass, entity_id, slots, states.percent)


async def async_statistic_kw(hass: HomeAssistant, statistic_id: str, slots: Slots) -> Floats:
    """Return the mean power that a statistic of power or of energy shows."""
    return await _async_query(hass, _unknown(slots), _statistic_kw, statistic_id, slots)


async def async_energy_kwh(hass: HomeAssistant, statistic_id: str, period: Period) -> float | None:
    """Return what an energy meter counted in a period, with whatever it caught up on after a gap."""
    return await _async_query(hass, None, _energy_kwh, statistic_id, period)


async def async_samples(hass: HomeAssistant, entity_id: str | None, slots: Slots, read: Reader) -> Samples:
    """Sample what `read` makes of an entity's states, including those in which only an attribute changed."""
    nothing = Samples(_unknown(slots), _unknown(slots))
    return await _async_query(hass, nothing, _samples, entity_id, slots, read) if entity_id else nothing


async def async_past_c(hass: HomeAssistant, entity_id: str | None, slots: Slots) -> Samples:
    """Sample an entity's temperature."""
    return await async_samples(hass, entity_id, slots, lambda state: states.sensed_c(hass, state))


def is_recorded(hass: HomeAssistant) -> bool:
    """Tell whether there is a recorder."""
    return "recorder" in hass.config.components


def slot_means(slots: Slots, rows: Iterable[Row]) -> Floats:
    """Return the mean in each slot of rows that are in order and do not overlap."""
    table = np.array([row for row in rows if row[2] is not None], dtype=float).reshape(-1, 3)
    if not len(table):
        return np.full(slots.count, np.nan)
    edges = [slots.start(slot).timestamp() for slot in range(slots.count + 1)]
    seconds = table[:, 1] - table[:, 0]

    def in_slots(amounts: Floats) -> Floats:
        running = np.concatenate([[0], np.cumsum(amounts)]).repeat(2)[1:-1]
        return np.diff(np.interp(edges, table[:, :2].ravel(), running))

    known = in_slots(seconds)
    means = np.divide(in_slots(seconds * table[:, 2]), known, out=np.full(slots.count, np.nan), where=known > 1e-3)
    rounded: Floats = np.round(means, 9)
    return rounded


def week_quarters(slots: Slots) -> Ints:
    """Return the quarter-hour of the local week in which each slot lies, from Monday's first."""
    times = map(dt_util.as_local, slots.edges[:-1])
    return np.array([local.weekday() * QUARTERS + local.hour * 4 + local.minute // 15 for local in times])


def day_quarters(slots: Slots) -> Ints:
    """Return the quarter-hour of the local day in which each slot lies."""
    return week_quarters(slots) % QUARTERS


async def _async_query[T](hass: HomeAssistant, nothing: T, query: Callable[..., T], *arguments: object) -> T:
    if not is_recorded(hass):
        return nothing
    return await get_instance(hass).async_add_executor_job(query, hass, *arguments)


def _unknown(slots: Slots) -> Floats:
    return np.full(slots.count, np.nan)


def _states(hass: HomeAssistant, entity_id: str, slots: Slots, read: Reader) -> Floats:
    found = history.state_changes_during_period(hass, slots.now, slots.end, entity_id, limit=MAX_STATES)
    past = found.get(entity_id, [])
    if len(past) >= MAX_STATES:
        pace = past[-1].last_updated - slots.now
        found = history.state_changes_during_period(hass, slots.end - pace, slots.end, entity_id, limit=2 * MAX_STATES)
        past = found.get(entity_id, [])
    edges = pairwise([*(state.last_updated.timestamp() for state in past), slots.end.timestamp()])
    return slot_means(slots, [(*edge, read(state)) for edge, state in zip(edges, past, strict=True)])


def _samples(hass: HomeAssistant, entity_id: str, slots: Slots, read: Reader) -> Samples:
    edges = [edge.timestamp() for edge in slots.edges]
    rows: list[tuple[float, float | None]] = [(edges[0] - 1, None)]
    for day in slots.edges[:-1:QUARTERS]:  # A day at a time, so that a busy sensor's states are never all in memory.
        # The recorder leaves out a state that lies exactly on a bound.
        start, end = day - datetime.resolution, min(day + DAY, slots.end)
        found = history.get_significant_states(hass, start, end, [entity_id], significant_changes_only=False)
        past = (state for state in found.get(entity_id, []) if isinstance(state, State))
        rows += [(state.last_updated.timestamp(), read(state)) for state in past]
    times, values = np.array(rows, dtype=float).T
    spans = [(start, end, value) for (start, value), (end, _) in pairwise([*rows, (edges[-1], None)])]
    at_start = values[np.searchsorted(times, edges[:-1], side="right") - 1]
    return Samples(at_start, slot_means(slots, spans), (times / 3600, values))


def _unit(hass: HomeAssistant, statistic_id: str) -> str | None:
    found = statistics.get_metadata(hass, statistic_ids={statistic_id}).get(statistic_id)
    return found[1]["unit_of_measurement"] if found else None


def _statistic_kw(hass: HomeAssistant, statistic_id: str, slots: Slots) -> Floats:
    def rows(resolution: Resolution, kind: Literal["mean", "sum"]) -> list[statistics.StatisticsRow]:
        start, ids = slots.now - 2 * HOUR, {statistic_id}
        found = statistics.statistics_during_period(hass, start, slots.end, ids, resolution, UNITS, {kind})
        return found.get(statistic_id, [])

    def means(resolution: Resolution) -> Floats:
        return slot_means(slots, [(row["start"], row["end"], row.get("mean")) for row in rows(resolution, "mean")])

    unit = _unit(hass, statistic_id)
    if unit in EnergyConverter.VALID_UNITS:
        # Many meters count in coarse steps or only hourly, and finer rows would show each step as a spike.
        hours = pairwise(rows("hour", "sum"))
        return slot_means(slots, [(row["start"], row["end"], _rate_kw(before, row)) for before, row in hours])
    if unit not in PowerConverter.VALID_UNITS:
        return np.full(slots.count, np.nan)
    # Five-minute rows are purged after some days.
    fine = means("5minute")
    return np.where(np.isnan(fine), means("hour"), fine)


def _rate_kw(before: statistics.StatisticsRow, row: statistics.StatisticsRow) -> float | None:
    """Return the power behind a rise in energy. The row after a gap holds the whole gap's energy, and says nothing."""
    first_kwh, last_kwh = before.get("sum"), row.get("sum")
    if first_kwh is None or last_kwh is None or last_kwh < first_kwh or before["end"] != row["start"]:
        return None
    return (last_kwh - first_kwh) * 3600 / (row["end"] - row["start"])


def _energy_kwh(hass: HomeAssistant, statistic_id: str, period: Period) -> float | None:
    if _unit(hass, statistic_id) not in EnergyConverter.VALID_UNITS:
        return None
    found = statistics.statistic_during_period(hass, period.start, period.end, statistic_id, {"change"}, UNITS)
    return states.as_number(found.get("change"))
