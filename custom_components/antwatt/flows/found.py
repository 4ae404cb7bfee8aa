"""Lists the devices in the home that Antwatt could manage, and adds those that are ticked."""

from dataclasses import dataclass
from typing import Any

from homeassistant.config_entries import SOURCE_USER, ConfigSubentryFlow, SubentryFlowResult
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowResultType, section
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import selector, translation

from ..common.compat import vol
from ..common.sentences import async_load_texts, say
from ..const import DOMAIN
from ..control.renames import entity_ids
from ..drivers import finding
from ..drivers.finding import Entities, Match
from ..prices.errors import as_text

FOUND = "found"
HEATERS = {"climate": "thermostat", "water_heater": "hot_water"}


@dataclass(frozen=True)
class Candidate:
    """A device that no home has yet. A metering plug has no kind, for only its owner knows what is behind it."""

    device_id: str
    kind: str | None
    vehicle_id: str | None = None


def candidates(hass: HomeAssistant) -> list[Candidate]:
    """List what could be added."""
    entities = finding.usable(each for each in er.async_get(hass).entities.values() if each.device_id)
    found = _cars(finding.matches_among(hass, entities, "car"))
    for match in finding.matches_among(hass, entities, "battery"):
        found.append(Candidate(str(match.first.device_id), "battery"))
    for match in finding.matches_among(hass, entities, "appliance"):
        found += [Candidate(str(match.first.device_id), "shiftable")] if match.can_command else []
    by_device: dict[str, Entities] = {}
    for entity in entities:
        by_device.setdefault(str(entity.device_id), []).append(entity)
    known = {match.first.device_id for match in finding.matches_among(hass, entities, "car")}
    known |= {each.device_id for each in found}
    found += filter(None, (_load(each, own) for each, own in by_device.items() if each not in known))
    taken = _taken(hass)
    return [each for each in found if each.device_id not in taken]


def _cars(matches: list[Match]) -> list[Candidate]:
    """Pair a home's one charger with its one car. Where a supplier steers, nothing else may."""
    vehicles = [each for each in matches if "level" in each.entities]
    suppliers = [each for each in matches if "dispatches" in each.entities]
    chargers = suppliers or [each for each in matches if each not in vehicles and each.can_command]
    if len(chargers) == len(vehicles) == 1:
        return [Candidate(str(chargers[0].first.device_id), "car", vehicles[0].first.device_id)]
    return [
        Candidate(str(each.first.device_id), "car") for each in chargers or vehicles if each.can_command or suppliers
    ]


def _load(device_id: str, entities: Entities) -> Candidate | None:
    if kind := next((kind for domain, kind in HEATERS.items() if finding.only(entities, domain)), None):
        return Candidate(device_id, kind)
    is_plug = finding.only(entities, "switch") and finding.only(entities, "sensor", "power")
    return Candidate(device_id, None) if is_plug else None


def _taken(hass: HomeAssistant) -> set[str | None]:
    """Return the devices of every entity that a home's devices name."""
    answers = [each.data for entry in hass.config_entries.async_entries(DOMAIN) for each in entry.subentries.values()]
    entities = (er.async_get(hass).async_get(each) for each in entity_ids(answers))
    return {entity.device_id for entity in entities if entity}


def _names(hass: HomeAssistant, found: list[Candidate]) -> str:
    return ", ".join(as_text(_name(hass, each)) for each in found)


def _name(hass: HomeAssistant, candidate: Candidate) -> str:
    ids = filter(None, (candidate.device_id, candidate.vehicle_id))
    return " + ".join(finding.device_name(hass, each) or "?" for each in ids)


async def async_found_text(hass: HomeAssistant) -> str:
    """Name what a new home could go on to add, if anything."""
    await async_load_texts(hass)
    return say(hass, "found_in_home", devices=_names(hass, found)) if (found := candidates(hass)) else ""


class FoundFlow(ConfigSubentryFlow):
    """Makes no subentry of its own: each device goes through its kind's dialog, with the answers that were found."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Show the list, or add what was ticked."""
        found = candidates(self.hass)
        ready = {f"{each.kind} {each.device_id}": each for each in found if each.kind}
        plugs = [each for each in found if each.kind is None]
        about_plugs = say(self.hass, "found_plugs", devices=_names(self.hass, plugs)) if plugs else ""
        if user_input and (ticked := [ready[key] for key in user_input.get("devices", ()) if key in ready]):
            reports = [await self._async_add(each) for each in ticked]
            return self.async_abort(reason="added", description_placeholders={"report": "\n\n".join(reports)})
        if user_input is not None or not ready:
            return self.async_abort(reason="nothing_added", description_placeholders={"plugs": about_plugs})
        strings = await translation.async_get_translations(
            self.hass, self.hass.config.language, "config_subentries", [DOMAIN]
        )
        kinds = {
            key: strings[f"component.{DOMAIN}.config_subentries.{each.kind}.entry_type"] for key, each in ready.items()
        }
        options = [
            selector.SelectOptionDict(value=key, label=f"{_name(self.hass, each)}: {kinds[key]}")
            for key, each in ready.items()
        ]
        ticks = selector.SelectSelector(
            {"options": options, "multiple": True, "mode": selector.SelectSelectorMode.LIST}
        )
        schema = vol.Schema({vol.Optional("devices"): ticks})
        return self.async_show_form(step_id="user", data_schema=schema, description_placeholders={"plugs": about_plugs})

    async def _async_add(self, candidate: Candidate) -> str:
        """Add one device, and say what was found and guessed, or that it needs its own dialog."""
        flows, name = self.hass.config_entries.subentries, as_text(_name(self.hass, candidate))
        picks = {"device_id": candidate.device_id, "vehicle_id": candidate.vehicle_id}
        step = await flows.async_init((self.handler[0], str(candidate.kind)), context={"source": SOURCE_USER})
        told = ""
        if step["type"] is FlowResultType.FORM:
            step = await flows.async_configure(step["flow_id"], {key: each for key, each in picks.items() if each})
        if step["type"] is FlowResultType.FORM and (schema := step["data_schema"]):
            told = (step["description_placeholders"] or {}).get(FOUND, "")
            if _is_complete(schema):
                step = await flows.async_configure(step["flow_id"], _as_shown(schema))
        if step["type"] is FlowResultType.CREATE_ENTRY:
            return f"### {name}\n\n{told}"
        if step["type"] is FlowResultType.FORM:
            flows.async_abort(step["flow_id"])
        return f"### {name}\n\n{say(self.hass, 'found_not_added')}"


def _as_shown(schema: vol.Schema) -> dict[str, Any]:
    shown = {
        str(key): _as_shown(field.schema)
        if isinstance(field, section)
        else (key.description or {}).get("suggested_value")
        for key, field in schema.schema.items()
    }
    return {key: value for key, value in shown.items() if value is not None}


def _is_complete(schema: vol.Schema) -> bool:
    try:
        schema(_as_shown(schema))
    except vol.Invalid:
        return False
    return True
