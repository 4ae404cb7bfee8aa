"""The form for a load that is only forecast."""

from collections.abc import Mapping
from typing import Any

from ...control.settings import Settings
from ...drivers.entities import SWITCH_DOMAINS
from ...forms import fields
from ...forms.device import DeviceFlow
from ...forms.fields import Fault, Field
from ...forms.findings import Findings


class FixedFlow(DeviceFlow):
    """Lights, the kettle, the oven."""

    settings_type = Settings
    controls = ()

    def fields(self) -> list[Field]:
        """Ask for a power sensor, or for an on/off entity and its power."""
        domains = ["sensor", "binary_sensor", "media_player", *SWITCH_DOMAINS]
        return [*fields.required(fields.name(), fields.entity("entity_id", domains)), fields.power(), fields.phase()]

    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Take the power sensor, or else whatever is on or off."""
        await findings.async_take_load(picks["device_id"], "media_player", *SWITCH_DOMAINS)
        if "power_sensor" in findings.found:
            findings.found = {"entity_id": findings.found["power_sensor"]}
        else:
            findings.guess(power_kw=0.1)

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that the draw can be known."""
        if answers["entity_id"].startswith("sensor."):
            fault = fields.check_power_sensor(self.hass, answers["entity_id"])
            return {"entity_id": fault} if fault else {}
        return {} if "power_kw" in answers else {"power_kw": Fault("power_needed")}

    def least_power_kw(self, answers: Mapping[str, Any]) -> float:
        """Return none: it runs whatever the limit."""
        return 0.0
