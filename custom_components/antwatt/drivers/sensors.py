"""Sensors: an entity, and how its state is read."""

from collections.abc import Callable
from dataclasses import dataclass

from homeassistant.core import HomeAssistant, State

from ..model.signals import Reading
from . import states
from .brands import cable_words
from .capabilities import Sensor


@dataclass(frozen=True)
class EntitySensor[T]:
    """Reads an entity that may not have been chosen."""

    hass: HomeAssistant
    entity_id: str | None
    parse: Callable[[State], T | None]

    def read(self) -> Reading[T] | None:
        """Return the present value, or None while there is none."""
        state = states.state_of(self.hass, self.entity_id)
        if state is None or (value := self.parse(state)) is None:
            return None
        return Reading(value, state.last_reported, by_user=state.context.user_id is not None)


def value_of[T](sensor: Sensor[T]) -> T | None:
    """Return a sensor's value, whatever its age."""
    return reading.value if (reading := sensor.read()) else None


def flag(hass: HomeAssistant, entity_id: str | None) -> Sensor[bool]:
    """Read on or off."""
    return EntitySensor(hass, entity_id, states.is_on)


def cable(hass: HomeAssistant, entity_id: str | None) -> Sensor[bool]:
    """Read whether a car is plugged in, in the words of the charger's brand if it has its own."""
    words = cable_words(hass, entity_id)
    return EntitySensor(hass, entity_id, words.read if words else states.is_on)


def percent(hass: HomeAssistant, entity_id: str | None) -> Sensor[float]:
    """Read a level from 0 to 100."""
    return EntitySensor(hass, entity_id, states.percent)


def signed_power(hass: HomeAssistant, entity_id: str | None) -> Sensor[float]:
    """Read a power in kW that may flow either way."""
    return EntitySensor(hass, entity_id, states.power_kw)


def load_power(hass: HomeAssistant, entity_id: str | None) -> Sensor[float]:
    """Read the power in kW of something that only draws."""

    def parse(state: State) -> float | None:
        power_kw = states.power_kw(state)
        return None if power_kw is None or power_kw < -0.05 else max(power_kw, 0.0)

    return EntitySensor(hass, entity_id, parse)


def thermometer(hass: HomeAssistant, entity_id: str | None) -> Sensor[float]:
    """Read a temperature in °C."""
    return EntitySensor(hass, entity_id, lambda state: states.sensed_c(hass, state))


def is_sensor(entity_id: str) -> bool:
    """Tell a sensor from an entity that is on or off."""
    return entity_id.startswith("sensor.")
