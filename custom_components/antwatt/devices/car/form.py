"""The form for a car and its charger."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, PERCENTAGE
from homeassistant.core import HomeAssistant

from ...drivers import sensors, states
from ...drivers.brands import cable_words
from ...drivers.entities import NUMBER_DOMAINS, SWITCH_DOMAINS
from ...forms import fields
from ...forms.device import DeviceFlow
from ...forms.fields import Fault, Field
from ...storage import records
from ..parts.pausable_form import manner_fields, protection_fields
from .settings import USUAL_DEPARTURE, CarSettings

MAX_KWH = 1000
# A charger's stated power is a round figure, and the mains are not always 230 V.
POWER_TOLERANCE = 1.2


def _check_cable(hass: HomeAssistant, entity_id: str) -> Fault | None:
    """Refuse a sensor whose words Antwatt does not know."""
    unknown = sensors.is_sensor(entity_id) and cable_words(hass, entity_id) is None
    return fields.check_entity(hass, entity_id) or (Fault("not_cable") if unknown else None)


class CarFlow(DeviceFlow):
    """A wallbox, or a plug with a charging cable."""

    settings_type = CarSettings
    controls = ("entity_id", "current_entity")
    seed_defaults = {"deadline": USUAL_DEPARTURE.isoformat()}  # noqa: RUF012

    def fields(self) -> list[Field]:
        """Ask for the charger, the departure, and what tells the need."""
        return [
            *fields.required(fields.name(), fields.entity("entity_id", SWITCH_DOMAINS), fields.power()),
            fields.clock("deadline"),
            fields.entity("level_sensor", ["sensor", *NUMBER_DOMAINS]),
            fields.number("capacity_kwh", "kWh", 0.1, MAX_KWH),
            fields.number("target_level", PERCENTAGE, 1, 100),
            fields.number("energy_kwh", "kWh", 0.1, MAX_KWH),
            replace(fields.entity("plugged_entity", ["binary_sensor", "input_boolean", "sensor"]), check=_check_cable),
            fields.power_sensor(),
            *fields.folded(
                "battery",
                fields.number("min_level", PERCENTAGE, 0, 100),
                fields.entity("target_entity", ["sensor", *NUMBER_DOMAINS]),
                fields.number("efficiency", PERCENTAGE, 50, 100),
            ),
            *fields.folded(
                "current",
                fields.entity("current_entity", NUMBER_DOMAINS),
                fields.number("phases", None, 1, 3),
                fields.number("voltage", "V", 100, 400),
                fields.number("min_current", "A", 1, 80),
            ),
            *fields.folded("more", fields.weekdays(), *protection_fields(), *manner_fields(self.hass.config.currency)),
        ]

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that the level can be turned into kWh, and the current into kW."""
        settings, faults = records.load_answers(CarSettings, answers), {}
        for key in ("level_sensor", "target_entity"):
            state = states.state_of(self.hass, answers.get(key))
            if state and state.attributes.get(ATTR_UNIT_OF_MEASUREMENT, PERCENTAGE) != PERCENTAGE:
                faults[key] = Fault("not_percent")
        if settings.level_sensor and not settings.capacity_kwh:
            faults["capacity_kwh"] = Fault("needs_capacity")
        if settings.min_level and not settings.level_sensor:
            faults["min_level"] = Fault("needs_level")
        elif settings.min_level > settings.target_level:
            faults["min_level"] = Fault("over_target")
        return faults | self._current_faults(settings)

    def least_power_kw(self, answers: Mapping[str, Any]) -> float:
        """Allow for a charger that can be turned down."""
        settings = records.load_answers(CarSettings, answers)
        return settings.min_current * settings.kw_per_a if settings.current_entity else settings.power_kw

    def _current_faults(self, settings: CarSettings) -> dict[str, Fault]:
        if not (state := states.state_of(self.hass, settings.current_entity)):
            return {}
        if state.attributes.get(ATTR_UNIT_OF_MEASUREMENT, "A") != "A":
            return {"current_entity": Fault("not_current")}
        most_a = states.as_number(state.attributes.get("max"))
        if most_a and settings.power_kw > POWER_TOLERANCE * most_a * settings.kw_per_a:
            figures = {"amps": f"{most_a:g}", "kw": f"{most_a * settings.kw_per_a:.1f}"}
            return {"phases": Fault("too_few_phases", figures)}
        if settings.min_current * settings.kw_per_a > POWER_TOLERANCE * settings.power_kw:
            return {"min_current": Fault("over_full_power")}
        return {}
