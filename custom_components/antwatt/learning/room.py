"""Fits a room's heat model to its past, by the error of forecasts over six hours."""

from dataclasses import dataclass, replace
from functools import cache
from math import isnan, log

import numpy as np
from numpy.typing import NDArray

from .daily import QUARTERS
from .heat import Conditions, Floats, HeatModel
from .machine import Machine

STEP_HOURS = 0.25
AHEAD = 24
STRIDE = 4
LEAST_FORECASTS = 24
LEAST_HELD_HOURS = 6
# The share of an error that is still there a step later.
LINGERING = 0.85
# How strongly the fit prefers, of two that are about equal, the room that holds less heat.
LIGHTNESS = 0.08
# How strongly it prefers one that loses at least what it was given.
BALANCE = 1.0
# Sun, people and appliances keep a home about this much warmer than the outdoors.
FREE_WARMTH_C = 4.0
# A heater that was always on, or hardly ever, shows nothing of what it does.
LEAST_SHARE = 0.005
RATES_C_PER_HOUR = (0.2, 30.0)

SHAPES = {
    "loss_per_hour": (0.01, 0.016, 0.025, 0.04, 0.06, 0.09, 0.13, 0.18, 0.25, 0.35, 0.5),
    "coupling_per_hour": (0.0, 0.15, 0.3, 0.45, 0.6, 0.8, 1.0, 1.3, 1.7, 2.2),
    "mass_hours": (2.0, 4.0, 10.0),
    "lag_hours": (0.0, 0.75, 1.5, 3.0),
}
USUAL_LOSS_PER_HOUR = 0.06
# The share of its loss that follows the weather. The rest goes to the ground and to other rooms, which do not.
EXPOSURE = 0.65

_ANGLES = np.outer(np.arange(1, 3), np.arange(QUARTERS) * 2 * np.pi / QUARTERS)
# Sun, people and cooking: a level and two waves over the day.
_DAY_SHAPES = np.vstack([np.ones(QUARTERS), np.cos(_ANGLES), np.sin(_ANGLES)])


@dataclass(frozen=True, kw_only=True)
class RoomPast:
    """A value for each quarter-hour, with NaN for unknown."""

    indoor_c: Floats
    """At its start."""
    shares: Floats
    """Of full power."""
    outdoor_c: Floats
    quarters: NDArray[np.int64]
    """Its place in the local day."""


@dataclass(frozen=True, kw_only=True)
class Room:
    """A heat model, with what warms the room for free in each quarter-hour of the day."""

    model: HeatModel
    machine: Machine
    gains_c_per_hour: Floats
    error_c: float | None = None
    """The root mean square error of its forecasts up to six hours ahead, over the past that it was fitted to."""

    def conditions(self, outdoor_c: Floats, quarters: NDArray[np.int64]) -> Conditions:
        """Return what a given weather does."""
        return Conditions(
            drift=self.model.loss_per_hour * EXPOSURE * outdoor_c + self.gains_c_per_hour[quarters],
            efficiency=self.machine.efficiency(outdoor_c),
            most=self.machine.most(outdoor_c),
        )


def usual_room(machine: Machine) -> Room:
    """Return a room that cools by 7% of its lead over its surroundings in an hour, with a device of the usual size."""
    model = HeatModel(rate_c_per_hour=machine.sign * 2.0, loss_per_hour=0.07)
    surroundings_c = 12.0 if machine.sign > 0 else 30.0
    gains = 0.15 + model.loss_per_hour * (1 - EXPOSURE) * surroundings_c
    return Room(model=model, machine=machine, gains_c_per_hour=np.full(QUARTERS, gains))


def fit_room(past: RoomPast, machine: Machine) -> Room | None:
    """Return the model that forecasts the past best, or None if the past says too little."""
    windows = _windows(past)
    if len(windows) < LEAST_FORECASTS or not _has_cycled(past.shares[windows], machine):
        return None

    @cache
    def fitted(shape: HeatModel) -> tuple[float, Room]:
        room, error_c = _fit_sources(shape, machine, past, windows)
        rate = machine.sign * room.model.rate_c_per_hour
        if not RATES_C_PER_HOUR[0] <= rate <= RATES_C_PER_HOUR[1]:
            return np.inf, room
        # Steady weather leaves the loss open, so of fits that are about equal the most usual wins.
        score = error_c * (1 + 0.02 * abs(log(shape.loss_per_hour / USUAL_LOSS_PER_HOUR)))
        # Whatever went in has come out again, and a room that seems tighter than that would be heated too early.
        score *= max(_least_loss_per_hour(room, past) / shape.loss_per_hour, 1) ** BALANCE
        # A steady setpoint leaves the mass open, and heat that is counted on but not there costs comfort.
        return score * (shape.inertia / rate) ** LIGHTNESS, room

    def descend(shape: HeatModel) -> HeatModel:
        """Change one figure at a time, for as long as that helps."""
        before = None
        while shape != before:
            before = shape
            for name, values in SHAPES.items():
                shape = min([shape, *(replace(shape, **{name: each}) for each in values)], key=lambda it: fitted(it)[0])
        return shape

    plain = replace(usual_room(machine).model, strain=machine.strain)
    starts = (replace(plain, coupling_per_hour=0.6, mass_hours=hours) for hours in SHAPES["mass_hours"])
    score, room = min((fitted(descend(start)) for start in starts), key=lambda each: each[0])
    return room if np.isfinite(score) else None


def _least_loss_per_hour(room: Room, past: RoomPast) -> float:
    """Return the loss that accounts for the heating alone, in weather that calls for it."""
    lead_c = float(np.nanmean(past.indoor_c - past.outdoor_c)) - FREE_WARMTH_C
    heat = float(np.nanmean(past.shares * room.machine.efficiency(past.outdoor_c)))
    return room.model.rate_c_per_hour * heat / lead_c if lead_c > FREE_WARMTH_C else 0.0


def fit_bias_c(indoor_c: Floats, setpoints_c: Floats, shares: Floats) -> float | None:
    """Return the room's mean distance from its setpoint, over the hours in which the thermostat had it in hand."""
    whole = len(shares) // 4 * 4
    indoor_c, setpoints_c, shares = (each[:whole].reshape(-1, 4) for each in (indoor_c, setpoints_c, shares))
    cycles = (shares.mean(axis=1) > 0) & (shares.mean(axis=1) < 0.9)
    is_steady = np.ptp(np.hstack([setpoints_c[:-1], setpoints_c[1:]]), axis=1) < 0.05
    gaps_c = (indoor_c - setpoints_c).mean(axis=1)[1:][cycles[:-1] & cycles[1:] & is_steady]
    gaps_c = gaps_c[~np.isnan(gaps_c)]
    return float(np.median(gaps_c)) if len(gaps_c) >= LEAST_HELD_HOURS else None


def _has_cycled(shares: Floats, machine: Machine) -> bool:
    return LEAST_SHARE < float(shares.mean()) / machine.usual_share < 1 - 4 * LEAST_SHARE


def forecast_errors_c(room: Room, past: RoomPast) -> Floats:
    """Return the error of a forecast from each hour of the past, by the quarter-hours ahead."""
    model, windows = room.model, _windows(past)
    drift = room.conditions(past.outdoor_c, past.quarters).drift
    sources = model.rate_c_per_hour * _heat(model, room.machine, past) + drift
    first = windows[:, 0]
    mass_c = _mass_c(past.indoor_c, model.mass_hours)
    errors: Floats = _respond(model, past.indoor_c[first], mass_c[first], sources[windows]) - past.indoor_c[windows + 1]
    return errors


def _windows(past: RoomPast) -> NDArray[np.int64]:
    """List the steps of each stretch of six hours that has no gap."""
    windows = np.arange(0, len(past.indoor_c) - AHEAD, STRIDE)[:, None] + np.arange(AHEAD)
    total = (past.indoor_c + past.shares + past.outdoor_c)[windows] + past.indoor_c[windows + 1]
    whole: NDArray[np.int64] = windows[~np.isnan(total).any(axis=1)]
    return whole


def _mass_c(indoor_c: Floats, mass_hours: float) -> Floats:
    """Work the walls' temperature out from the air's."""
    return _trailing(indoor_c, mass_hours)[:-1]


def _heat(model: HeatModel, machine: Machine, past: RoomPast) -> Floats:
    """Return the heat that reaches the room in each step, as a share of what the stated power usually gives."""
    heat = past.shares * machine.efficiency(past.outdoor_c)
    return _trailing(heat, model.lag_hours)[1:] if model.lag_hours else heat


def _trailing(values: Floats, hours: float) -> Floats:
    """Return what follows some values slowly, before each step and after the last."""
    path = [float(np.nanmean(values))]
    for value in values.tolist():
        path.append(path[-1] if isnan(value) else path[-1] + STEP_HOURS * (value - path[-1]) / hours)
    return np.array(path)


def _respond(model: HeatModel, sensed_c: Floats, mass_c: Floats, sources: Floats) -> Floats:
    """Step many forecasts at once. Time is the last axis."""
    path = np.empty(sources.shape)
    for step in range(sources.shape[-1]):
        lead_c = sensed_c - mass_c
        change = sources[..., step] - model.loss_per_hour * sensed_c - model.coupling_per_hour * lead_c
        path[..., step] = sensed_c = sensed_c + STEP_HOURS * change
        mass_c = mass_c + STEP_HOURS / model.mass_hours * lead_c
    return path


def _fit_sources(shape: HeatModel, machine: Machine, past: RoomPast, windows: NDArray[np.int64]) -> tuple[Room, float]:
    """Find the rate and the gains, in which a forecast is linear."""
    first, zero, mass_c = windows[:, 0], np.zeros(1), _mass_c(past.indoor_c, shape.mass_hours)
    unheated_c = _respond(
        shape, past.indoor_c[first], mass_c[first], shape.loss_per_hour * EXPOSURE * past.outdoor_c[windows]
    )
    sources = np.vstack([_heat(shape, machine, past), _DAY_SHAPES[:, past.quarters]])[:, windows]
    responses, rest_c = _respond(shape, zero, zero, sources), past.indoor_c[windows + 1] - unheated_c
    news = _news(responses).reshape(len(sources), -1)
    weights = np.linalg.lstsq(news @ news.T, news @ _news(rest_c).ravel())[0]
    errors_c = np.tensordot(weights, responses, 1) - rest_c
    model = replace(shape, rate_c_per_hour=float(weights[0]))
    room = Room(model=model, machine=machine, gains_c_per_hour=weights[1:] @ _DAY_SHAPES, error_c=_rms(errors_c))
    return room, _rms(_news(errors_c))


def _news(errors_c: Floats) -> Floats:
    """Return the part of each step's error that was not there before.

    A thermostat answers sun and people so well that the temperature stays flat while the power moves. Fitted to whole
    errors, the room would seem to hold twice the heat that it does.
    """
    return errors_c[..., 1:] - LINGERING * errors_c[..., :-1]


def _rms(errors_c: Floats) -> float:
    return float(np.sqrt(np.mean(errors_c**2)))
