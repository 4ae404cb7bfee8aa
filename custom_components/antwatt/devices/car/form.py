"""The form for a car and its charger."""

from collections.abc import Mapping
from typing import Any

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, PERCENTAGE

from ...drivers import finding, sensors, states
from ...drivers.brands import cable_words
from ...drivers.entities import NUMBER_DOMAINS, SELECT_DOMAINS, SWITCH_DOMAINS, is_select, only_reports
from ...drivers.phase_choice import PhaseChoice
from ...drivers.remote import RemoteMemory
from ...drivers.trial import Experiment
from ...forms import fields
from ...forms.device import DeviceFlow
from ...forms.fields import Fault, Field
from ...forms.findings import Findings
from ...storage import records
from ..parts.pausable_form import manner_fields, protection_fields
from .charger import build_charger, experiment_for, sets_current
from .pick_form import async_find_car, take_commands
from .settings import USUAL_DEPARTURE, CarSettings

MAX_KWH = 1000
# A charger's stated power is a round figure, and the mains are not always 230 V.
POWER_TOLERANCE = 1.2
MOST_A = 32
OWN_ACTIONS = ("start_actions", "stop_actions")
SUPPLIER_NEEDS = ("name", "power_kw", "power_sensor")


class CarFlow(DeviceFlow):
    """A wallbox, or a plug with a charging cable."""

    settings_type = CarSettings
    controls = ("entity_id", "current_entity", "phase_entity")
    pickers = ("device_id", "vehicle_id")
    seed_defaults = {"deadline": USUAL_DEPARTURE.isoformat()}  # noqa: RUF012

    def fields(self) -> list[Field]:
        """Ask for the charger, the departure, and what tells the need."""
        profile = finding.profile_of(self.findings.fixed.get("brand"), "car")
        if profile is None:
            return [*self._all_fields(), *fields.folded("own", *map(fields.actions, OWN_ACTIONS))]
        if profile.recipe is None:
            return [each for each in self._all_fields() if each.key in SUPPLIER_NEEDS]
        return [each for each in self._all_fields() if each.key != "current_entity" or not profile.recipe.adjustable]

    def _all_fields(self) -> list[Field]:
        domains = [*SWITCH_DOMAINS, *SELECT_DOMAINS, "sensor", "binary_sensor"]
        return [
            *fields.required(fields.name(), fields.entity("entity_id", domains), fields.power()),
            fields.clock("deadline"),
            fields.entity("level_sensor", ["sensor", *NUMBER_DOMAINS]),
            fields.number("capacity_kwh", "kWh", 0.1, MAX_KWH),
            fields.number("target_level", PERCENTAGE, 1, 100),
            fields.number("energy_kwh", "kWh", 0.1, MAX_KWH),
            fields.entity("plugged_entity", ["binary_sensor", "input_boolean", "sensor"]),
            fields.power_sensor(),
            fields.flag("test_it"),
            *fields.folded(
                "battery",
                fields.number("min_level", PERCENTAGE, 0, 100),
                fields.number("sun_level", PERCENTAGE, 1, 100),
                fields.entity("target_entity", ["sensor", *NUMBER_DOMAINS]),
                fields.number("efficiency", PERCENTAGE, 50, 100),
            ),
            *fields.folded(
                "current",
                fields.entity("current_entity", NUMBER_DOMAINS),
                fields.number("phases", None, 1, 3),
                fields.entity("phase_entity", ["switch", "input_boolean", *SELECT_DOMAINS]),
                fields.number("voltage", "V", 100, 400),
                fields.number("min_current", "A", 1, 80),
            ),
            *fields.folded("more", fields.weekdays(), *protection_fields(), *manner_fields(self.hass.config.currency)),
        ]

    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Take the charger and the car."""
        await async_find_car(findings, picks.get("device_id"), picks.get("vehicle_id"))

    def completed(self, answers: dict[str, Any]) -> dict[str, Any]:
        """Recognise a brand that has no device to pick by the entity that was chosen."""
        match = finding.recognise_deviceless(self.hass, answers["entity_id"], "car")
        if match is None or not match.can_command or "start_actions" in answers:
            return answers
        take_commands(findings := Findings(self.hass), match)
        findings.offer(plugged_entity=match.ids.get("cable"), power_sensor=match.ids.get("power"))
        return findings.found | answers | findings.fixed

    def word_fields(self, answers: Mapping[str, Any]) -> list[Field]:
        """Ask which options start and stop it, and in which states a car is plugged in."""
        asked, cable = [], answers.get("plugged_entity", "")
        if is_select(answers["entity_id"]) and not answers.keys() & {"brand", "start_actions"}:
            asked += [fields.option(key, self.hass, answers["entity_id"]) for key in ("on_option", "off_option")]
        if sensors.is_sensor(cable) and cable_words(self.hass, cable) is None:
            asked.append(fields.sensor_states("plugged_states", self.hass, cable))
        return fields.required(*asked)

    def word_faults(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Refuse one option for both."""
        is_same = "on_option" in answers and answers["on_option"] == answers["off_option"]
        return {"off_option": Fault("same_option")} if is_same else {}

    def experiment(self, answers: Mapping[str, Any]) -> Experiment | None:
        """Try the charger as it would be saved."""
        settings = records.load_answers(CarSettings, answers)
        return experiment_for(self.hass, settings, build_charger(self.hass, settings, RemoteMemory))

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that the level can be turned into kWh, and the current into kW."""
        settings, faults = records.load_answers(CarSettings, answers), {}
        for key in ("level_sensor", "target_entity"):
            state = states.state_of(self.hass, answers.get(key))
            if state and state.attributes.get(ATTR_UNIT_OF_MEASUREMENT, PERCENTAGE) != PERCENTAGE:
                faults[key] = Fault("not_percent")
        if (cable := states.state_of(self.hass, settings.plugged_entity)) and cable.attributes.get(
            ATTR_UNIT_OF_MEASUREMENT
        ):
            faults["plugged_entity"] = Fault("not_cable")
        if settings.level_sensor and not settings.capacity_kwh:
            faults["capacity_kwh"] = Fault("needs_capacity")
        if settings.min_level and not settings.level_sensor:
            faults["min_level"] = Fault("needs_level")
        elif settings.min_level > settings.target_level:
            faults["min_level"] = Fault("over_target")
        if settings.sun_level and not settings.level_sensor:
            faults["sun_level"] = Fault("needs_level")
        if settings.phase_entity and PhaseChoice(self.hass, settings.phase_entity).words() is None:
            faults["phase_entity"] = Fault("not_phase_choice")
        return faults | self._command_faults(settings) | self._current_faults(settings)

    def least_power_kw(self, answers: Mapping[str, Any]) -> float:
        """Allow for a charger that can be turned down."""
        settings = records.load_answers(CarSettings, answers)
        if settings.is_supplied:
            return 0.0
        is_adjustable = settings.current_entity or sets_current(settings)
        return settings.min_current * settings.kw_per_a if is_adjustable else settings.power_kw

    def _command_faults(self, settings: CarSettings) -> dict[str, Fault]:
        if bool(settings.start_actions) != bool(settings.stop_actions):
            return {"stop_actions" if settings.start_actions else "start_actions": Fault("both_actions")}
        if only_reports(settings.entity_id) and not (settings.brand or settings.start_actions):
            return {"entity_id": Fault("needs_actions")}
        if sets_current(settings) and settings.power_kw > POWER_TOLERANCE * MOST_A * settings.kw_per_a:
            return {"phases": Fault("too_few_phases", {"amps": str(MOST_A), "kw": f"{MOST_A * settings.kw_per_a:.1f}"})}
        return {}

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
