"""What the forms for rooms and tanks share. They ask for temperatures in the home's unit, and store them in °C."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from homeassistant.const import ATTR_SUPPORTED_FEATURES, ATTR_UNIT_OF_MEASUREMENT, STATE_UNAVAILABLE, UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.util.unit_conversion import TemperatureConverter, TemperatureDeltaConverter

from ...drivers.brands import brand_of
from ...forms import fields
from ...forms.device import DeviceFlow
from ...forms.fields import Fault, Field
from ...forms.findings import Findings
from ...model.clock import MINUTE, SLOT
from .heat_store import HeatSettings


class HeatFlow(DeviceFlow):
    """The dialog of a device that stores heat. Each field whose key ends in `_c` is converted."""

    differences: ClassVar[tuple[str, ...]] = ()
    """The fields that are a distance between two temperatures."""

    def degrees(self, key: str, least_c: float, most_c: float) -> Field:
        """Ask for a temperature, or a difference of two."""
        return fields.number(key, self._unit, self.shown(key, least_c), self.shown(key, most_c))

    def shown(self, key: str, value_c: float) -> float:
        """Return a value in the home's unit."""
        return round(self._converter(key)(value_c, UnitOfTemperature.CELSIUS, self._unit), 2)

    def stored(self, answers: Mapping[str, Any]) -> dict[str, Any]:
        """Return the answers in °C."""
        keys = [key for key in answers if key.endswith("_c")]
        in_c = {
            key: round(self._converter(key)(answers[key], self._unit, UnitOfTemperature.CELSIUS), 6) for key in keys
        }
        return {**answers, **in_c}

    def offer_write_interval(self, findings: Findings) -> None:
        """Keep to the budget of a brand that takes fewer changes than most."""
        brand = brand_of(self.hass, findings.found.get("entity_id"))
        if brand and brand.write_every > HeatSettings.write_interval:
            hours, minutes = divmod(brand.write_every // MINUTE, 60)
            findings.offer(write_interval={"hours": hours, "minutes": minutes})

    def shown_values(self, values: dict[str, Any]) -> dict[str, Any]:
        """Convert from °C."""
        return values | {
            key: self.shown(key, value) for key, value in values.items() if key.endswith("_c") and value is not None
        }

    def before_saving(self, answers: dict[str, Any]) -> None:
        """Convert to °C."""
        answers.update(self.stored(answers))

    def _defaults(self) -> dict[str, Any]:
        return self.shown_values(super()._defaults())

    @property
    def _unit(self) -> str:
        return self.hass.config.units.temperature_unit

    def _converter(self, key: str) -> Callable[[float, str, str], float]:
        return (TemperatureDeltaConverter if key in self.differences else TemperatureConverter).convert


def temperature_sensor() -> Field:
    """Ask for a sensor whose unit is one of temperature."""

    def check(hass: HomeAssistant, entity_id: str) -> Fault | None:
        state = hass.states.get(entity_id)
        unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None
        known = unit is not None and unit in TemperatureConverter.VALID_UNITS
        return fields.check_entity(hass, entity_id) or (None if known else Fault("not_temperature"))

    return replace(fields.entity("temperature_sensor", ["sensor"], "temperature"), check=check)


def heat_fields() -> list[Field]:
    """Ask how often the device may be told something, and how it gives way."""
    return [
        fields.duration("write_interval", SLOT),
        fields.number("priority", None, 1, 10),
        fields.phase(),
        fields.duration("manual_time"),
    ]


def setpoint_faults(hass: HomeAssistant, entity_id: str, features: int) -> dict[str, Fault]:
    """Refuse an entity that says that it has no setpoint."""
    state = hass.states.get(entity_id)
    if state is None or state.state == STATE_UNAVAILABLE:
        return {}
    has_one = state.attributes.get(ATTR_SUPPORTED_FEATURES, features) & features
    return {} if has_one else {"entity_id": Fault("no_setpoint")}
