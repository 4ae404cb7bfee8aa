"""What every device's dialog does: ask, check, and add or change the subentry."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import MISSING
from dataclasses import fields as dataclass_fields
from datetime import time, timedelta
from math import inf
from typing import Any, ClassVar

from homeassistant.config_entries import (
    HANDLERS,
    SOURCE_RECONFIGURE,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_NAME

from ..const import CONF_GRID_LIMIT_KW, DOMAIN, MAX_DEVICES
from ..control.device import SEEDED, Settings
from ..model.clock import HOUR, window_length
from ..storage import records
from .fields import Fault, Field
from .form import Form


class DeviceFlow(ConfigSubentryFlow, ABC):
    """The dialog of one kind of device. Adding and changing share one form."""

    settings_type: ClassVar[type[Settings]]
    """Its fields are the form's, and have their defaults."""
    controls: ClassVar[tuple[str, ...]] = ("entity_id",)
    """The settings that name an entity which the device sets."""
    seed_defaults: ClassVar[Mapping[str, Any]] = {}
    """Defaults for the fields that seed an entity."""

    @abstractmethod
    def fields(self) -> list[Field]:
        """List the form's fields."""

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Find answers that are wrong together."""
        return {}

    def shown_values(self, values: dict[str, Any]) -> dict[str, Any]:
        """Return the stored answers that still apply."""
        return values

    def before_saving(self, answers: dict[str, Any]) -> None:
        """Act on, and take out, answers that are not settings."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Show the form until its answers are right."""
        current = self.current
        if not current and len(self._get_entry().subentries) >= MAX_DEVICES:
            return self.async_abort(reason="too_many_devices", description_placeholders={"most": str(MAX_DEVICES)})
        fields = [each for each in self.fields() if not (current and each.key in SEEDED)]
        form = Form(self.hass, fields, f"config_subentries.{self._subentry_type}")
        values = self.shown_values({**current.data, CONF_NAME: current.title}) if current else {}
        faults: dict[str, Fault] = {}
        if user_input is not None:
            values = form.answers(user_input)
            faults = form.faults(values) or self._conflicts(values) | self.cross_check(values)
            if not faults:
                return self._save(values)
        return self.async_show_form(**await form.async_arguments(values, self._defaults(), faults))

    async def async_step_reconfigure(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Change a device."""
        return await self.async_step_user()

    @property
    def current(self) -> ConfigSubentry | None:
        """The device that is being changed."""
        return self._get_reconfigure_subentry() if self.source == SOURCE_RECONFIGURE else None

    @property
    def siblings(self) -> list[ConfigSubentry]:
        """The home's other devices."""
        return [each for each in self._get_entry().subentries.values() if each is not self.current]

    def _defaults(self) -> dict[str, Any]:
        settings = dataclass_fields(self.settings_type)
        defaults = {each.name: _shown(each.default) for each in settings if each.default is not MISSING}
        del defaults["power_kw"]
        return defaults | dict(self.seed_defaults)

    def _conflicts(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Find an entity that another device has, or a power that the grid limit can never allow."""
        faults: dict[str, Fault] = {}
        controls, flows = self.controls, HANDLERS[DOMAIN].async_get_supported_subentry_types(self._get_entry())
        for entry in self.hass.config_entries.async_entries(DOMAIN):
            for other in entry.subentries.values():
                flow = flows.get(other.subentry_type, DeviceFlow)
                theirs = flow.controls if issubclass(flow, DeviceFlow) else ()
                # Two homes may watch the same fixed load. Within one home it would count twice.
                if other is self.current or not (entry is self._get_entry() or (controls and theirs)):
                    continue
                taken = {other.data.get(key) for key in ("entity_id", *theirs)}
                for key in {"entity_id", *controls} & answers.keys():
                    if answers[key] in taken:
                        faults[key] = Fault("entity_in_use", {"device": other.title, "home": entry.title})
        limit_kw = self._get_entry().data.get(CONF_GRID_LIMIT_KW, inf)
        if self.least_power_kw(answers) > limit_kw:
            faults["power_kw"] = Fault("over_grid_limit", {"limit": f"{limit_kw:g}"})
        return faults

    def least_power_kw(self, answers: Mapping[str, Any]) -> float:
        """Return the power that the grid limit must allow for the device ever to run."""
        return float(answers["power_kw"])

    def _save(self, answers: dict[str, Any]) -> SubentryFlowResult:
        title = answers.pop(CONF_NAME).strip()
        self.before_saving(answers)
        if current := self.current:
            seeds = {key: current.data[key] for key in SEEDED if key in current.data}
            return self.async_update_and_abort(self._get_entry(), current, title=title, data=seeds | answers)
        return self.async_create_entry(title=title, data=answers)


def window_faults(answers: Mapping[str, Any]) -> dict[str, Fault]:
    """Refuse a run time that is longer than its daily window."""
    if not {"earliest", "deadline", "run_time"} <= answers.keys():
        return {}
    window = window_length(records.load(time, answers["earliest"]), records.load(time, answers["deadline"]))
    if records.load(timedelta, answers["run_time"]) <= window:
        return {}
    return {"run_time": Fault("longer_than_window", {"hours": f"{window / HOUR:.3g}"})}


def _shown(default: Any) -> Any:
    """Return a default as its selector holds it."""
    if isinstance(default, timedelta):
        hours, minutes = divmod(round(default.total_seconds() / 60), 60)
        return {"hours": hours, "minutes": minutes}
    return records.dump(default)
