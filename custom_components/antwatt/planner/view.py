"""What a device sees of the rest of the home: the colony's visibility."""

from dataclasses import dataclass

import numpy as np

from .meter import Meter, Slots
from .problem import Floats

# Prices per kWh, as shares of the mean price, that are only large enough to settle ties.
CROWDING_PER_KW = 1e-7
LATENESS_PER_SLOT = 1e-11


@dataclass(frozen=True)
class View:
    """For each ant, the cost of adding a draw to the devices that are already placed."""

    meter: Meter
    grid_kw: Floats
    """By ant and slot."""
    bend: Floats
    """What pheromone and noise add to the price of a kWh, by ant and slot."""

    @property
    def ants(self) -> int:
        """How many ants are looking."""
        return len(self.grid_kw)

    def costs(self, kw: Floats, slots: Slots) -> tuple[Floats, Floats]:
        """Return what `kw` adds for its energy and for its power, each by ant, row of `kw` and slot.

        A draw that lasts for part of a slot pays that share of the first, and all of the second.
        """
        meter, spread = self.meter, (slice(None), None, slots) if isinstance(slots, slice) else (slice(None), slots)
        before = self.grid_kw[spread]
        after = before + kw
        nudge = (self.bend + tie_price(meter, self.grid_kw)) * meter.hours
        energy = meter.bill(after, slots) - meter.bill(before, slots) + kw * nudge[spread]
        return energy, meter.overload(after, slots) - meter.overload(before, slots)


def tie_price(meter: Meter, others_kw: Floats) -> Floats:
    """Return the price per kWh that favours the flatter of two equal plans, and then the earlier."""
    return meter.price_scale * (CROWDING_PER_KW * others_kw + LATENESS_PER_SLOT * np.arange(len(meter.hours)))
