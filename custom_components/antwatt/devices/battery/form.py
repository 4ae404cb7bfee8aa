"""The forms for a home battery."""

from collections.abc import Mapping
import re
from typing import Any

from homeassistant.config_entries import SubentryFlowResult
from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, PERCENTAGE
from homeassistant.helpers import selector

from ...common.compat import vol
from ...const import MAX_PRICE
from ...drivers.entities import NUMBER_DOMAINS, SELECT_DOMAINS, START_ACTIONS
from ...forms import fields
from ...forms.device import DeviceFlow
from ...forms.fields import Fault, Field
from ...house.dashboard import async_dashboard_sources
from ...model.clock import SLOT
from ...model.signals import MODES, Mode
from .settings import BatterySettings

MAX_CAPACITY_KWH = 999
SCRIPT_KEYS = tuple(f"{mode}_script" for mode in MODES)
# What inverters call each mode. A match is only suggested.
NAMES = {
    Mode.SELF_USE: r"self|auto|normal|general",
    Mode.HOLD: r"hold|idle|stop|standby",
    Mode.CHARGE: r"^(?!.*(discharg|stop)).*charg",
    Mode.EXPORT: r"^(?!.*stop).*(discharg|export)",
}


class BatteryFlow(DeviceFlow):
    """The battery, and then which of its select's options is which mode."""

    settings_type = BatterySettings
    controls = ("mode_entity", "power_entity", *SCRIPT_KEYS)
    _offered: dict[str, Any]
    _answers: dict[str, Any]

    def fields(self) -> list[Field]:
        """Ask for the level and the size, and how to command it."""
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
            *fields.folded("scripts", *(fields.entity(key, list(START_ACTIONS)) for key in SCRIPT_KEYS)),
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
                fields.duration("manual_time"),
            ),
        ]

    def cross_check(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Make sure that the level is one, and that there is one way to command it, which leads back to self-use."""
        faults: dict[str, Fault] = {}
        level = self.hass.states.get(answers["entity_id"])
        if level and level.attributes.get(ATTR_UNIT_OF_MEASUREMENT) not in (PERCENTAGE, None):
            faults["entity_id"] = Fault("not_percent")
        scripts = [answers[key] for key in SCRIPT_KEYS if key in answers]
        if "mode_entity" in answers:
            if scripts:
                faults["mode_entity"] = Fault("select_and_scripts")
            elif len(self._options(answers)) < 2:
                faults["mode_entity"] = Fault("no_options")
        elif scripts and (fault := _commands_fault(scripts, "self_use_script" in answers)):
            faults["self_use_script"] = Fault(fault)
        elif not scripts and "power_entity" in answers:
            faults["power_entity"] = Fault("power_needs_modes")
        return faults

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
        if user_input is None:
            return self._save(self._answers)
        if fault := _commands_fault(list(user_input.values()), "self_use_option" in user_input):
            return self._ask_for_modes(user_input, {"base": fault})
        return super()._save(self._answers | user_input)

    def _defaults(self) -> dict[str, Any]:
        return super()._defaults() | self._offered

    def _save(self, answers: dict[str, Any]) -> SubentryFlowResult:
        if "mode_entity" not in answers:
            return super()._save(answers)
        self._answers, options = answers, self._options(answers)
        if self.current and self.current.data.get("mode_entity") == answers["mode_entity"]:
            return self._ask_for_modes({key: value for key, value in self.current.data.items() if value in options})
        matches = {mode: [each for each in options if re.search(name, each, re.I)] for mode, name in NAMES.items()}
        return self._ask_for_modes({f"{mode}_option": found[0] for mode, found in matches.items() if len(found) == 1})

    def _ask_for_modes(self, values: Mapping[str, Any], errors: dict[str, str] | None = None) -> SubentryFlowResult:
        dropdown = selector.SelectSelectorMode.DROPDOWN
        options = selector.SelectSelector({"options": self._options(self._answers), "mode": dropdown})
        schema = {
            (vol.Required if mode is Mode.SELF_USE else vol.Optional)(f"{mode}_option"): options for mode in MODES
        }
        return self.async_show_form(
            step_id="modes", data_schema=self.add_suggested_values_to_schema(vol.Schema(schema), values), errors=errors
        )

    def _options(self, answers: Mapping[str, Any]) -> list[str]:
        state = self.hass.states.get(answers["mode_entity"])
        return [str(option) for option in state.attributes.get("options") or ()] if state else []


def _commands_fault(commands: list[str], has_self_use: bool) -> str | None:
    if not has_self_use or len(commands) < 2:
        return "modes_needed"
    return "same_command" if len(set(commands)) < len(commands) else None
