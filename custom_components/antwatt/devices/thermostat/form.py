"""The form for heating and cooling."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.climate import ClimateEntityFeature
from homeassistant.helpers import entity_registry as er

from ...drivers.brands import BRANDS
from ...drivers.setpoints import SetpointEntity
from ...forms import fields
from ...forms.fields import Fault, Field
from ...forms.findings import Findings
from ..parts.heat_form import HeatFlow, heat_fields, setpoint_faults, temperature_sensor
from .settings import ThermostatSettings

SETPOINTS = ClimateEntityFeature.TARGET_TEMPERATURE | ClimateEntityFeature.TARGET_TEMPERATURE_RANGE


class ThermostatFlow(HeatFlow):
    """Heat pumps, air conditioners, electric heating."""

    settings_type = ThermostatSettings
    differences = ("band_c", "setback_c")

    def fields(self) -> list[Field]:
        """Ask for the thermostat, the band and the weather."""
        return [
            *fields.required(fields.name(), fields.entity("entity_id", ["climate"]), fields.power()),
            self.degrees("band_c", 0.1, 5),
            fields.entity("weather_entity", ["weather"]),
            *fields.folded("comfort", fields.entity("comfort_schedule", ["schedule"]), self.degrees("setback_c", 0, 8)),
            *fields.folded("more", fields.power_sensor(), temperature_sensor(), *heat_fields()),
        ]

    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Take the thermostat, and the weather if the home has only one."""
        await findings.async_take_load(picks["device_id"], "climate")
        self.offer_write_interval(findings)
        thermostat = er.async_get(self.hass).async_get(findings.found.get("entity_id", ""))
        if thermostat and (brand := BRANDS.get(thermostat.platform)) and brand.room:
            findings.fixed |= {"brand": thermostat.platform, "entity_id": findings.found.pop("entity_id")}
            findings.note("programme", brand=brand.name)
        if len(weather := self.hass.states.async_entity_ids("weather")) == 1:
            findings.offer(weather_entity=weather[0])
        findings.guess(power_kw=1)

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that there is a setpoint, and that the band has room for one step of it."""
        if faults := setpoint_faults(self.hass, answers["entity_id"], SETPOINTS):
            return faults
        step = SetpointEntity(self.hass, answers["entity_id"]).step
        if answers["band_c"] < step - 1e-6:
            return {"band_c": Fault("band_under_step", {"step": f"{step:g}"})}
        return {}
