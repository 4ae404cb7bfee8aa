"""How a battery's level follows its power."""

import numpy as np

from ..planner.problem import Battery, Floats


def power_range_kw(battery: Battery, level_kwh: float, hours: float) -> tuple[float, float]:
    """Return the least and the most that a battery can draw for so long, from a level."""
    least_kw = -min(battery.discharge_kw, max(level_kwh - battery.min_kwh, 0) * battery.efficiency / hours)
    return least_kw, min(battery.charge_kw, max(battery.max_kwh - level_kwh, 0) / battery.efficiency / hours)


def stored_kwh(battery: Battery, drawn_kwh: float) -> float:
    """Return by how much a draw raises a battery's level."""
    return drawn_kwh * battery.efficiency if drawn_kwh > 0 else drawn_kwh / battery.efficiency


def self_use_kw(battery: Battery, others_kw: Floats, hours: Floats) -> Floats:
    """Return what a battery draws if it stores any surplus and covers any draw, as far as it can."""
    level_kwh, powers_kw = battery.initial_kwh, []
    for other_kw, slot_hours in zip(others_kw.tolist(), hours.tolist(), strict=True):
        least_kw, most_kw = power_range_kw(battery, level_kwh, slot_hours)
        powers_kw.append(min(max(-other_kw, least_kw), most_kw))
        level_kwh += stored_kwh(battery, powers_kw[-1] * slot_hours)
    return np.array(powers_kw)
