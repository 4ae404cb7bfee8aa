"""The grid limit as people state it, and what is odd about one."""

import re
from typing import Any

from homeassistant.core import HomeAssistant

from ..common.sentences import say
from ..const import CONF_GRID_LIMIT_KW
from ..forms import fields, typed
from ..forms.typed import plain
from ..prices.errors import PriceError
from .prices.questions import Number

VOLTS = 230
LEAST_KW = 0.1
USUAL_KW = (2, 45)
FUSES_A = (16, 20, 25, 32, 35, 40, 50, 60, 63, 80, 100, 125, 150, 200)

_KW_IN = {"": 1, "kw": 1, "kva": 1, "w": 0.001, "va": 0.001}
_AMPS = re.compile(
    r"(?:(?P<phases>[13]) ?[x*\N{MULTIPLICATION SIGN}] ?)?(?P<amps>\d{1,3}) ?(?P<unit>a|amps?|amp[eè]res?)?"
)


class GridLimit(Number):
    """A power, or a main fuse with its phases."""

    def read(self, value: Any, hass: HomeAssistant) -> Any:
        """Return kW."""
        limit_kw = _power_kw(value)
        if fault := fields.power(self.key, LEAST_KW).check(hass, limit_kw):
            raise PriceError(fault.code, **fault.placeholders)
        return limit_kw


GRID_LIMIT = GridLimit(CONF_GRID_LIMIT_KW, unit="kW")


def limit_doubt(hass: HomeAssistant, limit_kw: float) -> str | None:
    """Question a limit that few homes have."""
    if limit_kw in FUSES_A:
        return say(hass, "setup_doubt_amps", limit=plain(limit_kw), **_as_fuse(limit_kw))
    if not USUAL_KW[0] <= limit_kw <= USUAL_KW[1]:
        return say(hass, "setup_doubt_limit", limit=plain(limit_kw))
    return None


def _power_kw(text: str) -> float:
    fuse = _AMPS.fullmatch(typed.tidy(text).casefold())
    if fuse and fuse["phases"]:
        return _fuse_kw(int(fuse["amps"]), int(fuse["phases"]))
    if fuse and fuse["unit"]:
        raise PriceError("needs_phases", amps=fuse["amps"], **_as_fuse(int(fuse["amps"])))
    number, unit = typed.amount(text)
    if (scale := _KW_IN.get(unit.casefold())) is None:
        raise PriceError("wrong_unit", value=text)
    typed.amount(text, may_be_thousands=scale < 1)
    return round(number * scale, 6)


def _fuse_kw(amps: float, phases: int) -> float:
    return amps * phases * VOLTS / 1000


def _as_fuse(amps: float) -> dict[str, str]:
    return {"one": plain(_fuse_kw(amps, 1)), "three": plain(_fuse_kw(amps, 3))}
