"""The form for a load with a daily run time."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any

from ...drivers.entities import NUMBER_DOMAINS, SWITCH_DOMAINS
from ...forms import fields
from ...forms.device import DeviceFlow, window_faults
from ...forms.fields import Fault, Field
from ...forms.findings import Findings
from ...model.clock import MINUTE, SLOT
from ...storage import records
from ..parts.pausable_form import manner_fields, protection_fields
from .load import ElasticSettings


class ElasticFlow(DeviceFlow):
    """Pool pumps, freezers, storage heaters."""

    settings_type = ElasticSettings
    controls = ("entity_id", "level_entity")
    seed_defaults = {"deadline": "00:00:00"}  # noqa: RUF012

    def fields(self) -> list[Field]:
        """Ask for the switch, the run time and the window."""
        return [
            *fields.required(
                fields.name(),
                fields.entity("entity_id", SWITCH_DOMAINS),
                fields.power(),
                fields.duration("run_time", MINUTE),
            ),
            fields.clock("earliest"),
            fields.clock("deadline"),
            fields.power_sensor(),
            *fields.folded("rules", fields.weekdays(), *protection_fields(), fields.duration("longest_rest", SLOT)),
            *fields.folded("levels", fields.entity("level_entity", NUMBER_DOMAINS), fields.power("min_power_kw", 0)),
            *fields.folded("more", fields.flag("count_standby"), *manner_fields(self.hass.config.currency)),
        ]

    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Take a plug."""
        await findings.async_take_load(picks["device_id"], *SWITCH_DOMAINS)
        findings.guess(power_kw=1, run_time={"hours": 4, "minutes": 0})

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that the run time and the rules can be kept together."""
        settings = records.load_answers(ElasticSettings, answers)
        faults = window_faults(answers)
        if "run_time" in answers and settings.min_on > records.load(timedelta, answers["run_time"]):
            faults["min_on"] = Fault("longer_than_run_time")
        if settings.longest_rest and settings.longest_rest // SLOT * SLOT < settings.min_off:
            faults["longest_rest"] = Fault("rest_under_minimum")
        if settings.min_power_kw > settings.power_kw:
            faults["min_power_kw"] = Fault("over_full_power")
        return faults

    def least_power_kw(self, answers: Mapping[str, Any]) -> float:
        """Allow for a load that can be turned down."""
        return float(answers["min_power_kw" if "level_entity" in answers else "power_kw"])
