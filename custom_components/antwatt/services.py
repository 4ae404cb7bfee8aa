"""The actions that ask for runs and show the plan."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.const import ATTR_CONFIG_ENTRY_ID, ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from .clock import MINUTE
from .compat import vol
from .const import DOMAIN, MAX_NOTICE, MAX_POWER_KW, MAX_RUN_TIME
from .devices.base import AnyDevice, Wish
from .errors import refusal
from .lookup import async_devices_for, async_home_for
from .responses import plan_response, trade_off_response
from .trade_off import async_trade_off

MAX_ENERGY_KWH = MAX_POWER_KW

HOME_SCHEMA = vol.Schema({vol.Required(ATTR_CONFIG_ENTRY_ID): cv.string})
DEVICE_SCHEMA = vol.Schema({vol.Required(ATTR_DEVICE_ID): vol.All(cv.ensure_list, [cv.string], vol.Length(min=1))})
REQUEST_SCHEMA = DEVICE_SCHEMA.extend(
    {
        vol.Optional("earliest"): cv.datetime,
        vol.Optional("deadline"): cv.datetime,
        vol.Optional("run_time"): cv.time_period,
        vol.Optional("energy_kwh"): vol.Coerce(float),
    }
)


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register the actions."""
    hass.services.async_register(DOMAIN, "request", _async_request, REQUEST_SCHEMA)
    hass.services.async_register(DOMAIN, "run_now", _async_run_now, DEVICE_SCHEMA)
    hass.services.async_register(DOMAIN, "cancel", _async_cancel, DEVICE_SCHEMA)
    hass.services.async_register(DOMAIN, "replan", _async_replan, HOME_SCHEMA)
    hass.services.async_register(DOMAIN, "get_plan", _async_get_plan, HOME_SCHEMA, SupportsResponse.ONLY)
    hass.services.async_register(DOMAIN, "trade_off", _async_trade_off, HOME_SCHEMA, SupportsResponse.ONLY)


async def _async_request(call: ServiceCall) -> None:
    wish = _wish(call.data, dt_util.utcnow())
    await _async_tell_devices(call, lambda device, now: device.request(wish, now))


async def _async_run_now(call: ServiceCall) -> None:
    await _async_tell_devices(call, lambda device, now: device.run_now(now))


async def _async_cancel(call: ServiceCall) -> None:
    await _async_tell_devices(call, lambda device, now: device.cancel(now))


async def _async_tell_devices(call: ServiceCall, tell: Callable[[AnyDevice, datetime], None]) -> None:
    devices = await async_devices_for(call)
    for device in devices:
        tell(device, dt_util.utcnow())
    for device in devices:
        await device.home.async_planned()


async def _async_replan(call: ServiceCall) -> None:
    coordinator = (await async_home_for(call)).runtime_data
    coordinator.request_plan(at_once=True)
    await coordinator.async_planned()


async def _async_get_plan(call: ServiceCall) -> ServiceResponse:
    coordinator = (await async_home_for(call, POLICY_READ)).runtime_data
    await coordinator.async_planned()
    return plan_response(coordinator)


async def _async_trade_off(call: ServiceCall) -> ServiceResponse:
    coordinator = (await async_home_for(call, POLICY_READ)).runtime_data
    await coordinator.async_planned()
    return trade_off_response(coordinator, await async_trade_off(coordinator))


def _wish(data: dict[str, Any], now: datetime) -> Wish:
    """Check a request's fields. Times without a zone are the home's."""
    earliest, deadline = (_moment(data, key, now) for key in ("earliest", "deadline"))
    run_time: timedelta | None = data.get("run_time")
    energy_kwh: float | None = data.get("energy_kwh")
    if deadline and deadline <= now:
        raise refusal("deadline_passed", deadline=dt_util.as_local(deadline).strftime("%Y-%m-%d %H:%M"))
    if earliest and deadline and deadline <= earliest:
        raise refusal("deadline_before_earliest")
    if run_time is not None and not MINUTE <= run_time <= MAX_RUN_TIME:
        raise refusal("bad_run_time")
    if energy_kwh is not None and not 0 < energy_kwh <= MAX_ENERGY_KWH:
        raise refusal("bad_energy", most=MAX_ENERGY_KWH)
    return Wish(earliest=earliest, deadline=deadline, run_time=run_time, energy_kwh=energy_kwh)


def _moment(data: dict[str, Any], key: str, now: datetime) -> datetime | None:
    if (when := data.get(key)) is None:
        return None
    if abs(when.year - now.year) > 1 or dt_util.as_utc(when) > now + MAX_NOTICE:
        raise refusal("too_far_away", field=key, days=MAX_NOTICE.days)
    return dt_util.as_utc(when)
