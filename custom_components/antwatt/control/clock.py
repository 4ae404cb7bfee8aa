"""The minute's tick, on the event loop's clock, and what to do about a time of day that cannot be trusted."""

from collections.abc import Callable
from dataclasses import is_dataclass
from datetime import datetime
from typing import Any, get_args, get_type_hints

from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later
from homeassistant.util import dt as dt_util

from ..model.clock import MINUTE
from ..model.witness import PAST

# The tick comes this long after the minute, so that it never finds the last one.
LATE_SECONDS = 0.05


class Ticker:
    """Calls back at each full minute. Unlike a timer set for a time of day, it outlives a clock that is put back."""

    def __init__(self, hass: HomeAssistant, on_minute: Callable[[], None]) -> None:
        self._hass, self._on_minute = hass, on_minute
        self._cancel: CALLBACK_TYPE | None = None
        self._offset = self._present_offset()

    @property
    def has_jumped(self) -> bool:
        """Whether the time of day has been set since the last tick."""
        return abs(self._present_offset() - self._offset) > MINUTE.total_seconds()

    def start(self) -> CALLBACK_TYPE:
        """Begin, and return what stops it."""
        self._offset = self._present_offset()
        self._wait()
        return lambda: self._cancel() if self._cancel else None

    def _present_offset(self) -> float:
        return dt_util.utcnow().timestamp() - self._hass.loop.time()

    def _wait(self) -> None:
        seconds = 60 - dt_util.utcnow().timestamp() % 60 + LATE_SECONDS
        self._cancel = async_call_later(self._hass, seconds, HassJob(self._tick, cancel_on_shutdown=True))

    @callback
    def _tick(self, _: datetime) -> None:
        self._wait()
        self._on_minute()
        if not self.has_jumped:
            self._offset = self._present_offset()


def pull_back(memory: Any, now: datetime) -> None:
    """Take each time that is said to be past, but has yet to come, as now."""
    if isinstance(memory, list):
        for item in memory:
            pull_back(item, now)
    elif is_dataclass(memory):
        for name, hint in get_type_hints(type(memory), include_extras=True).items():
            value = getattr(memory, name)
            if PAST in get_args(hint) and value is not None:
                object.__setattr__(memory, name, min(value, now))
            else:
                pull_back(value, now)
