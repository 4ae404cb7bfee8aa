"""The actions that ask for runs, limit the power and show the plan and the past."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from .common.compat import vol
from .common.errors import refusal
from .common.lookup import HOME_SCHEMA, async_devices_for, async_home_for, moment_in
from .const import DOMAIN, MAX_POWER_KW, MAX_RUN_TIME
from .control.device import Device
from .control.home import Home
from .coordinator import AntwattConfigEntry
from .model.clock import MINUTE, Period
from .model.slots import Draw
from .model.targets import Amount, Request
from .views.history import async_history_response
from .views.responses import plan_response, trade_off_response
from .views.trade_off import async_trade_off

MAX_ENERGY_KWH = MAX_POWER_KW


def _run_time(value: Any) -> timedelta:
    try:
        run_time: timedelta = cv.time_period(value)
    except OverflowError, ValueError:
        return timedelta.max
    return run_time


DEVICE_SCHEMA = vol.Schema({vol.Required(ATTR_DEVICE_ID): vol.All(cv.ensure_list, [cv.string], vol.Length(min=1))})
REQUEST_SCHEMA = DEVICE_SCHEMA.extend(
    {
        vol.Optional("earliest"): cv.datetime,
        vol.Optional("deadline"): cv.datetime,
        vol.Optional("run_time"): _run_time,
        vol.Optional("energy_kwh"): vol.Coerce(float),
        vol.Optional("target_level"): vol.Coerce(float),
        vol.Optional("additional", default=False): cv.boolean,
    }
)
LIMIT_SCHEMA = HOME_SCHEMA.extend(
    {
        vol.Required("power_kw"): vol.Coerce(float),
        vol.Optional("start"): cv.datetime,
        vol.Required("end"): cv.datetime,
    }
)
HISTORY_SCHEMA = HOME_SCHEMA.extend({vol.Required("start"): cv.datetime, vol.Required("end"): cv.datetime})
RESET_SCHEMA = HOME_SCHEMA.extend({vol.Optional("power_kw"): vol.Coerce(float)})


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register the actions."""
    hass.services.async_register(DOMAIN, "request", _async_request, REQUEST_SCHEMA)
    hass.services.async_register(DOMAIN, "run_now", _async_run_now, DEVICE_SCHEMA)
    hass.services.async_register(DOMAIN, "cancel", _async_cancel, DEVICE_SCHEMA)
    hass.services.async_register(DOMAIN, "replan", _async_replan, HOME_SCHEMA)
    hass.services.async_register(DOMAIN, "get_plan", _async_get_plan, HOME_SCHEMA, SupportsResponse.ONLY)
    hass.services.async_register(DOMAIN, "get_history", _async_get_history, HISTORY_SCHEMA, SupportsResponse.ONLY)
    hass.services.async_register(DOMAIN, "trade_off", _async_trade_off, HOME_SCHEMA, SupportsResponse.ONLY)
    hass.services.async_register(DOMAIN, "limit_power", _async_limit_power, LIMIT_SCHEMA)
    hass.services.async_register(DOMAIN, "clear_power_limits", _async_clear_limits, HOME_SCHEMA)
    hass.services.async_register(DOMAIN, "reset_peak", _async_reset_peak, RESET_SCHEMA)


async def _async_request(call: ServiceCall) -> None:
    request = _request(call, dt_util.utcnow())
    await _async_tell(
        call, lambda device, now: device.request(request, now), lambda device, now: device.target_for(request, now)
    )


async def _async_run_now(call: ServiceCall) -> None:
    await _async_tell(call, Device.run_now)


async def _async_cancel(call: ServiceCall) -> None:
    await _async_tell(call, Device.cancel)


async def _async_tell(
    call: ServiceCall,
    tell: Callable[[Device, datetime], None],
    check: Callable[[Device, datetime], object] = lambda device, _: device.bookable,
) -> None:
    """Tell all the named devices, or none if one of them refuses."""
    named: list[tuple[Home, str]] = [(entry.runtime_data.home, key) for entry, key in await async_devices_for(call)]
    if any(key not in home.devices for home, key in named):
        raise refusal("unknown_device")
    now = dt_util.utcnow()
    for step in (check, tell):
        for home, key in named:
            step(home.devices[key], now)
    for home, _ in named:
        await home.async_planned()


async def _async_home(call: ServiceCall, policy: str = POLICY_CONTROL) -> Home:
    entry: AntwattConfigEntry = await async_home_for(call, policy)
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
    home = await _async_home(call, POLICY_READ)
    await home.async_planned()
    return plan_response(home)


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


def _request(call: ServiceCall, now: datetime) -> Request:
    """Check a request's times."""
    earliest, deadline = moment_in(call, "earliest"), moment_in(call, "deadline")
    if deadline and deadline <= now:
        raise refusal("deadline_passed", deadline=dt_util.as_local(deadline).strftime("%Y-%m-%d %H:%M"))
    if earliest and deadline and deadline <= earliest:
        raise refusal("deadline_before_earliest")
    return Request(earliest=earliest, deadline=deadline, amount=_amount(call), additional=call.data["additional"])


def _amount(call: ServiceCall) -> Amount:
    """Check a request's amount."""
    run_time, energy_kwh, level = (call.data.get(name) for name in ("run_time", "energy_kwh", "target_level"))
    if run_time is not None and not MINUTE <= run_time <= MAX_RUN_TIME:
        raise refusal("bad_run_time")
    if energy_kwh is not None and not 0 < energy_kwh <= MAX_ENERGY_KWH:
        raise refusal("bad_energy", most=MAX_ENERGY_KWH)
    if level is not None and not 1 <= level <= 100:
        raise refusal("bad_level")
    if level and (run_time or energy_kwh):
        raise refusal("level_or_amount")
    return Amount(run_time=run_time, energy_kwh=energy_kwh, level=level)
