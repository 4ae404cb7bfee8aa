"""Forecasts of generation in their sources' shapes, read as mean kW over UTC intervals."""

import asyncio
from collections.abc import Iterable, Mapping
from itertools import pairwise
from statistics import median_low

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import UnitOfPower
from homeassistant.core import HomeAssistant, State
from homeassistant.loader import async_get_integration
from homeassistant.util.unit_conversion import PowerConverter

from ..const import MAX_POWER_KW
from ..drivers import states
from ..drivers.history import Row

HOUR_SECONDS = 3600.0
MAX_ROWS = 5000
CALL_SECONDS = 10
# Finest first.
WH_ATTRIBUTES = ("wh_period_15m", "wh_period", "wh_hours")
LIST_ATTRIBUTES = ("detailedForecast", "detailedHourly", "forecast")
START_KEYS = ("period_start", "start", "datetime")
KW_KEYS = ("pv_estimate", "power_kw")
KEYS_ARE_ENDS = {"forecast_solar"}

type Point = tuple[float, float | None]


async def async_platform_forecast(hass: HomeAssistant, entry: ConfigEntry) -> list[Row]:
    """Ask an integration for the forecast that it gives the Energy dashboard."""
    platform = await (await async_get_integration(hass, entry.domain)).async_get_platform("energy")
    async with asyncio.timeout(CALL_SECONDS):
        forecast = await platform.async_get_solar_forecast(hass, entry.entry_id)
    return read_platform(entry.domain, forecast) if forecast else []


def read_platform(domain: str, forecast: Mapping[str, object]) -> list[Row]:
    """Read the answer of an energy platform, whose keys mean what that integration makes them mean."""
    points = _mapped(forecast.get("wh_hours"))
    if domain not in KEYS_ARE_ENDS:
        return _from_wh(_from_starts(points))
    return _from_wh((start, end, wh) for (start, _), (end, wh) in pairwise(points))


def read_entity(state: State) -> list[Row]:
    """Read the finest forecast among an entity's attributes."""
    for name in WH_ATTRIBUTES:
        if rows := _from_wh(_from_starts(_mapped(state.attributes.get(name)))):
            return rows
    for name in LIST_ATTRIBUTES:
        if rows := _believable(_from_starts(_listed(state.attributes.get(name), states.power_unit(state)))):
            return rows
    return []


def _mapped(values: object) -> list[Point]:
    if not isinstance(values, Mapping) or len(values) > MAX_ROWS:
        return []
    return _in_order((key, states.as_number(value)) for key, value in values.items())


def _listed(rows: object, unit: str | None) -> list[Point]:
    if not isinstance(rows, list | tuple) or len(rows) > MAX_ROWS:
        return []
    return _in_order((_first(row, START_KEYS), _row_kw(row, unit)) for row in rows if isinstance(row, Mapping))


def _first(row: Mapping[str, object], keys: Iterable[str]) -> object:
    return next((row[key] for key in keys if key in row), None)


def _row_kw(row: Mapping[str, object], unit: str | None) -> float | None:
    if unit and (power := states.as_number(row.get("power"))) is not None:
        return PowerConverter.convert(power, unit, UnitOfPower.KILO_WATT)
    return states.as_number(_first(row, KW_KEYS))


def _in_order(points: Iterable[tuple[object, float | None]]) -> list[Point]:
    timed = {moment.timestamp(): value for when, value in points if (moment := states.as_moment(when))}
    return sorted(timed.items())


def _from_starts(points: list[Point]) -> list[Row]:
    """End each row at the next. One before a gap, such as a night that is left out, is as long as the others."""
    gaps = [end - start for (start, _), (end, _) in pairwise(points)]
    usual = median_low(gaps or [HOUR_SECONDS])
    return [
        (start, start + min(gap, usual), value) for (start, value), gap in zip(points, [*gaps, usual], strict=False)
    ]


def _from_wh(rows: Iterable[Row]) -> list[Row]:
    return _believable(
        (start, end, wh / 1000 * HOUR_SECONDS / (end - start)) for start, end, wh in rows if wh is not None
    )


def _believable(rows: Iterable[Row]) -> list[Row]:
    return [(start, end, max(kw, 0.0)) for start, end, kw in rows if kw is not None and kw <= MAX_POWER_KW]
