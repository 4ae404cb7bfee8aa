"""Tries a charger or a battery for a moment: command it, watch the power, and put it back."""

import asyncio
from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any

from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from .capabilities import Driver, Keeper
from .sending import async_send

LOOK_EVERY = timedelta(seconds=5)
PATIENCE = timedelta(minutes=3)
# An oven's thermostat can move a grid meter once, so a change has to be there at two looks.
LOOKS_TO_BE_SURE = 2


class Outcome(StrEnum):
    """What a trial showed."""

    WORKS = "works"
    WRONG_WAY = "wrong_way"
    NO_EFFECT = "no_effect"
    REFUSED = "refused"
    NO_METER = "no_meter"
    NO_ROOM = "no_room"
    NOT_NOW = "not_now"


@dataclass(frozen=True)
class Result:
    """An outcome, with the change in power behind it."""

    outcome: Outcome
    change_kw: float = 0.0
    put_back: bool | None = None
    """Whether the device was seen to be as before. None if nothing was sent."""


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """What to set, in order, and what that should do to the power."""

    settings: list[tuple[Driver[Any], Any]]
    expected_kw: float
    power_kw: Callable[[], float | None]
    """The device's own draw, if that is measured."""


class Trial:
    """Once begun it puts the device back by itself, whether or not anybody waits for the result."""

    def __init__(self, hass: HomeAssistant, experiment: Experiment) -> None:
        self._hass, self._experiment = hass, experiment
        self.result: asyncio.Future[Result] = hass.loop.create_future()
        self._found: list[tuple[Driver[Any], Any]] = []
        self._before_kw, self._since = 0.0, dt_util.utcnow()
        self._seen: list[Outcome] = []
        self._verdict: Result | None = None
        self._subscriptions: list[CALLBACK_TYPE] = []

    def start(self) -> None:
        """Send the commands, unless their effect could not be seen or undone."""
        readings = [(driver, driver.read()) for driver, _ in self._experiment.settings]
        self._found = [(driver, reading.value) for driver, reading in reversed(readings) if reading]
        if (before_kw := self._experiment.power_kw()) is None:
            self.result.set_result(Result(Outcome.NO_METER))
        elif len(self._found) < len(readings):
            self.result.set_result(Result(Outcome.NOT_NOW))
        else:
            self._before_kw = before_kw
            self._subscriptions = [
                async_track_time_interval(self._hass, self._look, LOOK_EVERY, cancel_on_shutdown=True),
                self._hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._async_on_stop),
            ]
            self._run(self._async_begin())

    def _run(self, work: Coroutine[Any, Any, None]) -> None:
        self._hass.async_create_background_task(work, f"{DOMAIN} tries a device")

    async def _async_begin(self) -> None:
        for driver, value in self._experiment.settings:
            if self._verdict is None and not await self._async_set(driver, value, back=False):
                self._judge(Result(Outcome.REFUSED))

    async def _async_on_stop(self, _: object) -> None:
        await self._async_put_back()
        self._end(Result(Outcome.NOT_NOW))

    async def _async_put_back(self) -> None:
        for driver, value in self._found:
            await self._async_set(driver, value, back=True)

    async def _async_set(self, driver: Driver[Any], value: Any, *, back: bool) -> bool:
        if isinstance(driver, Keeper):
            return await driver.async_set(value, None, back=back)
        return await async_send(self._hass, driver.command(value))

    @callback
    def _look(self, _: datetime) -> None:
        is_late = dt_util.utcnow() - self._since >= PATIENCE
        as_found = [_is_back(driver, value) for driver, value in self._found]
        if self._verdict is None:
            self._watch_power(is_late=is_late)
        elif all(as_found) or is_late:
            self._end(Result(self._verdict.outcome, self._verdict.change_kw, all(as_found)))

    def _watch_power(self, *, is_late: bool) -> None:
        power_kw = self._experiment.power_kw()
        change_kw = 0.0 if power_kw is None else power_kw - self._before_kw
        share = change_kw / self._experiment.expected_kw
        if abs(share) < 0.5:
            self._seen.clear()
        else:
            self._seen.append(Outcome.WORKS if share > 0 else Outcome.WRONG_WAY)
        if self._seen and self._seen[-LOOKS_TO_BE_SURE:] == [self._seen[-1]] * LOOKS_TO_BE_SURE:
            self._judge(Result(self._seen[-1], change_kw))
        elif is_late:
            self._judge(Result(Outcome.NO_EFFECT, change_kw))

    def _judge(self, verdict: Result) -> None:
        if self._verdict is None:
            self._verdict, self._since = verdict, dt_util.utcnow()
            self._run(self._async_put_back())

    def _end(self, result: Result) -> None:
        while self._subscriptions:
            self._subscriptions.pop()()
        if not self.result.done():
            self.result.set_result(result)


def _is_back(driver: Driver[Any], value: Any) -> bool:
    reading = driver.read()
    if reading is None or not driver.matches(value, reading.value):
        return False
    return not isinstance(driver, Keeper) or driver.holds(value, back=True)
