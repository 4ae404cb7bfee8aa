"""What the home will generate: the forecast, or else its recent days, corrected by the present output."""

from datetime import datetime
from itertools import pairwise

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
import numpy as np

from ..const import LOGGER
from ..drivers import history
from ..drivers.history import Row
from ..learning import sun
from ..learning.daily import QUARTERS, daily_profile
from ..model.clock import SLOT
from ..model.slots import Slots
from ..planner.problem import Floats
from .forecasts import async_platform_forecast, read_entity
from .meters import Meters
from .recent import Recent

CURTAILED_WITHIN_KW = 0.1


class Generation:
    """Panels or a turbine. Each source keeps its last forecast until it gives another."""

    def __init__(self, hass: HomeAssistant, meters: Meters) -> None:
        self._hass, self._meters = hass, meters
        self._forecasts: dict[str, list[Row]] = {}
        self._failing: set[str] = set()
        self._usual_kw = np.full(QUARTERS, np.nan)
        self._recent = Recent()

    @property
    def exists(self) -> bool:
        """Whether the home has a meter or a forecast for it."""
        sources = self._meters.sources
        return self._meters.generation.exists or bool(sources.forecast_entries or sources.forecast_entities)

    async def async_learn(self, past: Slots) -> Floats:
        """Learn the usual output, and return the past one."""
        quarters = history.week_quarters(past)
        output_kw = sun.with_nights(await self._meters.generation.async_past_kw(past), quarters)
        self._usual_kw = sun.usual_output(output_kw, quarters)
        return output_kw

    async def async_fetch(self) -> None:
        """Ask the integrations for their forecasts."""
        for entry in map(self._hass.config_entries.async_get_entry, self._meters.sources.forecast_entries):
            if entry is None or entry.state is not ConfigEntryState.LOADED:
                continue
            try:
                self._keep(entry.entry_id, await async_platform_forecast(self._hass, entry))
                self._failing.discard(entry.entry_id)
            except Exception as error:  # Another integration's code can raise anything.
                if entry.entry_id not in self._failing:
                    LOGGER.warning("%s gave no solar forecast: %r", entry.title, error)
                self._failing.add(entry.entry_id)

    def sample(self, now: datetime) -> None:
        """Note the present output, unless the export limit holds it down: it then says nothing about the sun."""
        limit_kw, grid_kw = self._meters.sources.export_limit_kw, self._meters.grid.power_kw()
        curtailed = limit_kw is not None and grid_kw is not None and grid_kw < CURTAILED_WITHIN_KW - limit_kw
        self._recent.add(now, None if curtailed else self._meters.generation.power_kw())

    def forecast_kw(self, slots: Slots) -> Floats:
        """Return the output in each slot."""
        if not self.exists:
            return np.zeros(slots.count)
        expected_kw = self._expected_kw(Slots(slots.edges[0] - SLOT, slots.count + 1))
        if (recent := self._recent.typical()) is None:
            return expected_kw[1:]
        at, actual_kw = recent
        return sun.corrected(expected_kw[1:], float(expected_kw[int(at >= slots.edges[0])]), max(actual_kw, 0))

    def _expected_kw(self, slots: Slots) -> Floats:
        """Add the forecasts up. Beyond them, go by the recent days, or else by the forecasts' own days."""
        for state in filter(None, map(self._hass.states.get, self._meters.sources.forecast_entities)):
            self._keep(state.entity_id, read_entity(state))
        output_kw, covered = np.zeros(slots.count), np.zeros(slots.count, dtype=bool)
        for rows in self._forecasts.values():
            # Within a forecast, what is left out is night.
            nights = [(row[1], after[0], 0.0) for row, after in pairwise(rows)]
            means_kw = history.slot_means(slots, sorted(rows + nights, key=lambda row: row[:2]))
            output_kw += np.nan_to_num(means_kw)
            covered |= ~np.isnan(means_kw)
        quarters = history.week_quarters(slots) % QUARTERS
        repeated_kw = daily_profile(np.where(covered, output_kw, np.nan), quarters)
        usual_kw = np.nan_to_num(np.where(np.isnan(self._usual_kw), repeated_kw, self._usual_kw))
        return np.where(covered, output_kw, np.maximum(usual_kw[quarters], 0))

    def _keep(self, source: str, rows: list[Row]) -> None:
        if rows:
            self._forecasts[source] = rows
