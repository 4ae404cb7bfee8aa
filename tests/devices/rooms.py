"""A room whose physics are not the learner's: two masses that both leak, sun, people, and a cycling thermostat."""

import asyncio
from dataclasses import replace
from datetime import timedelta

from homeassistant.components.climate import HVACAction, HVACMode
from homeassistant.components.weather import DATA_COMPONENT, WeatherEntity, WeatherEntityFeature
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import async_wait_recording_done

from demo.physics.load import Moment
from demo.physics.thermal import Room
from demo.physics.weather import Weather
from tests.devices.heating import STEP, hang
from tests.home import MINUTE, at

WINTER = Weather(latitude=52.5, longitude=13.4, zone="Europe/Berlin", mean_c=11, seasonal_swing_c=4)
SUMMER = replace(WINTER, mean_c=34)
ROOMS = {
    "heavy": Room(),
    "light": Room(air_kwh_per_k=0.9, walls_kwh_per_k=2.5, air_to_walls_kw_per_k=0.4),
    "cooled": Room(mode="cool", target_c=24, air_c=24, walls_c=24.5),
}


def moment(weather, when):
    return Moment(
        local=weather.local(when), outdoor_c=weather.temperature_c(when), sun=weather.sun(when), seed=weather.seed
    )


class Sky(WeatherEntity):
    """The weather, with a forecast that lacks its surprises."""

    entity_id = "weather.sky"
    _attr_should_poll = False
    _attr_condition = "cloudy"
    _attr_native_temperature_unit = "°C"
    _attr_supported_features = WeatherEntityFeature.FORECAST_HOURLY

    def __init__(self, weather):
        self.weather, self.broken = weather, False

    @property
    def native_temperature(self):
        return self.weather.temperature_c(dt_util.utcnow())

    async def async_forecast_hourly(self):
        if self.broken:
            raise ConnectionError
        forecast, times = replace(self.weather, is_forecast=True), [dt_util.utcnow() + n * 4 * STEP for n in range(49)]
        return [{"datetime": when.isoformat(), "native_temperature": forecast.temperature_c(when)} for when in times]


async def raise_sky(home, weather):
    assert await async_setup_component(home.hass, "weather", {})
    sky = Sky(weather)
    await home.hass.data[DATA_COMPONENT].async_add_entities([sky])
    return sky


class TwoRooms:
    """A room that Antwatt steers, beside its like in which the setpoint is always held."""

    def __init__(self, home, name="heavy", seed=0):
        self.home, self.steered, self.held = home, replace(ROOMS[name]), replace(ROOMS[name])
        self.weather = replace(SUMMER if name == "cooled" else WINTER, seed=seed)
        self.noise = lambda: 0
        self.reset()

    def reset(self):
        self.costs, self.air_c = {"steered": 0, "held": 0}, {"steered": [], "held": []}

    async def begin(self, now, hourly_prices, past_days, **answers):
        """Live in the rooms for some days, and then add the thermostat."""
        self.prices = hourly_prices
        await self.home.hass.config.async_set_time_zone(self.weather.zone)
        self.start = at(now[:10])
        self.home.freezer.move_to(at(now) - timedelta(days=past_days))
        self.sky = await raise_sky(self.home, self.weather)
        self.wall = await hang(self.home, hvac_mode=HVACMode(self.held.mode), target_temperature=self.held.target_c)
        await self.until(now)
        if past_days:
            await async_wait_recording_done(self.home.hass)
        await self.home.begin(now, hourly_prices)
        answers = {"power_kw": self.held.rated_kw, "weather_entity": self.sky.entity_id} | answers
        await self.home.add_entity("thermostat", "Room", self.wall.entity_id, **answers)
        self.reset()
        return self

    async def until(self, end):
        while (now := dt_util.utcnow()) < at(end):
            self.steered.target_c = self.wall.target_temperature
            for minute in range(15):
                await self._step(now + minute * MINUTE, report=minute == 14)
            self.sky.async_write_ha_state()
            await self.home.tick(timedelta())

    async def _step(self, when, report):
        now, was_running = moment(self.weather, when), self.steered.running
        price = self.prices[int((when - self.start).total_seconds() // 3600) % len(self.prices)]
        for name, room in (("steered", self.steered), ("held", self.held)):
            self.costs[name] += price * room.power_kw(now) / 60
            self.air_c[name].append(room.air_c)
            room.step(now, 1 / 60)
        if report or self.steered.running != was_running:
            self.home.freezer.move_to(when + MINUTE)
            working = HVACAction.COOLING if self.steered.mode == "cool" else HVACAction.HEATING
            action = working if self.steered.running else HVACAction.IDLE
            self.wall.show(current_temperature=self.steered.air_c + self.noise(), hvac_action=action)
            await asyncio.sleep(0)  # Older releases tell of a change of state one turn of the loop later.
