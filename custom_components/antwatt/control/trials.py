"""Runs a trial within a home: only if there is room for it, and while the loop leaves the device alone."""

import asyncio
from dataclasses import replace
from typing import Protocol, runtime_checkable

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..common.sentences import say
from ..drivers.trial import Experiment, Outcome, Result, Trial
from ..house.house import House
from .device import Device


@runtime_checkable
class Testable(Protocol):
    """A device whose commands can be tried."""

    def experiment(self) -> Experiment | None:
        """Say what to try, unless nothing can be tried now."""


@runtime_checkable
class Doubter(Protocol):
    """A device that stops using commands which went wrong."""

    def passed_trial(self) -> None:
        """Trust its commands again."""


def start_trial(
    hass: HomeAssistant, experiment: Experiment | None, house: House | None, device: Device | None
) -> asyncio.Future[Result]:
    """Begin, and return the result to come. A device without a meter of its own is watched by the grid's."""
    if experiment is None or (device and device.on_trial):
        return _at_once(hass, Outcome.NOT_NOW)
    if house and experiment.power_kw() is None:
        experiment = replace(experiment, power_kw=house.grid_kw)
    now = dt_util.utcnow()
    if house and 0 < experiment.expected_kw > house.limit_kw(now) - (house.grid_kw() or house.base_kw(now)):
        return _at_once(hass, Outcome.NO_ROOM)
    trial = Trial(hass, experiment)
    if device:
        device.on_trial = True
        trial.result.add_done_callback(lambda result: _go_on(device, result.result()))
    trial.start()
    return trial.result


def describe_result(hass: HomeAssistant, result: Result) -> str:
    """Say what happened, and how the device was left."""
    happened = say(hass, f"trial_{result.outcome}", kw=f"{abs(result.change_kw):.1f}")
    if result.put_back is None:
        return happened
    return f"{happened} {say(hass, 'trial_put_back' if result.put_back else 'trial_not_put_back')}"


def _at_once(hass: HomeAssistant, outcome: Outcome) -> asyncio.Future[Result]:
    result: asyncio.Future[Result] = hass.loop.create_future()
    result.set_result(Result(outcome))
    return result


def _go_on(device: Device, result: Result) -> None:
    device.on_trial = False
    if result.outcome is Outcome.WORKS and isinstance(device.behaviour, Doubter):
        device.behaviour.passed_trial()
    device.changed()
