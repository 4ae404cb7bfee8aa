"""The home's own meters: what they read now, and what they have recorded."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
import numpy as np

from ..const import CONF_GRID_LIMIT_KW
from ..drivers import history, states
from ..model.signals import Reading
from ..model.slots import Slots
from ..planner.problem import Floats
from ..storage import records

type Pair = tuple[Sequence[str], Sequence[str]]
"""The sources that measure one direction, and those that measure the opposite."""
type Past = Callable[[HomeAssistant, str, Slots], Awaitable[Floats]]

CONF_METERS = "meters"
STALE_AFTER = timedelta(minutes=10)
# No home draws this much, unless its grid limit says so. Meters that overflow report such values.
ABSURD_KW = 60.0
ABSURD_TIMES_LIMIT = 3


@dataclass(frozen=True, kw_only=True)
class Sources:
    """The answers to the form. Powers are entities, energies are statistics, and several of a kind add up."""

    grid_power: tuple[str, ...] = ()
    export_power: tuple[str, ...] = ()
    generation_power: tuple[str, ...] = ()
    battery_power: tuple[str, ...] = ()
    import_energy: tuple[str, ...] = ()
    export_energy: tuple[str, ...] = ()
    generation_energy: tuple[str, ...] = ()
    charge_energy: tuple[str, ...] = ()
    discharge_energy: tuple[str, ...] = ()
    forecast_entries: tuple[str, ...] = ()
    forecast_entities: tuple[str, ...] = ()
    export_limit_kw: float | None = None
    phase_currents: tuple[str, ...] = ()
    fuse_a: float | None = None


@dataclass
class Flow:
    """Power that enters the home in one place."""

    hass: HomeAssistant
    absurd_kw: float
    power: Pair
    energy: Pair
    rests: bool = False
    """It can stay at zero for hours, during which many sensors report nothing."""
    doubted: bool = False

    @property
    def sensors(self) -> list[str]:
        """The entities that show the present power."""
        return [*self.power[0], *self.power[1]]

    @property
    def exists(self) -> bool:
        """Whether the home has any meter for it."""
        return any(self.power + self.energy)

    def reading(self) -> Reading[float] | None:
        """Return the present power, if it can be believed."""
        return None if self.doubted else self.shown()

    def shown(self) -> Reading[float] | None:
        """Return the present power, unless a part of it is unknown, stale or absurd."""
        total_kw, reports = 0.0, []
        for sign, entity_ids in zip((1, -1), self.power, strict=True):
            for state in map(self.hass.states.get, entity_ids):
                if state is None or (power_kw := states.power_kw(state)) is None:
                    return None
                total_kw += sign * power_kw
                reports.append((state.last_reported, power_kw))
        if not reports or abs(total_kw) > self.absurd_kw:
            return None
        now, newest = dt_util.utcnow(), max(at for at, _ in reports)
        if self.rests and not any(power_kw for _, power_kw in reports):
            return Reading(0.0, now)
        since = now - STALE_AFTER
        stale = newest < since or any(at < since and power_kw for at, power_kw in reports)
        return None if stale else Reading(total_kw, newest)

    def power_kw(self) -> float | None:
        """Return the present power, if it is known."""
        return reading.value if (reading := self.reading()) else None

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Return the mean in past slots: from the energy meters, and from the power sensors where those have none."""
        past_kw = await self._async_sum(history.async_statistic_kw, self.energy if self.energy[0] else ((), ()), slots)
        if not np.isnan(past_kw).any():
            return past_kw
        return np.where(np.isnan(past_kw), await self._async_sum(history.async_power_kw, self.power, slots), past_kw)

    async def async_past_inflow_kw(self, slots: Slots) -> Floats:
        """Return only what came in, by preference from the power sensors, which show each quarter-hour."""
        power_kw = np.maximum(await self._async_sum(history.async_power_kw, self.power, slots), 0)
        energy_kw = await self._async_sum(history.async_statistic_kw, (self.energy[0], ()), slots)
        return np.where(np.isnan(power_kw), energy_kw, power_kw)

    async def _async_sum(self, read: Past, ids: Pair, slots: Slots) -> Floats:
        parts = [await read(self.hass, each, slots) for each in ids[0]]
        parts += [-await read(self.hass, each, slots) for each in ids[1]]
        total_kw = np.sum(parts, axis=0) if parts else np.full(slots.count, np.nan)
        return np.where(np.abs(total_kw) <= self.absurd_kw, total_kw, np.nan)


class Meters:
    """The three ways in which power enters a home: import, generation and discharge are positive."""

    def __init__(self, hass: HomeAssistant, data: Mapping[str, Any]) -> None:
        self.sources = sources = records.load_answers(Sources, data.get(CONF_METERS, {}))
        absurd_kw = max(ABSURD_KW, ABSURD_TIMES_LIMIT * data.get(CONF_GRID_LIMIT_KW, 0))
        self.grid = Flow(
            hass, absurd_kw, (sources.grid_power, sources.export_power), (sources.import_energy, sources.export_energy)
        )
        self.generation = Flow(
            hass, absurd_kw, (sources.generation_power, ()), (sources.generation_energy, ()), rests=True
        )
        self.battery = Flow(
            hass, absurd_kw, (sources.battery_power, ()), (sources.discharge_energy, sources.charge_energy), rests=True
        )
