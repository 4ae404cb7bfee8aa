"""A device's size and power, as far as its entities or their history show them."""

import asyncio
from contextlib import suppress

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, UnitOfEnergy
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
from homeassistant.util.unit_conversion import EnergyConverter
import numpy as np

from ..model.clock import DAY, SLOT
from ..model.slots import Slots, slot_start
from . import history, states
from .entities import NUMBER_DOMAINS, Dial

PAST = 7 * DAY
RECORDER_SECONDS = 10
STANDBY_KW = 0.015


def capacity_kwh(hass: HomeAssistant, entity_id: str | None) -> float | None:
    """Read a battery's size in its own unit."""
    state = states.state_of(hass, entity_id)
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None
    if not (size := states.number(state)) or unit not in EnergyConverter.VALID_UNITS:
        return None
    return round(EnergyConverter.convert(size, unit, UnitOfEnergy.KILO_WATT_HOUR), 2) if size > 0 else None


def rated_kw(hass: HomeAssistant, entity_id: str | None) -> float | None:
    """Read a sensor's power, or the highest that a number takes."""
    if entity_id is None or entity_id.partition(".")[0] not in NUMBER_DOMAINS:
        return states.power_kw(states.state_of(hass, entity_id)) or None
    scale = Dial(hass, entity_id).scale()
    return scale.most / scale.per_kw if scale.most and scale.per_kw else None


async def async_running_kw(hass: HomeAssistant, entity_id: str | None, *, mean: bool = False) -> float | None:
    """Return what a load has lately drawn when it ran: its full power, or the mean. Without a past, its draw now."""
    if entity_id is None:
        return None
    past_kw = np.array([states.power_kw(hass.states.get(entity_id)) or 0.0])
    with suppress(TimeoutError):
        async with asyncio.timeout(RECORDER_SECONDS):
            slots = Slots(slot_start(dt_util.utcnow()) - PAST, PAST // SLOT)
            past_kw = np.append(past_kw, await history.async_power_kw(hass, entity_id, slots))
    running_kw = past_kw[past_kw > STANDBY_KW]
    if not running_kw.size:
        return None
    return round(float(running_kw.mean() if mean else np.quantile(running_kw, 0.9)), 2)
