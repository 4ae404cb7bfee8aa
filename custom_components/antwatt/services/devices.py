"""The actions that tell devices what is wanted of them."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..common.compat import vol
from ..common.errors import refusal
from ..common.lookup import async_devices_for, moment_in
from ..const import DOMAIN, MAX_POWER_KW, MAX_RUN_TIME
from ..control import asking
from ..control.device import Device
from ..control.home import Home
from ..control.week import changed_days
from ..model.clock import MINUTE, WEEKDAYS
from ..model.routine import OwnDay
from ..model.targets import Amount, Request

MAX_ENERGY_KWH = MAX_POWER_KW


def _run_time(value: Any) -> timedelta:
    try:
        run_time: timedelta = cv.time_period(value)
    except OverflowError, ValueError:
        return timedelta.max
    return run_time


AMOUNT = {
    vol.Optional("run_time"): _run_time,
    vol.Optional("energy_kwh"): vol.Coerce(float),
    vol.Optional("target_level"): vol.Coerce(float),
}
DEVICE_SCHEMA = vol.Schema({vol.Required(ATTR_DEVICE_ID): vol.All(cv.ensure_list, [cv.string], vol.Length(min=1))})
REQUEST_SCHEMA = DEVICE_SCHEMA.extend(
    {
        vol.Optional("earliest"): cv.datetime,
        vol.Optional("deadline"): cv.datetime,
        **AMOUNT,
        vol.Optional("additional", default=False): cv.boolean,
    }
)
CANCEL_SCHEMA = DEVICE_SCHEMA.extend({vol.Optional("deadline"): cv.datetime})
ROUTINE_SCHEMA = DEVICE_SCHEMA.extend(
    {
        vol.Required("days"): vol.All(cv.ensure_list, [vol.In(WEEKDAYS)], vol.Length(min=1, max=len(WEEKDAYS))),
        vol.Optional("enabled"): cv.boolean,
        vol.Optional("earliest"): cv.time,
        vol.Optional("deadline"): cv.time,
        **AMOUNT,
    }
)


@callback
def async_register_device_actions(hass: HomeAssistant) -> None:
    """Register the actions."""
    hass.services.async_register(DOMAIN, "request", _async_request, REQUEST_SCHEMA)
    hass.services.async_register(DOMAIN, "run_now", _async_run_now, DEVICE_SCHEMA)
    hass.services.async_register(DOMAIN, "cancel", _async_cancel, CANCEL_SCHEMA)
    hass.services.async_register(DOMAIN, "resume", _async_resume, DEVICE_SCHEMA)
    hass.services.async_register(DOMAIN, "set_routine", _async_set_routine, ROUTINE_SCHEMA)
    hass.services.async_register(DOMAIN, "clear_deadline", _async_clear_deadline, DEVICE_SCHEMA)


async def _async_request(call: ServiceCall) -> None:
    request = _request(call, dt_util.utcnow())
    await _async_tell(
        call,
        lambda device, now: asking.request(device, request, now),
        lambda device, now: asking.target_for(device, request, now),
    )


async def _async_run_now(call: ServiceCall) -> None:
    await _async_tell(call, asking.run_now)


async def _async_cancel(call: ServiceCall) -> None:
    if deadline := moment_in(call, "deadline"):
        await _async_tell(
            call,
            lambda device, now: asking.withdraw(device, deadline, now),
            lambda device, now: asking.run_due(device, deadline, now),
        )
    else:
        await _async_tell(call, asking.cancel)


async def _async_resume(call: ServiceCall) -> None:
    await _async_tell(call, asking.take_up_again, lambda device, _: None)


async def _async_set_routine(call: ServiceCall) -> None:
    times = {
        key: call.data[key].replace(second=0, microsecond=0) for key in ("earliest", "deadline") if key in call.data
    }
    amount = _amount(call)
    change = OwnDay(enabled=call.data.get("enabled"), amount=None if amount == Amount() else amount, **times)

    def changed(device: Device, _: datetime) -> dict[str, OwnDay]:
        return changed_days(device, call.data["days"], change)

    await _async_tell(call, lambda device, now: asking.set_days(device, changed(device, now)), changed)


async def _async_clear_deadline(call: ServiceCall) -> None:
    def check(device: Device, _: datetime) -> None:
        if not device.may_lack_deadline:
            raise refusal("needs_deadline", name=device.name)

    await _async_tell(call, lambda device, now: asking.set_deadline(device, None, now), check)


async def _async_tell(
    call: ServiceCall,
    tell: Callable[[Device, datetime], None],
    check: Callable[[Device, datetime], object] = lambda device, _: device.bookable,
) -> None:
    """Tell all the named devices, or none if one of them refuses."""
    entries = await async_devices_for(call)
    named: list[tuple[Home, str]] = [(entry.runtime_data.home, key) for entry, key in entries]
    if any(key not in home.devices for home, key in named):
        raise refusal("unknown_device")
    now = dt_util.utcnow()
    for step in (check, tell):
        for home, key in named:
            step(home.devices[key], now)
    for entry, _ in entries:
        entry.runtime_data.quotes.attend()
        await entry.runtime_data.home.async_planned()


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
