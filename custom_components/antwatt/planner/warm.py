"""Starts a search from the last plan."""

from dataclasses import dataclass

import numpy as np

from .ants import Ants
from .clock import Clock
from .home import Home
from .plan import Plan
from .problem import Floats

LOYALTIES = (0.01, 3, 0)
"""For each ant, the price of a kWh by which a load departs from the last plan, as a share of the mean price."""
MUCH = 0.1
"""The share of the planned energy that must move, or of its worth that must be lost, for a home to have changed."""
NEW_PRICES = 0.01
"""The same for the mean change in the prices."""


@dataclass(frozen=True)
class Resumed:
    """The last plan, mended to fit a new problem."""

    kept: Ants
    """With each load left where it was, unless it had to move or gained much by moving."""
    best: Ants
    changed: bool
    """Whether the last search says so little about this home that a full one is due."""


def resume(home: Home, previous: Plan, shift: int, clock: Clock) -> Resumed:
    """Mend the last plan three times over: one ant is loyal to it, one is stubborn, and one is neither.

    Loads do not see what their moves do to a battery, so a plan that rests on one may survive only with the stubborn.
    """
    ants = _as_planned(home, previous, shift)
    before_kw = ants.kw[:, :1].copy()
    ants.sweep(clock, np.outer(LOYALTIES, np.full(home.problem.slots, home.meter.price_scale)))
    kept, best = ants.take([0, 1]).best(), ants.best()
    moved = np.abs(kept.kw - before_kw).sum() > MUCH * (kept.kw + before_kw).sum()
    # Slots that have passed and slots that are new change the cost too, by up to this much.
    by_time = shift * 2 * np.abs(home.meter.bill(best.grid_kw)).max()
    dearer = best.costs()[0] > previous.objective + by_time + MUCH * best.worth_planned()
    new_devices = not home.ids <= previous.power_kw.keys()
    changed = moved or dearer or new_devices or not previous.settled or _has_new_terms(home, previous, shift)
    return Resumed(kept, best, bool(changed))


def _shifted(series: Floats, shift: int, slots: int) -> Floats:
    """Return a series of the last plan as it lies in the new one, with zeros where it says nothing."""
    known = series[shift : shift + slots]
    return np.concatenate([known, np.zeros(slots - len(known))])


def _as_planned(home: Home, previous: Plan, shift: int) -> Ants:
    ants = Ants(home, len(LOYALTIES))
    was = {name: _shifted(kw, shift, home.problem.slots) for name, kw in previous.power_kw.items()}
    for kw, placer in zip(ants.kw, home.placers, strict=True):
        kw[:] = sum(was.get(name, 0) for name in placer.ids)
    for kw, planner in zip(ants.battery_kw, home.batteries, strict=True):
        kw[:] = was.get(planner.battery.id, 0)
    ants.add_up()
    ants.hold_peak()
    return ants


def _has_new_terms(home: Home, previous: Plan, shift: int) -> bool:
    """Tell whether prices have changed. Then two loads may gain by swapping, although neither gains by moving."""
    was = previous.import_price[shift : shift + home.problem.slots]
    change = np.abs(home.problem.import_price[: len(was)] - was)
    return bool(change.sum() > NEW_PRICES * home.meter.price_scale * len(was))
