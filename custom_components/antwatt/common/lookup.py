"""Find the home, the devices or the time that an action names, for a user who may use it."""

from datetime import datetime, timedelta

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import ATTR_CONFIG_ENTRY_ID, ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..const import DOMAIN, MAX_NOTICE
from .compat import vol
from .errors import refusal

HOME_SCHEMA = vol.Schema({vol.Required(ATTR_CONFIG_ENTRY_ID): cv.string})


def moment_in(call: ServiceCall, field: str, most: timedelta = MAX_NOTICE) -> datetime | None:
    """Return a field's time in UTC, unless it is too far off. A time without a zone is the home's."""
    if (when := call.data.get(field)) is None:
        return None
    now = dt_util.utcnow()
    if abs(when.year - now.year) > 1 or dt_util.as_utc(when) > now + most:
        raise refusal("too_far_away", field=field, days=most.days)
    return dt_util.as_utc(when)


def loaded_entry(hass: HomeAssistant, entry_id: str) -> ConfigEntry:
    """Return a home that is running."""
    entry = hass.config_entries.async_get_entry(entry_id)
    if entry is None or entry.domain != DOMAIN:
        raise refusal("unknown_home")
    if entry.state is not ConfigEntryState.LOADED:
        raise refusal("home_not_loaded", name=entry.title)
    return entry


def _loaded_subentry(hass: HomeAssistant, device_id: str) -> tuple[ConfigEntry, str]:
    registered = dr.async_get(hass).async_get(device_id)
    for entry in hass.config_entries.async_entries(DOMAIN):
        for key in entry.subentries:
            if registered and (DOMAIN, key) in registered.identifiers:
                return loaded_entry(hass, entry.entry_id), key
    raise refusal("unknown_device")


async def async_home_for(call: ServiceCall, policy: str = POLICY_CONTROL) -> ConfigEntry:
    """Return the home that an action names, if the caller may control all its entities, or else read them."""
    user = await _async_caller(call)
    entry = loaded_entry(call.hass, call.data[ATTR_CONFIG_ENTRY_ID])
    if user and not may_use(user, er.async_entries_for_config_entry(er.async_get(call.hass), entry.entry_id), policy):
        raise Unauthorized(context=call.context, config_entry_id=entry.entry_id, permission=policy)
    return entry


async def async_devices_for(call: ServiceCall) -> list[tuple[ConfigEntry, str]]:
    """Return the home and the subentry id of each device that an action names, if the caller may control them."""
    user, registry, device_ids = await _async_caller(call), er.async_get(call.hass), call.data[ATTR_DEVICE_ID]
    entities = [entity for each in device_ids for entity in er.async_entries_for_device(registry, each, True)]
    if user and not may_use(user, entities, POLICY_CONTROL):
        raise Unauthorized(context=call.context, permission=POLICY_CONTROL)
    return [_loaded_subentry(call.hass, device_id) for device_id in dict.fromkeys(device_ids)]


def exists(hass: HomeAssistant, entity_id: str | None) -> bool:
    """Tell whether an entity is there under this id. One that was renamed is not."""
    if entity_id is None:
        return False
    return er.async_get(hass).async_is_registered(entity_id) or hass.states.get(entity_id) is not None


def registered_id(hass: HomeAssistant, entry_id: str, subentry_id: str) -> str | None:
    """Return a device's id in Home Assistant's registry."""
    registered = dr.async_entries_for_config_entry(dr.async_get(hass), entry_id)
    return next((each.id for each in registered if (DOMAIN, subentry_id) in each.identifiers), None)


def may_use(user: User, entities: list[er.RegistryEntry], policy: str) -> bool:
    """Tell whether a user may read, or control, all these entities."""
    return all(user.permissions.check_entity(entity.entity_id, policy) for entity in entities)


async def _async_caller(call: ServiceCall) -> User | None:
    """Return who called. An automation calls as nobody, and may do anything."""
    if call.context.user_id is None:
        return None
    if (user := await call.hass.auth.async_get_user(call.context.user_id)) is None:
        raise UnknownUser(context=call.context)
    return user
