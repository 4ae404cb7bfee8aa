"""The actions that are about the grid connection."""

from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.util import dt as dt_util

from ..compat import vol
from ..const import DOMAIN, MAX_POWER_KW
from ..errors import refusal
from ..lookup import HOME_SCHEMA, async_home_for, moment_in
from ..slots import Draw

LIMIT_SCHEMA = HOME_SCHEMA.extend(
    {
        vol.Required("power_kw"): vol.Coerce(float),
        vol.Optional("start"): cv.datetime,
        vol.Required("end"): cv.datetime,
    }
)
RESET_SCHEMA = HOME_SCHEMA.extend({vol.Optional("power_kw"): vol.Coerce(float)})


@callback
def async_register_house_actions(hass: HomeAssistant) -> None:
    """Register the actions."""
    hass.services.async_register(DOMAIN, "limit_power", _async_limit_power, LIMIT_SCHEMA)
    hass.services.async_register(DOMAIN, "clear_power_limits", _async_clear_limits, HOME_SCHEMA)
    hass.services.async_register(DOMAIN, "reset_peak", _async_reset_peak, RESET_SCHEMA)


async def _async_limit_power(call: ServiceCall) -> None:
    home, now = (await async_home_for(call)).runtime_data, dt_util.utcnow()
    start, end = (max(moment_in(call, field) or now, now) for field in ("start", "end"))
    if end <= start:
        raise refusal("limit_ends_first")
    home.house.limit_power(Draw(start, end, _power_kw(call.data["power_kw"])))
    await home.async_planned()


async def _async_clear_limits(call: ServiceCall) -> None:
    home = (await async_home_for(call)).runtime_data
    home.house.clear_limits()
    await home.async_planned()


async def _async_reset_peak(call: ServiceCall) -> None:
    home = (await async_home_for(call)).runtime_data
    home.house.reset_peak(_power_kw(call.data["power_kw"]) if "power_kw" in call.data else None)
    await home.async_planned()


def _power_kw(power_kw: float) -> float:
    if not 0 <= power_kw < MAX_POWER_KW:
        raise refusal("bad_power", most=MAX_POWER_KW)
    return power_kw
