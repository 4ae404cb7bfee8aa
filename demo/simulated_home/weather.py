"""The weather, with an hourly forecast."""

from datetime import datetime, timedelta

from homeassistant.components.weather import Forecast, WeatherEntity, WeatherEntityFeature
from homeassistant.const import UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from demo.physics.home import Home
from demo.physics.weather import Weather

from .entity import PartEntity
from .simulation import SimulationEntry


async def async_setup_entry(hass: HomeAssistant, entry: SimulationEntry, add: AddConfigEntryEntitiesCallback) -> None:
    """Add the entities."""
    simulation = entry.runtime_data
    add([Outdoors(simulation, "outdoors", simulation.home)])


def _condition(weather: Weather, when: datetime) -> str:
    if (cloud := weather.cloud(when)) > 0.3:
        return "cloudy" if cloud > 0.7 else "partlycloudy"
    return "sunny" if weather.sun(when) else "clear-night"


class Outdoors(PartEntity[Home], WeatherEntity):
    """The weather at the home."""

    _attr_native_temperature_unit = UnitOfTemperature.CELSIUS
    _attr_supported_features = WeatherEntityFeature.FORECAST_HOURLY

    @property
    def condition(self) -> str:
        """Return the look of the sky."""
        return _condition(self.part.weather, self.part.time)

    @property
    def native_temperature(self) -> float:
        """Return the outdoor temperature."""
        return self.part.now.outdoor_c

    async def async_forecast_hourly(self) -> list[Forecast]:
        """Return the next two days."""
        forecast, first = self.part.forecast, self.part.time.replace(minute=0, second=0, microsecond=0)
        return [
            Forecast(
                datetime=when.isoformat(),
                condition=_condition(forecast, when),
                cloud_coverage=round(100 * forecast.cloud(when)),
                native_temperature=forecast.temperature_c(when),
            )
            for when in (first + timedelta(hours=hour) for hour in range(49))
        ]
