"""Fits a room's heat model to its past, by the error of forecasts over six hours."""

from dataclasses import dataclass, replace
from itertools import product
from math import log

import numpy as np
from numpy.typing import NDArray

from .daily import QUARTERS
from .heat import Floats, HeatModel

STEP_HOURS = 0.25
AHEAD = 24
STRIDE = 4
LEAST_FORECASTS = 24
# The share of an error that is still there a step later.
LINGERING = 0.85
# How strongly the fit prefers, of two that are about equal, the room that holds less heat.
LIGHTNESS = 0.08
# A heater that was always on, or hardly ever, shows nothing of what it does.
LEAST_SHARE = 0.02
RATES_C_PER_HOUR = (0.2, 20.0)

LOSSES_PER_HOUR = (0.01, 0.016, 0.025, 0.04, 0.06, 0.09, 0.13, 0.18, 0.25, 0.35, 0.5)
COUPLINGS_PER_HOUR = (0.0, 0.15, 0.3, 0.45, 0.6, 0.75, 1.0, 1.3)
MASS_HOURS = (4.0, 10.0)
USUAL_LOSS_PER_HOUR = 0.06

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
    gains_c_per_hour: Floats
    error_c: float | None = None
    """The root mean square error of its forecasts up to six hours ahead, over the past that it was fitted to."""

    def drift(self, outdoor_c: Floats, quarters: NDArray[np.int64]) -> Floats:
        """Return the model's drift in a given weather."""
        return self.model.loss_per_hour * outdoor_c + self.gains_c_per_hour[quarters]


def usual_room(sign: int) -> Room:
    """Return a room that cools by 7% of its lead over the outdoors in an hour, with a device of the usual size."""
    model = HeatModel(rate_c_per_hour=sign * 2.0, loss_per_hour=0.07)
    return Room(model=model, gains_c_per_hour=np.full(QUARTERS, 0.15))


def fit_room(past: RoomPast, sign: int) -> Room | None:
    """Return the model that forecasts the past best, or None if the past says too little."""
    windows = _windows(past)
    if len(windows) < LEAST_FORECASTS or not LEAST_SHARE < past.shares[windows].mean() < 1 - LEAST_SHARE:
        return None
    best, least = None, np.inf
    for mass_hours in MASS_HOURS:
        mass_c = _mass_c(past.indoor_c, mass_hours)
        for loss, coupling in product(LOSSES_PER_HOUR, COUPLINGS_PER_HOUR):
            shape = HeatModel(rate_c_per_hour=0, loss_per_hour=loss, coupling_per_hour=coupling, mass_hours=mass_hours)
            room, error_c = _fit_sources(shape, past, windows, mass_c)
            # Steady weather leaves the loss open, so of fits that are about equal the most usual wins.
            score = error_c * (1 + 0.02 * abs(log(loss / USUAL_LOSS_PER_HOUR)))
            # A steady setpoint leaves the mass open, and heat that is counted on but not there costs comfort.
            score *= (shape.inertia / (abs(room.model.rate_c_per_hour) + 1e-9)) ** LIGHTNESS
            if score < least and RATES_C_PER_HOUR[0] <= sign * room.model.rate_c_per_hour <= RATES_C_PER_HOUR[1]:
                best, least = room, score
    return best


def forecast_errors_c(room: Room, past: RoomPast) -> Floats:
    """Return the error of a forecast from each hour of the past, by the quarter-hours ahead."""
    model, windows = room.model, _windows(past)
    sources = model.rate_c_per_hour * past.shares + room.drift(past.outdoor_c, past.quarters)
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
    mass, path = float(np.nanmean(indoor_c)), []
    for indoor in indoor_c.tolist():
        path.append(mass)
        mass += 0 if np.isnan(indoor) else STEP_HOURS * (indoor - mass) / mass_hours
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


def _fit_sources(shape: HeatModel, past: RoomPast, windows: NDArray[np.int64], mass_c: Floats) -> tuple[Room, float]:
    """Find the rate and the gains, in which a forecast is linear."""
    first, zero = windows[:, 0], np.zeros(1)
    unheated_c = _respond(shape, past.indoor_c[first], mass_c[first], shape.loss_per_hour * past.outdoor_c[windows])
    sources = np.vstack([past.shares, _DAY_SHAPES[:, past.quarters]])[:, windows]
    responses, rest_c = _respond(shape, zero, zero, sources), past.indoor_c[windows + 1] - unheated_c
    news = _news(responses).reshape(len(sources), -1)
    weights = np.linalg.lstsq(news @ news.T, news @ _news(rest_c).ravel())[0]
    errors_c = np.tensordot(weights, responses, 1) - rest_c
    model = replace(shape, rate_c_per_hour=float(weights[0]))
    return Room(model=model, gains_c_per_hour=weights[1:] @ _DAY_SHAPES, error_c=_rms(errors_c)), _rms(_news(errors_c))


def _news(errors_c: Floats) -> Floats:
    """Return the part of each step's error that was not there before.

    A thermostat answers sun and people so well that the temperature stays flat while the power moves. Fitted to whole
    errors, the room would seem to hold twice the heat that it does.
    """
    return errors_c[..., 1:] - LINGERING * errors_c[..., :-1]


def _rms(errors_c: Floats) -> float:
    return float(np.sqrt(np.mean(errors_c**2)))
