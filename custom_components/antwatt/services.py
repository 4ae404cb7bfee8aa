"""The actions that ask for runs and show the plan."""

from collections.abc import Callable
from datetime import datetime, timedelta

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from .clock import MINUTE
from .compat import vol
from .const import DOMAIN, MAX_POWER_KW, MAX_RUN_TIME
from .devices.base import AnyDevice, Wish
from .errors import refusal
from .lookup import HOME_SCHEMA, async_devices_for, async_home_for, moment_in
from .responses import plan_response, trade_off_response
from .trade_off import async_trade_off

MAX_ENERGY_KWH = MAX_POWER_KW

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
    wish = _wish(call, dt_util.utcnow())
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


def _wish(call: ServiceCall, now: datetime) -> Wish:
    """Check a request's fields."""
    earliest, deadline = moment_in(call, "earliest"), moment_in(call, "deadline")
    run_time: timedelta | None = call.data.get("run_time")
    energy_kwh: float | None = call.data.get("energy_kwh")
    if deadline and deadline <= now:
        raise refusal("deadline_passed", deadline=dt_util.as_local(deadline).strftime("%Y-%m-%d %H:%M"))
    if earliest and deadline and deadline <= earliest:
        raise refusal("deadline_before_earliest")
    if run_time is not None and not MINUTE <= run_time <= MAX_RUN_TIME:
        raise refusal("bad_run_time")
    if energy_kwh is not None and not 0 < energy_kwh <= MAX_ENERGY_KWH:
        raise refusal("bad_energy", most=MAX_ENERGY_KWH)
    return Wish(earliest=earliest, deadline=deadline, run_time=run_time, energy_kwh=energy_kwh)
