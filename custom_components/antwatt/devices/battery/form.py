"""The forms for a home battery."""

from collections.abc import Mapping
import re
from typing import Any

from homeassistant.config_entries import SubentryFlowResult
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, PERCENTAGE
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ...const import MAX_PRICE
from ...drivers import figures, finding, states
from ...drivers.entities import NUMBER_DOMAINS, SELECT_DOMAINS, START_ACTIONS
from ...drivers.recipes import Level, Set
from ...drivers.remote import RemoteMemory
from ...drivers.trial import Experiment
from ...forms import fields
from ...forms.device import DeviceFlow
from ...forms.fields import Fault, Field
from ...forms.findings import Findings
from ...house.dashboard import async_dashboard_sources
from ...model.clock import SLOT
from ...model.signals import MODES, Mode
from ...storage import records
from .controls import build_controls, experiment_for
from .settings import BatterySettings, PowerSign

MAX_CAPACITY_KWH = 999
SCRIPT_KEYS = tuple(f"{mode}_script" for mode in MODES)
OPTION_KEYS = tuple(f"{mode}_option" for mode in MODES)
ACTION_KEYS = tuple(f"{mode}_actions" for mode in MODES)
COMMAND_KEYS = ("mode_entity", "power_entity", "power_sign", *SCRIPT_KEYS, *ACTION_KEYS)
USUAL_CAPACITY_KWH = 10
USUAL_MOST_KW = 5
# A part of a name says nothing: "Pause Charge" and "zero_charge_only" do not charge.
NAMES = {
    Mode.SELF_USE: r"(maximi[sz]e |maximum )?self (use|consumption)",
    Mode.HOLD: r"hold|idle|standby",
    Mode.CHARGE: r"(force |forced |grid )?charge",
    Mode.EXPORT: r"export|(force |forced )?discharge",
}


class BatteryFlow(DeviceFlow):
    """The battery, and then which of its select's options is which mode."""

    settings_type = BatterySettings
    controls = ("mode_entity", "power_entity", *SCRIPT_KEYS)
    words_step = "modes"
    _offered: dict[str, Any]

    def fields(self) -> list[Field]:
        """Ask for the level and the size, and how to command it."""
        has_brand = "brand" in self.findings.fixed
        return [each for each in self._all_fields() if not (has_brand and each.key in COMMAND_KEYS)]

    def _all_fields(self) -> list[Field]:
        currency = self.hass.config.currency
        return [
            *fields.required(
                fields.name(),
                fields.entity("entity_id", ["sensor", *NUMBER_DOMAINS]),
                fields.number("capacity_kwh", "kWh", 0.1, MAX_CAPACITY_KWH),
                fields.power(least=0.1),
            ),
            fields.entity("mode_entity", SELECT_DOMAINS),
            fields.entity("power_entity", NUMBER_DOMAINS),
            fields.choice("power_sign", PowerSign),
            fields.flag("test_it"),
            *fields.folded("scripts", *(fields.entity(key, list(START_ACTIONS)) for key in SCRIPT_KEYS)),
            *fields.folded("own", *map(fields.actions, ACTION_KEYS)),
            *fields.folded(
                "rules",
                fields.number("reserve_percent", PERCENTAGE, 0, 99),
                *map(fields.flag, ("may_charge_from_grid", "may_export", "may_feed_car")),
                fields.number("wear_cost", f"{currency}/kWh", 0, MAX_PRICE),
                fields.duration("write_interval", SLOT),
            ),
            *fields.folded(
                "more",
                fields.number("efficiency_percent", PERCENTAGE, 50, 100),
                fields.power("discharge_kw", 0.1),
                fields.power_sensor(),
                fields.flag("charging_is_positive"),
                fields.number("priority", None, 1, 10),
                fields.phase(),
                fields.duration("manual_time"),
            ),
        ]

    async def async_find(self, findings: Findings, picks: Mapping[str, str]) -> None:
        """Take a known brand's readings and commands. Of any other, take only the level."""
        hass, match = self.hass, finding.recognise(self.hass, picks["device_id"], "battery")
        if match is None:
            level = finding.only(finding.entities_of(hass, picks["device_id"]), "sensor", "battery")
            await findings.async_take(entity_id=level)
            findings.note("advice_only")
        else:
            await findings.async_enable(match.entities.values())
            findings.offer(entity_id=match.ids["level"], power_sensor=match.ids.get("power"), **match.profile.answers)
            findings.offer(capacity_kwh=figures.capacity_kwh(hass, match.ids.get("capacity")))
            findings.offer(power_kw=figures.rated_kw(hass, match.ids.get("rated_power")))
            findings.guess(**match.profile.usual)
            if match.can_command:
                findings.command_by(match)
            else:
                findings.note("no_controls" if match.profile.recipe else "advice_only", brand=match.name)
        findings.guess(capacity_kwh=USUAL_CAPACITY_KWH)
        findings.guess(power_kw=min((findings.guessed | findings.found)["capacity_kwh"] / 2, USUAL_MOST_KW))

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that the level is one, and that there is one way to command it, which leads back to self-use."""
        faults: dict[str, Fault] = {}
        level = self.hass.states.get(answers["entity_id"])
        if level and level.attributes.get(ATTR_UNIT_OF_MEASUREMENT) not in (PERCENTAGE, None):
            faults["entity_id"] = Fault("not_percent")
        return faults | self._command_faults(answers)

    def _command_faults(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        scripts = [answers[key] for key in SCRIPT_KEYS if key in answers]
        actions = [str(answers[key]) for key in ACTION_KEYS if key in answers]
        if "mode_entity" in answers:
            if scripts or actions:
                return {"mode_entity": Fault("select_and_scripts")}
            has_options = len(states.options(self.hass.states.get(answers["mode_entity"]))) > 1
            return {} if has_options else {"mode_entity": Fault("no_options")}
        if scripts and actions:
            return {"self_use_actions": Fault("select_and_scripts")}
        if scripts or actions:
            key = "self_use_script" if scripts else "self_use_actions"
            fault = _commands_fault(scripts or actions, key in answers)
            return {key: Fault(fault)} if fault else {}
        is_idle = "power_entity" in answers and not records.load_answers(BatterySettings, answers).is_signed
        return {"power_entity": Fault("power_needs_modes")} if is_idle else {}

    def completed(self, answers: dict[str, Any]) -> dict[str, Any]:
        """Take the sign of a power control that goes below zero from its brand, if that is known."""
        sign = _known_sign(self.hass, answers.get("power_entity"))
        return {"power_sign": sign.value} | answers if sign else answers

    def least_power_kw(self, answers: Mapping[str, Any]) -> float:
        """Return none: it can store the sun whatever the limit."""
        return 0.0

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Offer a battery from the Energy dashboard that the home does not have yet."""
        taken = {each.data.get("entity_id") for each in self.siblings}
        sources = await async_dashboard_sources(self.hass, "battery")
        source = next((each for each in sources if each.get("stat_soc") not in taken), {})
        level = source.get("stat_soc")
        offered = {
            "entity_id": level if self.hass.states.get(level or "") else None,
            "capacity_kwh": source.get("capacity"),
        }
        self._offered = {key: value for key, value in offered.items() if value}
        return await super().async_step_user(user_input)

    async def async_step_modes(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Take the option for each mode."""
        return await self.async_step_words(user_input)

    def word_fields(self, answers: Mapping[str, Any]) -> list[Field]:
        """Ask which of the select's options is which mode."""
        if "mode_entity" not in answers:
            return []
        self_use, *others = (fields.option(key, self.hass, answers["mode_entity"]) for key in OPTION_KEYS)
        return [*fields.required(self_use), *others]

    def suggested_words(self, answers: Mapping[str, Any]) -> dict[str, Any]:
        """Suggest an option only if its whole name can mean nothing else."""
        options = states.options(states.state_of(self.hass, answers.get("mode_entity")))
        names = {option: re.sub(r"[\s_-]+", " ", option.lower()).removesuffix(" mode") for option in options}
        matches = {mode: [each for each in options if re.fullmatch(NAMES[mode], names[each])] for mode in MODES}
        return {f"{mode}_option": found[0] for mode, found in matches.items() if len(found) == 1}

    def word_faults(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Want an option for each mode. Beside a signed power, one may serve for all but self-use."""
        self_use, *others = (answers[key] for key in OPTION_KEYS if key in answers)
        is_signed = records.load_answers(BatterySettings, answers).is_signed
        fault = _commands_fault([self_use, *(set(others) if is_signed else others)], has_self_use=True)
        return {"base": Fault(fault)} if fault else {}

    def experiment(self, answers: Mapping[str, Any]) -> Experiment | None:
        """Try the battery as it would be saved."""
        settings = records.load_answers(BatterySettings, answers)
        return experiment_for(self.hass, settings, build_controls(self.hass, settings, RemoteMemory))

    def _defaults(self) -> dict[str, Any]:
        return super()._defaults() | ({} if "device_id" in self.findings.fixed else self._offered)


def _commands_fault(commands: list[str], has_self_use: bool) -> str | None:
    if not has_self_use or len(commands) < 2:
        return "modes_needed"
    return "same_command" if len(set(commands)) < len(commands) else None


def _known_sign(hass: HomeAssistant, entity_id: str | None) -> PowerSign | None:
    entity = er.async_get(hass).async_get(entity_id) if entity_id else None
    profile = finding.profile_of(entity.platform, "battery") if entity else None
    if entity is None or profile is None or profile.recipe is None:
        return None
    for step in profile.recipe.states.get(Mode.CHARGE, ()):
        is_it = isinstance(step, Set) and profile.entities[step.role].rank(entity) is not None
        if is_it and isinstance(step, Set) and isinstance(step.value, Level) and step.value.times < 0:
            return PowerSign.NEGATIVE_CHARGES
    return None
