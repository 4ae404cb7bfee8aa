"""The actions that are about prices."""

from datetime import datetime

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..common.compat import vol
from ..common.lookup import HOME_SCHEMA, async_home_for
from ..const import DOMAIN, MAX_PRICE
from .book import PriceBook
from .errors import PriceError
from .feeds.entity import read_entities, reader_for
from .reader.units import SCALES
from .special_days import DAYS_KEPT
from .timeline import DAY, MINUTE, utc

MAX_EVENT_DAYS = 366

_PRICE = vol.All(vol.Coerce(float), vol.Range(min=-MAX_PRICE, max=MAX_PRICE))
_READ_SCHEMA = vol.Schema(
    {
        vol.Required(ATTR_ENTITY_ID): cv.entity_id,
        vol.Optional("tomorrow_entity_id"): cv.entity_id,
        vol.Optional("unit"): vol.In(SCALES),
        vol.Optional("field"): cv.string,
    }
)
_ADD_SCHEMA = HOME_SCHEMA.extend(
    {
        vol.Optional("start"): cv.datetime,
        vol.Required("end"): cv.datetime,
        vol.Optional("price"): _PRICE,
        vol.Optional("export_price"): _PRICE,
    }
)
_CLEAR_SCHEMA = HOME_SCHEMA.extend({vol.Optional("start"): cv.datetime, vol.Optional("end"): cv.datetime})


@callback
def async_register_price_actions(hass: HomeAssistant) -> None:
    """Register the actions."""
    hass.services.async_register(DOMAIN, "read_prices", _async_read, _READ_SCHEMA, SupportsResponse.ONLY)
    hass.services.async_register(DOMAIN, "add_price_event", _async_add_event, _ADD_SCHEMA)
    hass.services.async_register(DOMAIN, "clear_price_events", _async_clear_events, _CLEAR_SCHEMA)


async def _async_read(call: ServiceCall) -> ServiceResponse:
    await _async_check_may_read(call)
    layout = {"layout": {"field": call.data["field"]}} if "field" in call.data else {}
    reader = reader_for({**call.data, **layout})
    reading = read_entities(call.hass, reader, call.data[ATTR_ENTITY_ID], call.data.get("tomorrow_entity_id"))
    if layout and not (reading.layout and reading.layout.field == call.data["field"]):
        raise PriceError("field_missing")
    return {
        "prices": [
            {"start": _local(start), "end": _local(end), "price": price} for start, end, price in reading.prices
        ],
        "field": reading.layout.field if reading.layout else None,
    }


async def _async_add_event(call: ServiceCall) -> None:
    book, prices = await _async_book(call), (call.data.get("price"), call.data.get("export_price"))
    if prices == (None, None):
        raise PriceError("event_without_price")
    start, end = _stretch(call)
    now = dt_util.utcnow().timestamp()
    if end <= now or end > now + MAX_EVENT_DAYS * DAY:
        raise PriceError("event_out_of_reach", days=MAX_EVENT_DAYS)
    book.async_add_event(max(start, int(now) - DAYS_KEPT * DAY), end, *prices)


async def _async_clear_events(call: ServiceCall) -> None:
    (await _async_book(call)).async_clear_events(*_stretch(call))


async def _async_check_may_read(call: ServiceCall) -> None:
    if call.context.user_id is None:
        return
    user = await call.hass.auth.async_get_user(call.context.user_id)
    for entity_id in filter(None, map(call.data.get, (ATTR_ENTITY_ID, "tomorrow_entity_id"))):
        if user is None or not user.permissions.check_entity(entity_id, POLICY_READ):
            raise Unauthorized(context=call.context, entity_id=entity_id, permission=POLICY_READ)


async def _async_book(call: ServiceCall) -> PriceBook:
    book: PriceBook = (await async_home_for(call)).runtime_data.home.prices
    return book


def _stretch(call: ServiceCall) -> tuple[int, int]:
    """Return a call's start and end to the minute. By default they are now, and as far ahead as events go."""
    start = _minute(call.data.get("start", dt_util.utcnow()))
    end = _minute(call.data["end"]) if "end" in call.data else start + 2 * MAX_EVENT_DAYS * DAY
    if end <= start:
        raise PriceError("event_ends_first")
    return start, end


def _minute(moment: datetime) -> int:
    return int(moment.replace(tzinfo=moment.tzinfo or dt_util.get_default_time_zone()).timestamp()) // MINUTE * MINUTE


def _local(instant: int) -> str:
    return dt_util.as_local(utc(instant)).isoformat()
