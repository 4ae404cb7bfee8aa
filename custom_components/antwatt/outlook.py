"""What devices need to know of the hours ahead, and what they answer."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf

import numpy as np

from .planner.problem import Battery, Elastic, Floats, PeakCharge, Programme, Thermal
from .prices import Rates
from .slots import Draw, Slots


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """The slots ahead with their prices, and the scale of costs that follows from them."""

    slots: Slots
    rates: Rates
    comfort: float
    limit_kw: Floats
    base_kw: Floats
    """What the home draws besides the devices that Antwatt knows."""
    generation_kw: Floats
    export_limit_kw: float = inf
    peak_charge: PeakCharge = field(default_factory=PeakCharge)

    @cached_property
    def mean_price(self) -> float:
        """The price that other costs are measured in, so that they mean the same in any currency."""
        return max(float(np.abs(self.rates.import_price).mean()), 1e-3)

    @cached_property
    def unmet_cost(self) -> float:
        """The cost of each kWh that a device goes without: more than buying it could ever be."""
        surcharges = sum(float(np.abs(block.surcharge).max()) for block in self.rates.blocks)
        dearest = max(float(np.abs(self.rates.import_price).max()), self.mean_price)
        return 20 * (dearest + surcharges) + 8 * self.peak_charge.per_kw

    @property
    def overload_cost(self) -> float:
        """The cost of each kWh over the grid limit. The limit outranks every need."""
        return 200 * self.unmet_cost

    def wait_cost(self, energy_kwh: float) -> float:
        """Return what an hour's wait costs a programme: a₂ ÷ a₁ times a tenth of its run at the mean price."""
        if self.comfort >= 1:
            return self.unmet_cost * energy_kwh
        return self.comfort / (1 - self.comfort) * energy_kwh * self.mean_price / 10


@dataclass(frozen=True, kw_only=True)
class Need:
    """A device's part of the problem."""

    loads: tuple[Programme | Elastic | Thermal, ...] = ()
    batteries: tuple[Battery, ...] = ()
    fixed_kw: Floats | float = 0.0
    """What it draws whatever the plan says."""
    unscheduled: list[Draw] = field(default_factory=list)
    """What it would draw in all without Antwatt."""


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
