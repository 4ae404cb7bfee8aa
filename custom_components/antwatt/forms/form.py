"""A form made of fields. Its answers are kept flat, so a field can move to another section in a later release."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers import translation

from ..common.compat import vol
from ..const import DOMAIN
from .fields import Fault, Field, TextOrNumber


@dataclass(frozen=True)
class Form:
    """The fields of one step of a flow."""

    hass: HomeAssistant
    fields: Sequence[Field]
    flow: str
    """Where the flow's strings are, such as `config` or `config_subentries.elastic`."""
    step_id: str = "user"
    opened: str | None = None
    """A section that is shown open."""
    last: str | None = None
    """A field that stands below the sections."""

    def answers(self, user_input: Mapping[str, Any]) -> dict[str, Any]:
        """Lift the answers out of their sections, and read them."""
        answers = {}
        for each in self.fields:
            source = user_input.get(each.section, {}) if each.section else user_input
            if source.get(each.key) is not None:
                answers[each.key] = each.read(source[each.key])
        return answers

    def faults(self, answers: Mapping[str, Any]) -> dict[str, Fault]:
        """Check each answer on its own."""
        checked = {each.key: each.check(self.hass, answers[each.key]) for each in self.fields if each.key in answers}
        return {key: fault for key, fault in checked.items() if fault}

    async def async_arguments(
        self, values: Mapping[str, Any], defaults: Mapping[str, Any], faults: Mapping[str, Fault]
    ) -> dict[str, Any]:
        """Return the arguments of `async_show_form`, showing the first fault, for placeholders are shared."""
        errors: dict[str, str] = {}
        placeholders: dict[str, str] = {}
        if wrong := next((each for each in self.fields if each.key in faults), None):
            errors[wrong.key], placeholders = faults[wrong.key].code, dict(faults[wrong.key].placeholders)
            if wrong.section:
                # The frontend shows no error inside a section, so it goes on the section and names the field.
                errors[wrong.section] = "in_section"
                placeholders |= await self._async_describe(wrong, faults[wrong.key])
        elif base := faults.get("base"):
            errors["base"], placeholders = base.code, dict(base.placeholders)
        return {
            "step_id": self.step_id,
            "data_schema": self._schema(values, defaults, wrong.section if wrong else self.opened),
            "errors": errors,
            "description_placeholders": placeholders,
        }

    def _schema(self, values: Mapping[str, Any], defaults: Mapping[str, Any], opened: str | None) -> vol.Schema:
        def part(name: str | None) -> dict[Any, Any]:
            return {_marker(each, values, defaults): each.selector for each in self.fields if each.section == name}

        names = dict.fromkeys(each.section for each in self.fields if each.section)
        # A section is required so that the frontend fills in its defaults.
        sections = {
            vol.Required(name): section(vol.Schema(part(name)), {"collapsed": name != opened}) for name in names
        }
        return vol.Schema(dict(sorted((part(None) | sections).items(), key=lambda item: item[0] == self.last)))

    async def async_labels(self) -> dict[str, str]:
        """Return what each field is called."""
        strings, step = await self._async_strings(), f"component.{DOMAIN}.{self.flow}.step.{self.step_id}"
        places = {each.key: f"{step}.sections.{each.section}" if each.section else step for each in self.fields}
        return {key: strings.get(f"{place}.data.{key}", key) for key, place in places.items()}

    async def _async_describe(self, wrong: Field, fault: Fault) -> dict[str, str]:
        error = (await self._async_strings())[f"component.{DOMAIN}.{self.flow}.error.{fault.code}"]
        return {"field": (await self.async_labels())[wrong.key], "fault": error.format(**fault.placeholders)}

    async def _async_strings(self) -> dict[str, str]:
        category = self.flow.partition(".")[0]
        return await translation.async_get_translations(self.hass, self.hass.config.language, category, [DOMAIN])


def _marker(field: Field, values: Mapping[str, Any], defaults: Mapping[str, Any]) -> vol.Marker:
    """Show a field's value. Only a field that needs none can be emptied."""
    value = values.get(field.key, defaults.get(field.key))
    if isinstance(field.selector, TextOrNumber) and value == 0:
        value = "0"  # A text box shows nothing for the number.
    description = None if value is None else {"suggested_value": value}
    if isinstance(defaults.get(field.key), list) and not field.required:
        return vol.Optional(field.key, default=value, description=description)
    if field.required or defaults.get(field.key) is not None:
        return vol.Required(field.key, default=vol.UNDEFINED if value is None else value, description=description)
    return vol.Optional(field.key, description=description)
