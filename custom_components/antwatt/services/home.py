"""The actions on a whole home: its plan, its past, its limits and its holidays."""

from datetime import timedelta

from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..common.compat import vol
from ..common.errors import refusal
from ..common.lookup import HOME_SCHEMA, async_home_for, moment_in
from ..const import DOMAIN, MAX_POWER_KW
from ..control.home import Home
from ..coordinator import AntwattConfigEntry
from ..model.clock import Period
from ..model.slots import Draw
from ..views.history import async_history_response
from ..views.responses import plan_response, trade_off_response
from ..views.trade_off import async_trade_off

MAX_AWAY = timedelta(days=365)

LIMIT_SCHEMA = HOME_SCHEMA.extend(
    {
        vol.Required("power_kw"): vol.Coerce(float),
        vol.Optional("start"): cv.datetime,
        vol.Required("end"): cv.datetime,
    }
)
HISTORY_SCHEMA = HOME_SCHEMA.extend({vol.Required("start"): cv.datetime, vol.Required("end"): cv.datetime})
AWAY_SCHEMA = HOME_SCHEMA.extend({vol.Optional("start"): cv.datetime, vol.Required("end"): cv.datetime})
RESET_SCHEMA = HOME_SCHEMA.extend({vol.Optional("power_kw"): vol.Coerce(float)})


@callback
def async_register_home_actions(hass: HomeAssistant) -> None:
    """Register the actions."""
    hass.services.async_register(DOMAIN, "replan", _async_replan, HOME_SCHEMA)
    hass.services.async_register(DOMAIN, "get_plan", _async_get_plan, HOME_SCHEMA, SupportsResponse.ONLY)
    hass.services.async_register(DOMAIN, "get_history", _async_get_history, HISTORY_SCHEMA, SupportsResponse.ONLY)
    hass.services.async_register(DOMAIN, "trade_off", _async_trade_off, HOME_SCHEMA, SupportsResponse.ONLY)
    hass.services.async_register(DOMAIN, "limit_power", _async_limit_power, LIMIT_SCHEMA)
    hass.services.async_register(DOMAIN, "clear_power_limits", _async_clear_limits, HOME_SCHEMA)
    hass.services.async_register(DOMAIN, "away", _async_away, AWAY_SCHEMA)
    hass.services.async_register(DOMAIN, "reset_peak", _async_reset_peak, RESET_SCHEMA)


async def _async_home(call: ServiceCall, policy: str = POLICY_CONTROL) -> Home:
    entry: AntwattConfigEntry = await async_home_for(call, policy)
    entry.runtime_data.quotes.attend()
    return entry.runtime_data.home


async def _async_replan(call: ServiceCall) -> None:
    home = await _async_home(call)
    home.request_plan(at_once=True)
    await home.async_planned()
    if home.planning.failing_since:
        raise HomeAssistantError(
            translation_domain=DOMAIN, translation_key="planning_failed", translation_placeholders={"name": home.name}
        )


async def _async_get_plan(call: ServiceCall) -> ServiceResponse:
    entry: AntwattConfigEntry = await async_home_for(call, POLICY_READ)
    coordinator = entry.runtime_data
    await coordinator.quotes.async_ready()
    return plan_response(coordinator.home)


async def _async_get_history(call: ServiceCall) -> ServiceResponse:
    entry: AntwattConfigEntry = await async_home_for(call, POLICY_READ)
    coordinator = entry.runtime_data
    zone = dt_util.get_default_time_zone()
    start, end = (when.replace(tzinfo=when.tzinfo or zone) for when in (call.data["start"], call.data["end"]))
    if end <= start:
        raise refusal("history_ends_first")
    await coordinator.home.async_planned()
    now = dt_util.utcnow()
    past = await coordinator.ledger.history.async_past(Period(start, end), now)
    return await async_history_response(coordinator.home, past, now)


async def _async_trade_off(call: ServiceCall) -> ServiceResponse:
    home = await _async_home(call, POLICY_READ)
    await home.async_planned()
    return trade_off_response(home, await async_trade_off(home))


async def _async_away(call: ServiceCall) -> None:
    home, now = await _async_home(call), dt_util.utcnow()
    # However long ago an end was, it withdraws the absence.
    end = now if call.data["end"].year < now.year - 1 else moment_in(call, "end", MAX_AWAY) or now
    start = max(moment_in(call, "start", MAX_AWAY) or now, now)
    if now < end <= start:
        raise refusal("away_ends_first")
    home.set_away(Period(min(start, end), end))
    await home.async_planned()


async def _async_limit_power(call: ServiceCall) -> None:
    home, now = await _async_home(call), dt_util.utcnow()
    start, end = (max(moment_in(call, name) or now, now) for name in ("start", "end"))
    if end <= start:
        raise refusal("limit_ends_first")
    home.house.limit_power(Draw(start, end, _power_kw(call.data["power_kw"])))
    await home.async_house_changed()


async def _async_clear_limits(call: ServiceCall) -> None:
    home = await _async_home(call)
    home.house.clear_limits()
    await home.async_house_changed()


async def _async_reset_peak(call: ServiceCall) -> None:
    home = await _async_home(call)
    home.house.reset_peak(_power_kw(call.data["power_kw"]) if "power_kw" in call.data else None)
    await home.async_house_changed()


def _power_kw(power_kw: float) -> float:
    if not 0 <= power_kw < MAX_POWER_KW:
        raise refusal("bad_power", most=MAX_POWER_KW)
    return power_kw
