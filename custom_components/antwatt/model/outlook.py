"""What devices need to know of the hours ahead, and what they answer."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf

import numpy as np

from ..planner.problem import Battery, Block, BlockMode, Bools, Elastic, Floats, PeakCharge, Programme, Thermal
from .slots import Draw, Slots


@dataclass(frozen=True, kw_only=True)
class Rates:
    """All-in prices per kWh in the major currency unit, as the mean over each slot."""

    import_price: Floats
    export_price: Floats
    estimated: Bools
    """Where some of the import price is not published yet."""
    blocks: tuple[Block, ...]
    block_mode: BlockMode
    limit_kw: Floats
    """The tariff's lowest limit within each slot, or infinity."""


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
    sun_spread: float = 0.0
    """The standard deviation of the forecast's error, as the logarithm of a ratio."""
    sure_sun_share: float = 0.0
    """The share of the forecast that a deadline may rest on."""
    export_limit_kw: float = inf
    costly_export: Bools | None = None
    """Where the export is stopped, since its price is under zero. The rates have zero there."""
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

    @cached_property
    def sure_sun_kw(self) -> Floats:
        """The generation that a deadline may rest on. That of the present slot is there to be seen."""
        return np.append(self.generation_kw[0], self.sure_sun_share * self.generation_kw[1:])

    @property
    def overload_cost(self) -> float:
        """The cost of each kWh over the grid limit. The limit outranks every need."""
        return 200 * self.unmet_cost

    def price_for(self, power_kw: float) -> Floats:
        """Return roughly what each kWh costs a load in each slot, with the sun and the limit but no other device."""
        sunny = self.generation_kw - self.base_kw >= power_kw
        price: Floats = np.where(sunny, self.rates.export_price, self.rates.import_price)
        return price + self.overload_cost * (self.limit_kw < power_kw)

    def wait_cost(self, energy_kwh: float) -> float:
        """Return what an hour's wait costs a programme: a₂ ÷ a₁ times a tenth of its run at the mean price."""
        if self.comfort >= 1:
            return self.unmet_cost * energy_kwh
        return self.comfort / (1 - self.comfort) * energy_kwh * self.mean_price / 10


@dataclass(frozen=True, kw_only=True)
class Need:
    """A device's part of the problem. A load's id is the device's, or that with a slash and more."""

    loads: tuple[Programme | Elastic | Thermal, ...] = ()
    batteries: tuple[Battery, ...] = ()
    fixed_kw: Floats | float = 0.0
    """What it draws whatever the plan says."""
    unscheduled: list[Draw] = field(default_factory=list)
    """What it would draw in all without Antwatt."""


def owner_of(load_id: str) -> str:
    """Return the id of the device that a load belongs to."""
    return load_id.partition("/")[0]
