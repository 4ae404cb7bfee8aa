"""Picks from a device's unscheduled draws the energy that its planned ones have. Arrays hold the kWh of each slot."""

from itertools import pairwise

import numpy as np

from ..planner.problem import Floats


def first(energy_kwh: Floats, most_kwh: float) -> Floats:
    """Keep only so much, from the start."""
    kept_kwh: Floats = np.clip(most_kwh - (energy_kwh.cumsum() - energy_kwh), 0, energy_kwh)
    return kept_kwh


def matched(planned_kwh: Floats, unscheduled_kwh: Floats, openings: list[int]) -> Floats:
    """Take as much from each window as is planned in it. What is planned beyond its need stays where it is."""
    matched_kwh = planned_kwh.copy()
    for window in (slice(*ends) for ends in pairwise([*sorted(openings), len(planned_kwh)])):
        moved_kwh = first(unscheduled_kwh[window], planned_kwh[window].sum())
        matched_kwh[window] += moved_kwh - first(planned_kwh[window], moved_kwh.sum())
    return matched_kwh
