"""The form for heating and cooling."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from homeassistant.components.climate import ClimateEntityFeature, HVACMode
from homeassistant.config_entries import ConfigSubentry, SubentryFlowResult
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import selector

from ...const import MAX_DEVICES, MAX_NAME_LENGTH
from ...drivers import finding, states
from ...drivers.brands import brand_of
from ...drivers.entities import NUMBER_DOMAINS
from ...drivers.programmed import OverrideMemory
from ...forms import fields
from ...forms.fields import Fault, Field
from ...forms.findings import Findings, name_key
from ...storage import records
from ..parts.heat_form import HeatFlow, heat_fields, setpoint_faults, temperature_sensor
from .settings import RELAY_DOMAINS, ThermostatSettings

SETPOINTS = ClimateEntityFeature.TARGET_TEMPERATURE | ClimateEntityFeature.TARGET_TEMPERATURE_RANGE
# These belong to one room, and are not copied to the others.
OWN_ANSWERS = ("name", "device_id", "temperature_sensor", "phase")


class ThermostatFlow(HeatFlow):
    """Heat pumps, air conditioners, electric heating."""

    settings_type = ThermostatSettings
    controls = ("entity_id", "block_entity")
    differences = ("band_c", "setback_c")

    def fields(self) -> list[Field]:
        """Ask for the thermostat, the band and the weather, and when adding for more rooms like it."""
        control = fields.entity("entity_id", ["climate", *NUMBER_DOMAINS, *RELAY_DOMAINS])
        others = Field("more_rooms", selector.EntitySelector({"domain": "climate", "multiple": True}))
        return [
            *fields.required(fields.name(), control, fields.power()),
            *([] if self.current else [others]),
            self.degrees("band_c", 0.1, 5),
            fields.flag("own_schedule"),
            fields.entity("weather_entity", ["weather"]),
            *fields.folded("comfort", fields.entity("comfort_schedule", ["schedule"]), self.degrees("setback_c", 0, 8)),
            *fields.folded(
                "more",
                fields.power_sensor(),
                temperature_sensor(),
                fields.entity("block_entity", RELAY_DOMAINS),
                *heat_fields(),
            ),
        ]

    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Take the thermostat, and the weather if the home has only one."""
        await findings.async_take_load(picks["device_id"], "climate")
        self.offer_write_interval(findings)
        if (brand := brand_of(self.hass, findings.found.get("entity_id"))) and brand.room:
            findings.offer(own_schedule=True)
            findings.note("programme", brand=brand.name)
        if len(weather := self.hass.states.async_entity_ids("weather")) == 1:
            findings.offer(weather_entity=weather[0])
        findings.guess(power_kw=1)

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Check the device, and then each further room as if it were added alone."""
        if faults := self._faults(answers):
            return faults
        others = self._others(answers)
        if len(self.siblings) + len(others) >= MAX_DEVICES:
            return {"more_rooms": Fault("too_many_rooms", {"most": str(MAX_DEVICES)})}
        for entity_id in others:
            room = {**answers, "entity_id": entity_id, "block_entity": None}
            if fault := fields.check_entity(self.hass, entity_id) or self._conflicts(room).get("entity_id"):
                return {"more_rooms": fault}
            if faults := self._faults(room):
                return faults if "band_c" in faults else {"more_rooms": Fault("other_room", {"room": entity_id})}
        return {}

    def _faults(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that there is something to move, and that the band has room for one step of it."""
        settings = self._settings(answers)
        if settings.block_entity and (not settings.has_relays or settings.block_entity == settings.entity_id):
            return {"block_entity": Fault("needs_boost_relay")}
        if settings.has_relays:
            return {}
        state = self.hass.states.get(settings.entity_id)
        if settings.is_nudged and (states.attribute(state, "min") or 0) >= 0:
            return {"entity_id": Fault("not_an_offset")}
        if not settings.is_nudged and (faults := setpoint_faults(self.hass, settings.entity_id, SETPOINTS)):
            return faults
        step = settings.driver(self.hass, OverrideMemory()).step
        step = self.shown("band_c", step) if settings.is_nudged else step
        return {"band_c": Fault("band_under_step", {"step": f"{step:g}"})} if answers["band_c"] < step - 1e-6 else {}

    async def async_step_words(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Save, unless there is something to say first."""
        return await self.async_step_unsteered() if self._doubts() else await super().async_step_words()

    async def async_step_unsteered(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Say what will be left alone and why, and save or go back."""
        if user_input is not None:
            return await self.async_step_user() if user_input.get("go_back") else await super().async_step_words()
        arguments = await self._form([fields.flag("go_back")], "unsteered").async_arguments({}, {}, {})
        arguments["description_placeholders"]["doubts"] = "\n\n".join(self._doubts())
        return self.async_show_form(**arguments)

    def _doubts(self) -> list[str]:
        """Name each room that cannot be steered as it is now, and a relay that could be taken for a plug."""
        said = Findings(self.hass)
        for entity_id in [self._answers["entity_id"], *self._others(self._answers)]:
            settings = self._settings({**self._answers, "entity_id": entity_id})
            panel, state = settings.driver(self.hass, OverrideMemory()).panel(), self.hass.states.get(entity_id)
            name = state.name if state else entity_id
            if settings.has_relays:
                said.note("relay", entity=name)
            elif panel and panel.on and not (panel.steerable and panel.setting):
                is_auto = panel.operation == HVACMode.AUTO and bool(panel.setting)
                key = ("may_cool" if settings.own_schedule else "on_schedule") if is_auto else "unsteerable"
                said.note(key, entity=name)
        return said.notes

    def before_saving(self, answers: dict[str, Any]) -> None:
        """Add each further room as a device of its own."""
        super().before_saving(answers)
        others = self._others(answers)
        answers.pop("more_rooms", None)
        shared = {key: value for key, value in answers.items() if key not in (*OWN_ANSWERS, "block_entity")}
        is_built_in = answers.get("power_sensor") == self._built_in_meter(answers["entity_id"])
        for entity_id in others:
            state, named = self.hass.states.get(entity_id), Findings(self.hass)
            named.offer(name=(state.name if state else entity_id)[:MAX_NAME_LENGTH])
            named.number_name(self._taken_names | {name_key(self._title)})
            meter = self._built_in_meter(entity_id) if is_built_in else answers.get("power_sensor")
            data = {
                key: value
                for key, value in (shared | {"entity_id": entity_id, "power_sensor": meter}).items()
                if value is not None
            }
            room = ConfigSubentry(
                data=MappingProxyType(data),
                subentry_type=self._subentry_type,
                title=named.found["name"],
                unique_id=None,
            )
            self.hass.config_entries.async_add_subentry(self._get_entry(), room)

    def completed(self, answers: dict[str, Any]) -> dict[str, Any]:
        """Keep the name, from which those of further rooms must differ."""
        self._title: str = answers["name"]
        return answers

    def _built_in_meter(self, entity_id: str) -> str | None:
        entry = er.async_get(self.hass).async_get(entity_id)
        entities = finding.entities_of(self.hass, entry.device_id) if entry and entry.device_id else []
        meter = finding.only(entities, "sensor", "power")
        return meter.entity_id if meter and not meter.disabled else None

    def _others(self, answers: Mapping[str, Any]) -> list[str]:
        return [each for each in dict.fromkeys(answers.get("more_rooms", ())) if each != answers["entity_id"]]

    def _settings(self, answers: Mapping[str, Any]) -> ThermostatSettings:
        return records.load_answers(ThermostatSettings, self.stored(answers))
