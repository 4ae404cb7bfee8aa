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
from .curtailment import Curtailment
from .forecast_record import ForecastRecord, RecordMemory
from .forecasts import async_platform_forecast, read_entity
from .meters import Meters
from .recent import Recent


class Generation:
    """Panels or a turbine. Each source keeps its last forecast until it gives another."""

    def __init__(self, hass: HomeAssistant, meters: Meters, memory: RecordMemory) -> None:
        self._hass, self._meters, sources = hass, meters, meters.sources
        self._record = ForecastRecord(
            memory, [*sources.forecast_entries, *sources.forecast_entities, *sources.generation_power]
        )
        self._overnight: tuple[Slots, Floats] | None = None
        self._expected: tuple[Slots, Floats] | None = None
        self.curtailment = Curtailment(meters)
        self.error = sun.ForecastError()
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
            except Exception as error:  # Another integration's code can raise anything.
                if entry.entry_id not in self._failing:
                    LOGGER.warning("%s gave no solar forecast: %r", entry.title, error)
                self._failing.add(entry.entry_id)
            else:
                if entry.entry_id in self._failing:
                    LOGGER.info("%s gives a solar forecast again", entry.title)
                self._failing.discard(entry.entry_id)

    def sample(self, now: datetime) -> None:
        """Note the present output, unless the inverter holds it down: it then says nothing about the sun."""
        output_kw, held = self._meters.generation.power_kw(), self.curtailment.is_held
        self._recent.add(now, None if held else output_kw)
        self._record.note(now, _at(self._overnight, now), output_kw, held=held)

    def expected_kw(self, now: datetime) -> float:
        """Return what the forecast says of a moment, whatever the output is."""
        return _at(self._expected, now) or 0.0

    def is_dark(self, now: datetime) -> bool:
        """Tell whether there is a forecast for a moment, and it says that nothing is generated."""
        return (expected_kw := _at(self._expected, now)) is not None and expected_kw < sun.DARK_KW

    def forecast_kw(self, slots: Slots) -> Floats:
        """Return the output in each slot."""
        if not self.exists:
            return np.zeros(slots.count)
        longer, self.error = Slots(slots.edges[0] - SLOT, slots.count + 1), self._record.error(slots.now)
        told_kw = self._told_kw(longer)
        # The forecast is judged as it stood in the night, which is when the plan has to choose.
        if _at(self._overnight, slots.now) is None or not told_kw[1] >= sun.DARK_KW:
            self._overnight = longer, told_kw
        self._expected = longer, (expected_kw := self._filled_kw(longer, told_kw * self.error.bias))
        if (recent := self._recent.typical()) is None:
            return expected_kw[1:]
        at, actual_kw = recent
        return sun.corrected(expected_kw[1:], float(expected_kw[int(at >= slots.edges[0])]), max(actual_kw, 0))

    def _told_kw(self, slots: Slots) -> Floats:
        """Add the forecasts up, with NaN where there is none."""
        for state in filter(None, map(self._hass.states.get, self._meters.sources.forecast_entities)):
            self._keep(state.entity_id, read_entity(state))
        output_kw, covered = np.zeros(slots.count), np.zeros(slots.count, dtype=bool)
        for rows in self._forecasts.values():
            # Within a forecast, what is left out is night.
            nights = [(row[1], after[0], 0.0) for row, after in pairwise(rows)]
            means_kw = history.slot_means(slots, sorted(rows + nights, key=lambda row: row[:2]))
            output_kw += np.nan_to_num(means_kw)
            covered |= ~np.isnan(means_kw)
        return np.where(covered, output_kw, np.nan)

    def _filled_kw(self, slots: Slots, told_kw: Floats) -> Floats:
        """Beyond the forecasts, go by the recent days, or else by the forecasts' own days."""
        quarters = history.week_quarters(slots) % QUARTERS
        usual_kw = np.nan_to_num(np.where(np.isnan(self._usual_kw), daily_profile(told_kw, quarters), self._usual_kw))
        return np.where(np.isnan(told_kw), np.maximum(usual_kw[quarters], 0), told_kw)

    def _keep(self, source: str, rows: list[Row]) -> None:
        if rows:
            self._forecasts[source] = rows


def _at(series: tuple[Slots, Floats] | None, when: datetime) -> float | None:
    if series is None or (slot := series[0].floor(when)) >= series[0].count or np.isnan(series[1][slot]):
        return None
    return float(series[1][slot])
