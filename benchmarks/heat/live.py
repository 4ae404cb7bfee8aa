"""Antwatt's week in a simulated house, set up through its dialogs with its defaults."""

import asyncio
from datetime import datetime
import logging
import random
from tempfile import TemporaryDirectory
from typing import Any

from homeassistant.components.climate import ClimateEntity, ClimateEntityFeature, HVACAction, HVACMode
from homeassistant.components.water_heater import WaterHeaterEntity, WaterHeaterEntityFeature
from homeassistant.components.weather import Forecast, WeatherEntity, WeatherEntityFeature
from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import recorder
from homeassistant.helpers.entity_component import DATA_INSTANCES
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
import numpy as np

from benchmarks.season.clock import Clock
from benchmarks.season.live import DOMAIN, saving_of, start, watch_errors
from benchmarks.season.series import HOUR, MINUTE, QUARTER
from benchmarks.season.week import PUBLISHED_HOUR
from tests.home import PRICE_SENSOR, fill_in

from .house import MEASURED, TANK_C, ZONE, Case, Minutes, house

# What the owner reads off the rating plates: the heat pump, and the tank.
RATED_KW = {"bungalow": (4.0, 5.5), "family": (3.0, 0.5)}
METER = {"unit_of_measurement": "W", "device_class": "power", "state_class": "measurement"}


class Thermostat(ClimateEntity):
    """The room's, in steps of half a degree."""

    entity_id = "climate.room"
    _attr_should_poll, _attr_temperature_unit, _attr_target_temperature_step = False, "°C", 0.5
    _attr_supported_features = ClimateEntityFeature.TARGET_TEMPERATURE

    def __init__(self, case: Case) -> None:
        self._attr_hvac_mode, self._attr_hvac_modes = HVACMode(case.mode), [HVACMode(case.mode)]
        self._attr_target_temperature = self.set_c = case.room_c

    async def async_set_temperature(self, **fields: Any) -> None:
        """Obey at once."""
        self._attr_target_temperature = self.set_c = fields["temperature"]
        self.async_write_ha_state()

    def show(self, now: dict[str, float]) -> None:
        """Show a minute's readings."""
        self._attr_current_temperature = round(now["room_c"], 1)
        self._attr_hvac_action = HVACAction(f"{self.hvac_mode}ing") if now["room_kw"] > 0.1 else HVACAction.IDLE


class Tank(WaterHeaterEntity):
    """The water heater, in whole degrees."""

    entity_id = "water_heater.tank"
    _attr_should_poll, _attr_temperature_unit, _attr_current_operation = False, "°C", "electric"
    _attr_supported_features = WaterHeaterEntityFeature.TARGET_TEMPERATURE
    _attr_min_temp, _attr_max_temp, _attr_target_temperature_step = 40, 60, 1
    _attr_target_temperature = set_c = TANK_C

    async def async_set_temperature(self, **fields: Any) -> None:
        """Obey at once."""
        self._attr_target_temperature = self.set_c = fields["temperature"]
        self.async_write_ha_state()

    def show(self, now: dict[str, float]) -> None:
        """Show a minute's reading."""
        self._attr_current_temperature = round(now["tank_c"])


class Weather(WeatherEntity):
    """Its forecast is the truth, with an error that wanders by about a degree."""

    entity_id = "weather.outdoors"
    _attr_should_poll, _attr_condition, _attr_native_temperature_unit = False, "cloudy", "°C"
    _attr_supported_features = WeatherEntityFeature.FORECAST_HOURLY

    def __init__(self, first: datetime, outdoor_c: list[float]) -> None:
        hours = np.arange(len(outdoor_c) // 60)
        error_c = np.interp(hours, hours[::6], np.random.default_rng(first.day).normal(0, 1.2, len(hours[::6])))
        self._first, self._hourly_c = first, np.array(outdoor_c[::60])[hours] + error_c

    async def async_forecast_hourly(self) -> list[Forecast]:
        """Give two days."""
        hours = list(enumerate(self._hourly_c.tolist()))[(dt_util.utcnow() - self._first) // HOUR :][:48]
        return [Forecast(datetime=(self._first + n * HOUR).isoformat(), native_temperature=each) for n, each in hours]

    def show(self, now: dict[str, float]) -> None:
        """Show a minute's reading."""
        self._attr_native_temperature = round(now["outdoor_c"], 1)


def run_antwatt(case: Case, outdoor_c: list[float]) -> tuple[Minutes, float]:
    """Return the readings, and what the `saving` sensors show. The process has a false clock from then on."""
    log, clock = watch_errors(), Clock(case.start)
    random.seed(0)

    async def run(folder: str) -> tuple[Minutes, float]:
        hass = HomeAssistant(folder)
        try:
            await start(hass, ZONE.key, 39.8, -104.7)
            return await _live(hass, clock, case, Weather(case.start, outdoor_c))
        finally:
            await hass.async_stop(force=True)

    with TemporaryDirectory() as folder, asyncio.Runner(loop_factory=lambda: clock) as runner:
        result = runner.run(run(folder))
    if log.buffer:
        raise RuntimeError(f"Home Assistant logged an error: {logging.Formatter().format(log.buffer[0])}")
    return result


async def _live(hass: HomeAssistant, clock: Clock, case: Case, weather: Weather) -> tuple[Minutes, float]:
    room, tank = Thermostat(case), Tank()
    for entity in (room, tank, weather):
        await async_setup_component(hass, domain := entity.entity_id.partition(".")[0], {})
        await hass.data[DATA_INSTANCES][domain].async_add_entities([entity])
    with house(case) as (step, minutes):
        for minute in range(MEASURED.stop):
            if minute % 15 == 0:
                _publish_prices(hass, case)
            if minute == MEASURED.start:
                await _install(hass, case)
            await clock.run_until(hass, case.start + (minute + 1) * MINUTE)
            if minute % 5 == 4:
                await recorder.get_instance(hass).async_block_till_done()
            now = step(room.set_c, tank.set_c)
            for each in (room, tank, weather):
                each.show(now)
                each.async_write_ha_state()
            for name in ("room", "tank"):
                hass.states.async_set(f"sensor.{name}_power", str(round(1000 * now[f"{name}_kw"])), METER)
    (entry,) = hass.config_entries.async_entries(DOMAIN)
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    return minutes, saving_of(hass, next(device.id for device in devices if device.name == entry.title))


def _publish_prices(hass: HomeAssistant, case: Case) -> None:
    now = dt_util.now()
    starts = [dt_util.start_of_local_day(now) + n * QUARTER for n in range(192)]
    rows = [{"start": each, "end": each + QUARTER, "value": case.price(each)} for each in starts]
    lists = {"raw_today": rows[:96], "raw_tomorrow": rows[96:] if now.hour >= PUBLISHED_HOUR else []}
    hass.states.async_set(PRICE_SENSOR, str(case.price(now)), {"unit_of_measurement": "EUR/kWh", **lists})


async def _install(hass: HomeAssistant, case: Case) -> None:
    home = {"name": "Home", "next_step_id": "price_entity", "entity_id": PRICE_SENSOR}
    entry = (await fill_in(hass.config_entries.flow, DOMAIN, home))["result"]
    room = {"name": "room", "entity_id": Thermostat.entity_id, "weather_entity": Weather.entity_id}
    tank = {
        "name": "tank",
        "entity_id": Tank.entity_id,
        "litres": 170,
        "deadline": "06:30:00",
        "also_ready": "18:00:00",
    }
    for kind, answers, power_kw in zip(("thermostat", "hot_water"), (room, tank), RATED_KW[case.building], strict=True):
        await hass.async_block_till_done(wait_background_tasks=True)
        metered = {"power_kw": power_kw, "power_sensor": f"sensor.{answers['name']}_power", **answers}
        if errors := (await fill_in(hass.config_entries.subentries, (entry.entry_id, kind), metered)).get("errors"):
            raise RuntimeError(f"Antwatt refused the {kind}: {errors}")
