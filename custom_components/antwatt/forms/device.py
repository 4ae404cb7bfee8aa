"""What every device's dialog does: pick, ask, check, try, and add or change the subentry."""

from abc import ABC, abstractmethod
import asyncio
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import MISSING, replace
from dataclasses import fields as dataclass_fields
from datetime import time, timedelta
from math import inf
from typing import Any, ClassVar

from homeassistant.config_entries import (
    HANDLERS,
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_NAME

from ..common.compat import vol
from ..common.sentences import async_load_texts
from ..const import CONF_GRID_LIMIT_KW, DOMAIN, MAX_DEVICES
from ..control.device import Device
from ..control.home import Home
from ..control.renames import entity_ids
from ..control.settings import SEEDED, Settings
from ..control.trials import describe_result, start_trial
from ..drivers.trial import Experiment, Result
from ..model.clock import HOUR, window_length
from ..storage import records
from . import fields
from .fields import Fault, Field
from .findings import Findings, name_key
from .form import Form


class DeviceFlow(ConfigSubentryFlow, ABC):
    """The dialog of one kind of device. Adding and changing share one form."""

    settings_type: ClassVar[type[Settings]]
    """Its fields are the form's, and have their defaults."""
    controls: ClassVar[tuple[str, ...]] = ("entity_id",)
    """The settings that name an entity which the device sets."""
    seed_defaults: ClassVar[Mapping[str, Any]] = {}
    """Defaults for the fields that seed an entity."""

    pickers: ClassVar[tuple[str, ...]] = ("device_id",)
    words_step: ClassVar[str] = "words"
    findings: Findings
    _answers: dict[str, Any]
    _trial: asyncio.Future[Result] | None = None
    _waiting: asyncio.Task[Any] | None = None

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

    @abstractmethod
    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Find the answers that the picked devices give."""

    def completed(self, answers: dict[str, Any]) -> dict[str, Any]:
        """Add what follows from the answers."""
        return answers

    def word_fields(self, answers: Mapping[str, Any]) -> list[Field]:
        """Ask what the options of a chosen select, or the states of a chosen sensor, mean."""
        return []

    def suggested_words(self, answers: Mapping[str, Any]) -> dict[str, Any]:
        """Return the meanings that are beyond doubt."""
        return {}

    def word_faults(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Find meanings that are wrong together."""
        return {}

    def experiment(self, answers: Mapping[str, Any]) -> Experiment | None:
        """Say what Test it would try now."""
        return None

    async def async_step_pick(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Ask for a device, and look at it."""
        form, stored = self._form([fields.device(key) for key in self.pickers], "pick"), self._stored
        before = {key: stored[key] for key in self.pickers if key in stored}
        picks = before if user_input is None else form.answers(user_input)
        faults = {} if user_input is None else form.faults(picks)
        if user_input is None or faults:
            return self.async_show_form(**await form.async_arguments(picks, {}, faults))
        self.findings = findings = Findings(self.hass, fixed=dict(picks))
        if picks:
            await self.async_find(findings, picks)
            findings.name_after(picks.get("device_id"))
            findings.number_name(self._taken_names)
            if "entity_id" not in findings.found | findings.fixed:
                findings.note("nothing")
        if picks == before:
            findings.found, findings.guessed = {}, {}
        elif picks:  # Of another device, the entities go and the user's wishes stay.
            stored = {key: value for key, value in stored.items() if not any(entity_ids(value))}
            findings.found.pop(CONF_NAME if stored else "", None)
            findings.guessed = {key: value for key, value in findings.guessed.items() if key not in stored}
        self._answers = stored | findings.guessed | findings.found
        return await self.async_step_user()

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Begin with the pickers, and then show the form until its answers are right."""
        current = self.current
        if not current and len(self._get_entry().subentries) >= MAX_DEVICES:
            return self.async_abort(reason="too_many_devices", description_placeholders={"most": str(MAX_DEVICES)})
        if not hasattr(self, "findings"):
            await async_load_texts(self.hass)
            return await self.async_step_pick()
        hidden = {*self.findings.fixed, *(SEEDED if current else ())}
        form = self._form([each for each in self.fields() if each.key not in hidden], "user")
        faults: dict[str, Fault] = {}
        if user_input is not None:
            values = {key: value for key, value in form.answers(user_input).items() if value != [] or key == "weekdays"}
            self._answers = values = self.completed(values | self.findings.fixed)
            faults = form.faults(values) or self._conflicts(values) | self.cross_check(self._with_seeded(values))
            if not faults:
                return await self.async_step_words()
        shown = {each.key for each in form.fields}
        faults = {key if key in shown else "base": fault for key, fault in faults.items()}
        arguments = await form.async_arguments(self._answers, self._defaults(), faults)
        arguments["description_placeholders"]["found"] = self.findings.text(form.fields, await form.async_labels())
        return self.async_show_form(**arguments)

    async def async_step_words(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Ask what options and states mean, if any were chosen."""
        asked = self.word_fields(self._answers)
        # The frontend would fill a required select with its first option, which looks like a suggestion.
        form = self._form([replace(each, required=False) for each in asked], self.words_step)
        words = self._stored_words() or self.suggested_words(self._answers)
        faults: dict[str, Fault] = {}
        if user_input is not None:
            words = form.answers(user_input)
            faults = {each.key: Fault("not_chosen") for each in asked if each.required and not words.get(each.key)}
            faults = faults or self.word_faults(self._answers | words)
        if form.fields and (user_input is None or faults):
            return self.async_show_form(**await form.async_arguments(words, {}, faults))
        self._answers |= words if form.fields else {}
        return await self.async_step_trial() if self._answers.pop("test_it", False) else self._save(self._answers)

    async def async_step_trial(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Try the device. Closing the dialog does not keep it from being put back."""
        if self._trial is None:
            home = self._home
            self._trial = start_trial(
                self.hass, self.experiment(self._answers), home.house if home else None, self.device
            )
        if self._trial.done():
            return (
                self.async_show_progress_done(next_step_id="tried") if self._waiting else await self.async_step_tried()
            )
        self._waiting = self._waiting or self.hass.loop.create_task(asyncio.wait([self._trial]))
        return self.async_show_progress(step_id="trial", progress_action="trial", progress_task=self._waiting)

    async def async_step_tried(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Say what happened, and save or go back."""
        if user_input is None and self._trial:
            arguments = await self._form([fields.flag("go_back")], "tried").async_arguments({}, {}, {})
            arguments["description_placeholders"]["result"] = describe_result(self.hass, self._trial.result())
            return self.async_show_form(**arguments)
        self._trial = self._waiting = None
        return await self.async_step_user() if (user_input or {}).get("go_back") else self._save(self._answers)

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

    @property
    def device(self) -> Device | None:
        """The device that is being changed, if it is running."""
        home = self._home
        return home.devices.get(self.current.subentry_id) if home and self.current else None

    @property
    def _home(self) -> Home | None:
        entry = self._get_entry()
        return entry.runtime_data.home if entry.state is ConfigEntryState.LOADED else None

    @property
    def _stored(self) -> dict[str, Any]:
        return self.shown_values({**self.current.data, CONF_NAME: self.current.title}) if self.current else {}

    def _form(self, asked: list[Field], step_id: str) -> Form:
        return Form(self.hass, asked, f"config_subentries.{self._subentry_type}", step_id)

    def _stored_words(self) -> dict[str, Any]:
        """Return the meanings that were given before and are still on offer."""
        stored, words = self._stored, {}
        for each in self.word_fields(self._answers):
            with suppress(KeyError, vol.Invalid):
                words[each.key] = vol.Schema(each.selector)(stored[each.key])
        return words

    def _defaults(self) -> dict[str, Any]:
        settings = dataclass_fields(self.settings_type)
        defaults = {each.name: _shown(each.default) for each in settings if each.default is not MISSING}
        del defaults["power_kw"]
        return defaults | dict(self.seed_defaults)

    @property
    def _taken_names(self) -> set[str]:
        return {name_key(self._get_entry().title), *(name_key(each.title) for each in self.siblings)}

    def _with_seeded(self, answers: Mapping[str, Any]) -> dict[str, Any]:
        """Add what a changed device's entities hold in place of the fields that seeded them."""
        if (current := self.current) is None:
            return dict(answers)
        seeds = {key: current.data.get(key) for key in SEEDED}
        if device := self.device:
            seeds = {key: _shown(getattr(device.choices, key)) for key in SEEDED}
        if answers.get("clear_deadline"):
            del seeds["deadline"]
        return {key: value for key, value in seeds.items() if value is not None} | dict(answers)

    def _conflicts(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Find a name or an entity that another device has, or a power that the grid limit can never allow."""
        faults: dict[str, Fault] = {}
        is_new_name = self.current is None or answers[CONF_NAME].strip() != self.current.title
        if is_new_name and name_key(answers[CONF_NAME]) in self._taken_names:
            faults[CONF_NAME] = Fault("name_in_use")
        controls, flows = self.controls, HANDLERS[DOMAIN].async_get_supported_subentry_types(self._get_entry())
        for entry in self.hass.config_entries.async_entries(DOMAIN):
            for other in entry.subentries.values():
                flow = flows.get(other.subentry_type, DeviceFlow)
                theirs = flow.controls if issubclass(flow, DeviceFlow) else ()
                # Two homes may watch the same fixed load. Within one home it would count twice.
                if other is self.current or not (entry is self._get_entry() or (controls and theirs)):
                    continue
                taken = {other.data.get(key) for key in ("entity_id", *theirs)} | _brand_controls(other.data)
                if taken & _brand_controls(answers):
                    faults["base"] = Fault("entity_in_use", {"device": other.title, "home": entry.title})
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


def _brand_controls(answers: Mapping[str, Any]) -> set[str]:
    """Return the switches and selects that a brand's recipe may set."""
    return {each for each in answers.get("brand_entities", {}).values() if each.startswith(("switch.", "select."))}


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
