"""What cars, appliances and suppliers say of themselves: a place, a programme's end, the hours of a dispatch."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_HOME, STATE_UNAVAILABLE, STATE_UNKNOWN, UnitOfTime
from homeassistant.core import HomeAssistant, State
from homeassistant.util.unit_conversion import DurationConverter
import numpy as np

from ..const import MAX_RUN_TIME
from ..model.clock import Period
from ..model.slots import Slots
from ..planner.problem import Floats
from . import history, states
from .capabilities import Sensor
from .recipes import Words
from .sensors import EntitySensor


def in_words(hass: HomeAssistant, entity_id: str | None, words: Words) -> Sensor[bool]:
    """Read yes or no from a sensor with words of its own."""
    return EntitySensor(hass, entity_id, words.read)


def at_home(hass: HomeAssistant, entity_id: str | None) -> Sensor[bool]:
    """Read whether a tracker is at home."""
    return EntitySensor(hass, entity_id, _is_at_home)


async def async_past_at_home(hass: HomeAssistant, entity_id: str, slots: Slots) -> Floats:
    """Return the share of each past slot that a tracker was not seen to spend elsewhere."""
    return np.nan_to_num(await history.async_states(hass, entity_id, slots, _is_at_home), nan=1.0)


def _is_at_home(state: State) -> bool | None:
    if state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
        return None
    # In a smaller zone within the home, such as a garage, the state is that zone's name.
    return state.state == STATE_HOME or "zone.home" in (state.attributes.get("in_zones") or ())


def programme_end(hass: HomeAssistant, entity_id: str | None) -> Sensor[datetime]:
    """Read when a programme will end, from that time or from the time that is left."""

    def parse(state: State) -> datetime | None:
        unit, left = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT), states.number(state)
        if unit not in DurationConverter.VALID_UNITS:
            return states.as_moment(state.state)
        seconds = DurationConverter.convert(left or 0, unit, UnitOfTime.SECONDS)
        return state.last_changed + timedelta(seconds=seconds) if 0 < seconds < MAX_RUN_TIME.total_seconds() else None

    return EntitySensor(hass, entity_id, parse)


def dispatches(hass: HomeAssistant, entity_id: str) -> Sensor[list[Period]]:
    """Read the periods in which a supplier will charge the car."""

    def parse(state: State) -> list[Period] | None:
        if state.state == STATE_UNAVAILABLE:
            return None
        rows = state.attributes.get("planned_dispatches")
        rows = [row for row in rows if isinstance(row, Mapping)] if isinstance(rows, list) else []
        edges = [(states.as_moment(row.get("start")), states.as_moment(row.get("end"))) for row in rows]
        periods: list[Period] = []
        for start, end in sorted((start, end) for start, end in edges if start and end and start < end):
            if periods and start <= periods[-1].end:
                periods[-1] = Period(periods[-1].start, max(end, periods[-1].end))
            else:
                periods.append(Period(start, end))
        return periods

    return EntitySensor(hass, entity_id, parse)
