"""The form for a solar inverter's export control."""

from collections.abc import Mapping
import re
from typing import Any

from ...drivers import finding
from ...drivers.entities import NUMBER_DOMAINS
from ...forms import fields
from ...forms.device import DeviceFlow
from ...forms.fields import Field
from ...forms.findings import Findings
from .inverter import InverterSettings

EXPORT_LIMIT = re.compile(r"(export|feed_?in).*limit")


class InverterFlow(DeviceFlow):
    """An export limit, or a switch that stops the export."""

    settings_type = InverterSettings

    def fields(self) -> list[Field]:
        """Ask for the control."""
        control = fields.entity("entity_id", [*NUMBER_DOMAINS, "switch", "input_boolean"])
        return [*fields.required(fields.name(), control), fields.flag("on_allows_export")]

    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Take a number that is called an export limit. A limit on the output would leave the home without sun."""
        entities = finding.entities_of(self.hass, picks["device_id"])
        named = [each for each in entities if EXPORT_LIMIT.search(each.translation_key or each.unique_id)]
        await findings.async_take(entity_id=finding.only(named, "number"))

    def least_power_kw(self, answers: Mapping[str, Any]) -> float:
        """Return none: it draws nothing."""
        return 0.0
