"""The past of a sensor that shows only the current price."""

from datetime import datetime, timedelta

from homeassistant.components.recorder import history, statistics
from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util
import numpy as np

from ..reader import scaled
from ..reader.values import as_number
from ..timeline import HOUR, QUARTER, Interval, overlay, sample

LOOK_BACK = timedelta(days=14)
MAX_CHANGES = 5000


async def async_recorded_prices(hass: HomeAssistant, entity_id: str, scale: float) -> list[Interval]:
    """Return the sensor's price in each recent quarter-hour, as far as the recorder knows."""
    if "recorder" not in hass.config.components:
        return []
    now = dt_util.utcnow()
    values = await get_instance(hass).async_add_executor_job(_recorded, hass, entity_id, now)
    last = int(now.timestamp()) // QUARTER * QUARTER
    starts = np.arange(last - LOOK_BACK.total_seconds(), last, QUARTER)
    # The middle of a quarter-hour, because a sensor changes a little after its edge.
    return [
        Interval(int(start), int(start) + QUARTER, scaled(float(value), scale))
        for start, value in zip(starts, sample(values, starts + QUARTER / 2), strict=True)
        if not np.isnan(value)
    ]


def _recorded(hass: HomeAssistant, entity_id: str, now: datetime) -> list[Interval]:
    """Return the states, and hourly means where those are purged or too many."""
    hours = statistics.statistics_during_period(hass, now - LOOK_BACK, now, {entity_id}, "hour", None, {"mean"})
    means = [
        Interval(int(row["start"]), int(row["start"]) + HOUR, mean)
        for row in hours.get(entity_id, [])
        if (mean := row.get("mean")) is not None
    ]
    states = history.state_changes_during_period(
        hass, now - LOOK_BACK, now, entity_id, no_attributes=True, limit=MAX_CHANGES
    ).get(entity_id, [])
    edges = [int(state.last_updated.timestamp()) for state in states]
    if len(states) < MAX_CHANGES:
        edges.append(int(now.timestamp()))
    held = [
        Interval(start, end, value)
        for state, start, end in zip(states, edges, edges[1:], strict=False)
        if end > start and (value := as_number(state.state)) is not None
    ]
    return overlay(means, held)
