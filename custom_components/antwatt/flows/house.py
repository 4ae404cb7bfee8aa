"""The form for the home's meters and forecasts."""

from collections.abc import Callable
from dataclasses import replace

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT
from homeassistant.core import HomeAssistant
from homeassistant.helpers import selector
from homeassistant.loader import IntegrationNotLoaded, async_get_loaded_integration
from homeassistant.util.unit_conversion import EnergyConverter

from ..const import DOMAIN
from ..drivers import states
from ..forms import fields
from ..forms.fields import Check, Fault, Field
from ..house.dashboard import async_dashboard_meters
from ..house.forecasts import read_entity
from ..house.meters import CONF_METERS
from ..model.phases import PHASES

MAX_SOURCES = 10
LEAST_FUSE_A, MOST_FUSE_A = 6, 630
ENERGY_KEYS = ("import_energy", "export_energy", "generation_energy", "charge_energy", "discharge_energy")
OPPOSITES = {"export_power": "grid_power", "export_energy": "import_energy", "discharge_energy": "charge_energy"}


async def async_offered_meters(hass: HomeAssistant) -> dict[str, list[str]]:
    """Return the Energy dashboard's sources, unless they are another home's."""
    offered = await async_dashboard_meters(hass)
    homes = [entry.data.get(CONF_METERS, {}) for entry in hass.config_entries.async_entries(DOMAIN)]
    taken = any(set(ids) & set(meters.get(key, ())) for meters in homes for key, ids in offered.items())
    return {} if taken else offered


def meter_fields(hass: HomeAssistant, shown: dict[str, list[str]]) -> list[Field]:
    """Return the form's fields. What it shows at first is accepted even while its integration is down."""

    def check_power(hass: HomeAssistant, entity_id: str) -> Fault | None:
        down = hass.states.get(entity_id) is None and any(entity_id in shown.get(key, ()) for key in powers)
        return None if down else fields.check_power_sensor(hass, entity_id)

    def check_forecast(hass: HomeAssistant, entity_id: str) -> Fault | None:
        state = hass.states.get(entity_id)
        readable = entity_id in shown.get("forecast_entities", ()) or (state and read_entity(state))
        return None if readable else Fault("no_forecast")

    power = selector.EntitySelector({"domain": "sensor", "device_class": "power", "multiple": True})
    powers = ("grid_power", "generation_power", "battery_power", "export_power")
    grid, generation, battery, export = (Field(key, power, _each(check_power)) for key in powers)
    energy = selector.StatisticSelector({"multiple": True})
    entities = selector.EntitySelector({"domain": "sensor", "multiple": True})
    forecasts = [Field("forecast_entities", entities, _each(check_forecast))]
    if options := _forecasters(hass, shown.get("forecast_entries", [])):
        forecasts.insert(0, Field("forecast_entries", selector.SelectSelector({"options": options, "multiple": True})))
    currents = selector.EntitySelector(
        {"domain": "sensor", "device_class": "current", "multiple": True, "reorder": True}
    )

    def check_currents(hass: HomeAssistant, ids: list[str]) -> Fault | None:
        if len(ids) > len(PHASES) or len(set(ids)) < len(ids):
            return Fault("too_many_sources", {"most": str(len(PHASES))})
        new = [each for each in ids if each not in shown.get("phase_currents", ()) or hass.states.get(each)]
        return _each(_check_current)(hass, new)

    return [
        grid,
        generation,
        battery,
        *fields.folded(
            "fuse",
            fields.number("fuse_a", "A", LEAST_FUSE_A, MOST_FUSE_A),
            Field("phase_currents", currents, check_currents),
        ),
        *fields.folded("energy", *(Field(key, energy, _each(_check_energy)) for key in ENERGY_KEYS)),
        *fields.folded("forecast", *forecasts),
        *fields.folded("export", export, fields.power("export_limit_kw", 0)),
    ]


def cancelling_faults(answers: dict[str, list[str]]) -> dict[str, Fault]:
    """Refuse a meter that is given for both directions, where it would always read zero."""
    return {
        key: Fault("both_directions")
        for key, opposite in OPPOSITES.items()
        if set(answers.get(key, ())) & set(answers.get(opposite, ()))
    }


def _each(check: Callable[[HomeAssistant, str], Fault | None]) -> Check:
    def check_all(hass: HomeAssistant, ids: list[str]) -> Fault | None:
        if len(ids) > MAX_SOURCES or len(set(ids)) < len(ids):
            return Fault("too_many_sources", {"most": str(MAX_SOURCES)})
        faults = (replace(fault, placeholders={"source": each}) for each in ids if (fault := check(hass, each)))
        return next(faults, None)

    return check_all


def _check_current(hass: HomeAssistant, entity_id: str) -> Fault | None:
    has_unit = states.current_unit(hass.states.get(entity_id))
    return fields.check_entity(hass, entity_id) or (None if has_unit else Fault("not_amps"))


def _check_energy(hass: HomeAssistant, statistic_id: str) -> Fault | None:
    state = hass.states.get(statistic_id)
    wrong = state is not None and state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) not in EnergyConverter.VALID_UNITS
    return Fault("not_energy") if wrong else None


def _forecasters(hass: HomeAssistant, chosen: list[str]) -> list[selector.SelectOptionDict]:
    """List the entries of the integrations that can give the Energy dashboard a forecast."""

    def has_platform(domain: str) -> bool:
        try:
            return bool(async_get_loaded_integration(hass, domain).platforms_exists(["energy"]))
        except IntegrationNotLoaded:
            return False

    return [
        {"value": entry.entry_id, "label": f"{entry.title} ({entry.domain})"}
        for entry in hass.config_entries.async_entries(include_ignore=False)
        if entry.entry_id in chosen or has_platform(entry.domain)
    ]
