"""What a picked charger and a picked car say for a car's form."""

from homeassistant.core import HomeAssistant

from ...drivers import figures, finding
from ...drivers.entities import Dial
from ...drivers.finding import Match
from ...forms.findings import Findings

USUAL = {"power_kw": 11.0, "phases": 3}
USUAL_CAPACITY_KWH = 60
KW_PER_A = 0.23
MOST_ON_ONE_PHASE_KW = 7.7


async def async_find_car(findings: Findings, charger_id: str | None, vehicle_id: str | None) -> None:
    """Prefer the charger for commands, the cable and the power: it is at home, and nothing has to be woken."""
    hass = findings.hass
    charger, vehicle = (finding.recognise(hass, each, "car") for each in (charger_id, vehicle_id))
    matches = [match for match in (charger, vehicle) if match]
    findings.name_after(vehicle_id)
    if charger_id and not charger:
        await _async_take_unknown_charger(findings, charger_id)
    commander = _commander(findings, matches)
    if commander:
        await findings.async_enable(commander.entities.values())
        take_commands(findings, commander)
    for match in matches:
        await _async_take_readings(findings, match, is_enabled=match is commander)
    await _async_take_unknown_car(findings, vehicle_id or charger_id, is_known=bool(vehicle if vehicle_id else charger))
    await _async_take_power(findings, commander)
    if "level_sensor" in findings.found:
        findings.guess(capacity_kwh=USUAL_CAPACITY_KWH)


def take_commands(findings: Findings, match: Match) -> None:
    """Command it as its brand is commanded, or leave it to the supplier."""
    if (recipe := match.profile.recipe) is None:
        findings.fixed |= {"brand": match.domain, "entity_id": match.ids["dispatches"]}
        findings.note("supplier", brand=match.name)
        return
    findings.command_by(match)
    findings.fixed["entity_id"] = match.ids[recipe.main]
    findings.offer(current_entity=match.ids.get("current"), phase_entity=match.ids.get("phases"))


def _commander(findings: Findings, matches: list[Match]) -> Match | None:
    if supplier := next((match for match in matches if "dispatches" in match.entities), None):
        return supplier
    if "entity_id" in findings.found:
        return None
    return next((match for match in matches if match.can_command), None)


async def _async_take_readings(findings: Findings, match: Match, *, is_enabled: bool) -> None:
    keys = {"plugged_entity": "cable", "power_sensor": "power", "level_sensor": "level", "target_entity": "target"}
    if is_enabled:
        findings.offer(**{key: match.ids.get(role) for key, role in keys.items()})
    else:
        await findings.async_enable([match.entities.get("capacity")])
        await findings.async_take(**{key: match.entities.get(role) for key, role in keys.items()})
    findings.offer(capacity_kwh=figures.capacity_kwh(findings.hass, match.ids.get("capacity")))


async def _async_take_unknown_charger(findings: Findings, device_id: str) -> None:
    """Take a metering plug's switch. A charger's only switch may be anything, such as its cable lock."""
    entities = finding.entities_of(findings.hass, device_id)
    cable, switch = finding.only(entities, "binary_sensor", "plug"), finding.only(entities, "switch")
    is_plug = not any(each.domain == "number" and each.unit_of_measurement == "A" for each in entities) and not cable
    power = finding.only(entities, "sensor", "power")
    await findings.async_take(entity_id=switch if is_plug else None, plugged_entity=cable, power_sensor=power)


async def _async_take_unknown_car(findings: Findings, device_id: str | None, *, is_known: bool) -> None:
    if not is_known:
        entities = finding.entities_of(findings.hass, device_id)
        level, cable = finding.only(entities, "sensor", "battery"), finding.only(entities, "binary_sensor", "plug")
        await findings.async_take(level_sensor=level, plugged_entity=cable)


async def _async_take_power(findings: Findings, commander: Match | None) -> None:
    """Go by the past, or else by what is usual. The charger's range says neither what the car takes nor the phases."""
    hass, usual = findings.hass, USUAL | dict(commander.profile.usual if commander else {})
    most_a = _most_a(hass, findings.found.get("current_entity"))
    past_kw = await figures.async_running_kw(hass, findings.found.get("power_sensor"))
    if past_kw and past_kw >= 6 * KW_PER_A:
        findings.guess(power_kw=round(past_kw, 1))  # It may have been turned down all week.
        findings.guess(phases=1 if past_kw <= min(1.05 * most_a * KW_PER_A, MOST_ON_ONE_PHASE_KW) else 3)
    else:
        power_kw = min(usual["power_kw"], round(most_a * KW_PER_A * usual["phases"], 1))
        findings.guess(power_kw=power_kw, phases=usual["phases"])


def _most_a(hass: HomeAssistant, entity_id: str | None) -> float:
    return (Dial(hass, entity_id).scale().most if entity_id else None) or 32
