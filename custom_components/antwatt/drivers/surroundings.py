"""What a room's plan needs from other integrations: the weather ahead, and the hours in which comfort counts."""

import asyncio
from datetime import datetime, time
from typing import Any

from homeassistant.components.weather import WeatherEntityFeature
from homeassistant.const import ATTR_SUPPORTED_FEATURES, STATE_OFF
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
import numpy as np

from ..const import LOGGER
from ..model.clock import WEEKDAYS, window_on
from ..model.slots import Slots
from ..planner.problem import Bools, Floats
from . import states

ANSWER_SECONDS = 15


async def _async_ask(hass: HomeAssistant, entity_id: str, action: str, **data: str) -> dict[str, Any] | None:
    """Return an entity's answer to an action, or None if it gives none."""
    domain, request = entity_id.partition(".")[0], {"entity_id": entity_id, **data}
    try:
        async with asyncio.timeout(ANSWER_SECONDS):
            answers = await hass.services.async_call(domain, action, request, blocking=True, return_response=True)
    except Exception as error:  # Another integration's action can raise anything.
        LOGGER.debug("%s did not answer %s: %s", entity_id, action, error)
        return None
    answer = (answers or {}).get(entity_id)
    return answer if isinstance(answer, dict) else None


class Outdoors:
    """A weather entity's forecast. Where there is none, its present temperature holds."""

    def __init__(self, hass: HomeAssistant, entity_id: str | None) -> None:
        self._hass, self._entity_id = hass, entity_id
        self._forecast: list[tuple[datetime, float]] = []

    async def async_refresh(self) -> None:
        """Fetch the finest forecast on offer. If that fails, the last one stays."""
        state = states.state_of(self._hass, self._entity_id)
        if state is None or states.sensed_c(self._hass, state) is None:
            return
        features = state.attributes.get(ATTR_SUPPORTED_FEATURES, 0)
        kind = next((each for each in ("hourly", "twice_daily", "daily") if features & _FEATURES[each]), None)
        if kind and (answer := await _async_ask(self._hass, state.entity_id, "get_forecasts", type=kind)):
            points = [_point(row, state.attributes["temperature_unit"]) for row in answer.get("forecast") or []]
            self._forecast = sorted(point for point in points if point) or self._forecast

    def ahead_c(self, slots: Slots) -> Floats | None:
        """Return the temperature in each slot, unless nothing is known."""
        points = [point for point in self._forecast if point[0] > slots.now]
        if (present_c := states.sensed_c(self._hass, states.state_of(self._hass, self._entity_id))) is not None:
            points.insert(0, (slots.now, present_c))
        if not points:
            return None
        seconds = [edge.timestamp() for edge in slots.edges[:-1]]
        return np.interp(seconds, [when.timestamp() for when, _ in points], [value for _, value in points])


_FEATURES = {
    "hourly": WeatherEntityFeature.FORECAST_HOURLY,
    "twice_daily": WeatherEntityFeature.FORECAST_TWICE_DAILY,
    "daily": WeatherEntityFeature.FORECAST_DAILY,
}


def _point(row: dict[str, Any], unit: str) -> tuple[datetime, float] | None:
    """Read one forecast. A day with a high and a low counts as their mean."""
    when = states.as_moment(row.get("datetime"))
    high_c, low_c = states.celsius(row.get("temperature"), unit), states.celsius(row.get("templow"), unit)
    if when is None or high_c is None:
        return None
    return when, high_c if low_c is None else (high_c + low_c) / 2


class ComfortHours:
    """The hours in which a schedule entity is on. While they are not known, comfort always counts."""

    def __init__(self, hass: HomeAssistant, entity_id: str | None) -> None:
        self._hass, self._entity_id = hass, entity_id
        self._week: dict[str, Any] | None = None

    @property
    def on(self) -> bool:
        """Whether comfort counts at this moment."""
        state = states.state_of(self._hass, self._entity_id)
        return state is None or state.state != STATE_OFF

    async def async_refresh(self) -> None:
        """Fetch the week."""
        if self._entity_id:
            week = await _async_ask(self._hass, self._entity_id, "get_schedule")
            self._week = week and {day[:3]: blocks for day, blocks in week.items()}

    def ahead(self, slots: Slots) -> Bools:
        """Tell for each slot whether comfort counts in any part of it."""
        if self._week is None:
            return np.ones(slots.count, dtype=bool)
        shares = np.zeros(slots.count)
        shares[0] = self.on
        for day in {dt_util.as_local(edge).date() for edge in slots.edges}:
            for block in self._week.get(WEEKDAYS[day.weekday()], []):
                closes = time() if block["to"] == time.max else block["to"]
                shares += slots.shares(window_on(day, block["from"], closes, dt_util.get_default_time_zone()))
        return shares > 0
