"""The form for an appliance that runs programmes."""

from collections.abc import Mapping
from typing import Any

from homeassistant.helpers import selector
from homeassistant.util import dt as dt_util

from ...const import MAX_PRICE
from ...control import asking
from ...drivers import finding, sensors
from ...drivers.entities import SELECT_DOMAINS, START_ACTIONS, SWITCH_DOMAINS, is_select, only_reports
from ...forms import fields
from ...forms.device import DeviceFlow, window_faults
from ...forms.fields import Fault, Field
from ...forms.findings import Findings
from ...model.clock import MINUTE
from ...storage import records
from .settings import Ask, ShiftableSettings


class ShiftableFlow(DeviceFlow):
    """Washing machines, dryers, dishwashers."""

    settings_type = ShiftableSettings

    def fields(self) -> list[Field]:
        """Ask for the plug or button, the programme, and how runs are asked for."""
        has_deadline = (device := self.device) is not None and device.choices.deadline is not None
        own = [fields.entity("status_entity", ["sensor", "binary_sensor"]), fields.actions("start_actions")]
        return [
            *fields.required(
                fields.name(),
                fields.entity(
                    "entity_id", [*SWITCH_DOMAINS, *START_ACTIONS, *SELECT_DOMAINS, "sensor", "binary_sensor"]
                ),
                fields.power(),
                fields.duration("run_time", MINUTE),
            ),
            fields.power_sensor(),
            fields.choice("ask", Ask),
            fields.clock("earliest"),
            fields.clock("deadline"),
            *([fields.flag("clear_deadline")] if has_deadline else []),
            *fields.folded(
                "timing",
                fields.weekdays(),
                fields.duration("longest_wait", MINUTE),
                fields.number("wait_price", f"{self.hass.config.currency}/h", 0, MAX_PRICE),
                fields.clock("quiet_from"),
                fields.clock("quiet_until"),
                *self._order_fields(),
            ),
            *fields.folded(
                "appliance",
                fields.entity("ready_entity", ["binary_sensor", "switch", "input_boolean"]),
                fields.flag("start_only"),
                fields.flag("resumes"),
                fields.flag("switch_off_after"),
                fields.phase(),
                fields.number("standby_w", "W", 0, 500),
                fields.duration("longest_lull", 5 * MINUTE),
            ),
            *fields.folded("own", *([] if "brand" in self.findings.fixed else own)),
        ]

    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Take a smart appliance, or a plug. A smart appliance's power switch neither starts nor holds it."""
        if (match := finding.recognise(self.hass, picks["device_id"], "appliance")) is None:
            is_smart = any(
                finding.profile_of(each.platform, "appliance") and each.domain in ("select", "button")
                for each in finding.entities_of(self.hass, picks["device_id"])
            )
            await findings.async_take_load(picks["device_id"], *([] if is_smart else ["switch"]), mean=True)
        elif match.can_command and (recipe := match.profile.recipe):
            await findings.async_enable(match.entities.values())
            findings.command_by(match)
            findings.fixed["entity_id"] = match.ids[recipe.main]
            findings.offer(ready_entity=match.ids.get("ready"))
        findings.guess(power_kw=1, run_time={"hours": 2, "minutes": 0})

    def word_fields(self, answers: Mapping[str, Any]) -> list[Field]:
        """Ask which option starts it, and in which states it runs."""
        asked = []
        if is_select(answers["entity_id"]) and not answers.keys() & {"brand", "start_actions"}:
            asked.append(fields.option("start_option", self.hass, answers["entity_id"]))
        if sensors.is_sensor(answers.get("status_entity", "")):
            asked.append(fields.sensor_states("running_states", self.hass, answers["status_entity"]))
        return fields.required(*asked)

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that the chosen way of asking has what it needs."""
        settings = records.load_answers(ShiftableSettings, answers)
        faults = window_faults(answers)
        if only_reports(settings.entity_id) and not (settings.brand or settings.start_actions):
            faults["entity_id"] = Fault("needs_actions")
        if settings.ask is Ask.CATCH and (
            settings.is_smart or is_select(settings.entity_id) or not settings.power_sensor
        ):
            faults["ask"] = Fault("catch_needs_meter")
        if settings.ask is Ask.WHEN_READY and not settings.ready_entity:
            faults["ask"] = Fault("ready_needed")
        if (settings.quiet_from is None) != (settings.quiet_until is None) or (
            settings.quiet_from and settings.quiet_from == settings.quiet_until
        ):
            faults["quiet_until" if settings.quiet_from else "quiet_from"] = Fault("bad_quiet_hours")
        if self._follows_itself(settings.after):
            faults["after"] = Fault("order_loops")
        return faults

    def before_saving(self, answers: dict[str, Any]) -> None:
        """Empty the deadline, which its own entity cannot do."""
        if answers.pop("clear_deadline", False) and (device := self.device):
            asking.set_deadline(device, None, dt_util.utcnow())

    def _order_fields(self) -> list[Field]:
        others = [
            selector.SelectOptionDict(value=each.subentry_id, label=each.title)
            for each in self.siblings
            if each.subentry_type == self._subentry_type
        ]
        mode = selector.SelectSelectorMode.DROPDOWN
        return [Field("after", selector.SelectSelector({"options": others, "mode": mode}))] if others else []

    def shown_values(self, values: dict[str, Any]) -> dict[str, Any]:
        """Forget an appliance to follow that has been removed."""
        known = values.get("after") in self._get_entry().subentries
        return {key: value for key, value in values.items() if known or key != "after"}

    def _follows_itself(self, after: str | None) -> bool:
        leaders = {each.subentry_id: each.data.get("after") for each in self.siblings}
        while after in leaders:
            after = leaders.pop(after)
        return self.current is not None and after == self.current.subentry_id
