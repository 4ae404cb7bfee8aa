"""The form for a hot-water tank."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.water_heater import WaterHeaterEntityFeature

from ...drivers import finding, states
from ...drivers.entities import START_ACTIONS, SWITCH_DOMAINS, only_starts
from ...drivers.setpoints import is_water_heater
from ...forms import fields
from ...forms.fields import Fault, Field
from ...forms.findings import Findings
from ...storage import records
from ..parts.heat_form import HeatFlow, heat_fields, setpoint_faults, temperature_sensor
from ..parts.rules import Released
from .legionella import MARGIN_C
from .settings import HotWaterSettings


class HotWaterFlow(HeatFlow):
    """Water heaters, and tanks on a plug."""

    settings_type = HotWaterSettings
    seed_defaults = {"deadline": "07:00:00"}  # noqa: RUF012
    differences = ("extra_c",)

    def fields(self) -> list[Field]:
        """Ask for the heater, its sensor, and when the water must be hot."""
        return [
            *fields.required(
                fields.name(),
                fields.entity("entity_id", ["water_heater", *SWITCH_DOMAINS, *START_ACTIONS]),
                fields.power(),
            ),
            temperature_sensor(),
            fields.clock("deadline"),
            fields.clock("also_ready"),
            fields.number("litres", "L", 5, 5000),
            *fields.folded(
                "temperatures",
                self.degrees("min_c", 30, 70),
                self.degrees("hot_c", 40, 80),
                self.degrees("extra_c", 0, 20),
                self.degrees("sun_c", 40, 80),
                fields.flag("legionella"),
                self.degrees("legionella_c", 55, 75),
            ),
            *fields.folded("more", fields.power_sensor(), *heat_fields(), fields.choice("when_released", Released)),
        ]

    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Take the heater or its relay. A relay's own temperature is a diagnostic, and not the water's."""
        await findings.async_take_load(picks["device_id"], "water_heater", *SWITCH_DOMAINS)
        self.offer_write_interval(findings)
        probe = finding.only(finding.entities_of(self.hass, picks["device_id"]), "sensor", "temperature")
        if probe and not (
            probe.entity_category or probe.disabled or is_water_heater(findings.found.get("entity_id", ""))
        ):
            findings.guess(temperature_sensor=probe.entity_id)
        findings.guess(power_kw=2)

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that the temperatures are in order, and that the weekly run can be done and seen."""
        settings = records.load_answers(HotWaterSettings, self.stored(answers))
        if not is_water_heater(settings.entity_id):
            faults = {} if settings.min_c < settings.hot_c else {"min_c": Fault("not_under_hot")}
        else:
            faults = setpoint_faults(self.hass, settings.entity_id, WaterHeaterEntityFeature.TARGET_TEMPERATURE)
        if only_starts(settings.entity_id):
            unfit = [key for key in ("legionella", "sun_c", "extra_c") if answers.get(key)]
            return faults | {key: Fault("only_charges") for key in unfit}
        if settings.sun_c and not (is_water_heater(settings.entity_id) or settings.temperature_sensor):
            faults["sun_c"] = Fault("needs_thermometer")
        elif settings.sun_c and settings.sun_c <= settings.min_c:
            faults["sun_c"] = Fault("not_over_min")
        return faults | (self._legionella_faults(settings) if settings.legionella else {})

    def _legionella_faults(self, settings: HotWaterSettings) -> dict[str, Fault]:
        state = self.hass.states.get(settings.entity_id)
        if not settings.temperature_sensor and states.sensed_c(self.hass, state) is None:
            return {"legionella": Fault("legionella_needs_sensor")}
        most_c = (
            states.celsius(state.attributes.get("max_temp"), self.hass.config.units.temperature_unit) if state else None
        )
        if most_c is not None and settings.legionella_c + MARGIN_C > most_c:
            most = self.shown("legionella_c", most_c - MARGIN_C)
            return {"legionella_c": Fault("over_heater_limit", {"most": f"{most:g}"})}
        return {}
