"""Finds the phase currents that belong to a grid meter."""

import re

from homeassistant.core import HomeAssistant
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from . import finding

# As in current_l1, currentL1, l1_current and a_current.
NAMED = re.compile(r"current_?l([123])|(?<![a-z0-9])l([123])_?current|[-_]([abc])_current$", re.IGNORECASE)
NUMBERS = {"a": "1", "b": "2", "c": "3"}


async def async_phase_currents(hass: HomeAssistant, power_entity_id: str) -> list[str]:
    """Return L1, or L1 to L3, if the power sensor's device leaves no doubt of them. Many come disabled."""
    entity = er.async_get(hass).async_get(power_entity_id)
    if entity is None or entity.device_id is None or entity.config_entry_id is None:
        return []
    siblings = dr.async_entries_for_config_entry(dr.async_get(hass), entity.config_entry_id)
    # Some meters show each phase as a device of its own.
    device_ids = [entity.device_id, *(each.id for each in siblings if each.via_device_id == entity.device_id)]
    sensors = [each for device_id in device_ids for each in finding.entities_of(hass, device_id)]
    found = {
        number: finding.only([each for each in sensors if _number(each) == number], "sensor", "current")
        for number in "123"
    }
    currents = list(filter(None, found.values()))
    if not found["1"] or len(currents) == 2:
        return []
    await finding.async_enable(hass, currents)
    return [each.entity_id for each in currents]


def _number(entity: er.RegistryEntry) -> str | None:
    match = NAMED.search(entity.unique_id)
    name = next(filter(None, match.groups())).lower() if match else None
    return NUMBERS.get(name or "", name)
