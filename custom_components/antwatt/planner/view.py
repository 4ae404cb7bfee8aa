"""What a device sees of the rest of the home: the colony's visibility."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .meter import ALL, Meter
from .problem import Floats

# Prices per kWh, as shares of the mean price, that are only large enough to settle ties.
CROWDING_PER_KW = 1e-7
LATENESS_PER_SLOT = 1e-11
STAYING_ON = 1e-5
# A blurred limit is a spring: a draw that passes it by the blur costs this share of the mean price more.
STIFFNESS = 0.15


@dataclass(frozen=True, kw_only=True)
class Buffer:
    """How a battery would answer a change in the draw, at its shadow price. Fields are by ant and slot."""

    fill_to_kw: Floats
    """It charges while the grid's draw is under this."""
    shave_to_kw: Floats
    """It discharges while the grid's draw is over this."""
    least_kw: Floats
    most_kw: Floats
    charge_worth: Floats
    """Per kW for the slot."""
    discharge_cost: Floats
    feeds: bool = True
    """Whether it may discharge while the device that is looking runs."""

    def answer(self, draw_kw: Floats, at: Any) -> tuple[Floats, Floats]:
        """Return the grid's draw with the battery's answer, and its cost. The device runs in all rows but the first."""
        wanted = np.minimum(np.maximum(draw_kw, self.fill_to_kw[at]), self.shave_to_kw[at]) - draw_kw
        kw = np.minimum(np.maximum(wanted, self.least_kw[at]), self.most_kw[at])
        if not self.feeds:
            kw[:, 1:] = np.maximum(kw[:, 1:], 0)
        return draw_kw + kw, -kw * np.where(kw > 0, self.charge_worth[at], self.discharge_cost[at])


@dataclass(frozen=True, kw_only=True)
class Loyalty:
    """A price on each kWh by which a load departs from its last schedule."""

    kw: Floats
    price: Floats
    """Both are by ant and slot."""


@dataclass(frozen=True, kw_only=True)
class View:
    """For each ant, the cost of adding a draw to the devices that are already placed."""

    meter: Meter
    grid_kw: Floats
    """By ant and slot, without the battery that `buffer` stands for."""
    bend: Floats | float = 0
    """What pheromone and noise add to the price of a kWh, by ant and slot."""
    ceiling_kw: Floats | None = None
    """The peak that each ant means to stay under, by ant and slot."""
    buffer: Buffer | None = None
    blur_kw: Floats | None = None
    """How vaguely each ant sees thresholds and limits, which lets loads slide past each other."""
    loyalty: Loyalty | None = None
    room_kw: Floats | None = None
    """What its circuits leave the device that is looking, by ant and slot."""

    @property
    def ants(self) -> int:
        """How many ants are looking."""
        return len(self.grid_kw)

    def costs(self, kw: Floats, slots: slice) -> tuple[Floats, Floats]:
        """Return what `kw` adds for its energy and for its power, each by ant, row of `kw` and slot.

        A draw that lasts for part of a slot pays that share of the first, and all of the second.
        """
        at, meter = (ALL, None, slots), self.meter
        # One pass prices the slots as they are, in a row of its own, and with each draw.
        energy, power = self._totals(self.grid_kw[at] + np.concatenate([0 * kw[:1], kw]), slots, at)
        energy, power = energy[:, 1:] - energy[:, :1], power[:, 1:] - power[:, :1]
        energy += kw * ((self.bend + tie_price(meter, self.grid_kw)) * meter.hours)[at]
        if self.room_kw is not None:
            power += np.maximum(kw - self.room_kw[at] - 1e-9, 0) * meter.overload_price[slots]
        if loyalty := self.loyalty:
            energy += (np.abs(kw - loyalty.kw[at]) - loyalty.kw[at]) * (loyalty.price * meter.hours)[at]
        return energy, power

    def _totals(self, kw: Floats, slots: slice, at: Any) -> tuple[Floats, Floats]:
        if self.buffer is None:
            return self._priced(kw, slots, at)
        kw, answer_cost = self.buffer.answer(kw, at)
        energy, power = self._priced(kw, slots, at)
        return energy + answer_cost, power

    def _priced(self, kw: Floats, slots: slice, at: Any) -> tuple[Floats, Floats]:
        if self.blur_kw is None:
            return self.meter.bill(kw, slots), self.excess(kw, slots, at)
        meter, blur_kw = self.meter, self.blur_kw.reshape(-1, *[1] * (kw.ndim - 1))
        limit_kw = meter.problem.import_limit_kw[slots]
        over_kw = np.maximum(
            kw - (limit_kw if self.ceiling_kw is None else np.minimum(limit_kw, self.ceiling_kw[at])), 0
        )
        spring = over_kw**2 * (STIFFNESS * meter.price_scale / blur_kw) * meter.hours[slots]
        return meter.bill(kw, slots, blur_kw), np.minimum(spring, self.excess(kw, slots, at))

    def excess(self, kw: Floats, slots: slice = ALL, at: Any = ALL) -> Floats:
        """Return the price of drawing more than the limit or the ceiling."""
        cost = self.meter.overload(kw, slots)
        if self.ceiling_kw is not None:
            cost += np.maximum(kw - self.ceiling_kw[at], 0) * self.meter.problem.peak_charge.per_kw
        return cost

    def bands(self) -> tuple[Floats, Floats]:
        """Return the draws at which the price of a kWh changes, and the prices between, by ant, band and slot."""
        edges = np.tile(self.meter.bends_kw, (self.ants, 1, 1))
        if self.ceiling_kw is not None:
            edges = np.concatenate([edges, np.minimum(self.ceiling_kw, edges[:, -1])[:, None]], axis=1)
        edges.sort(axis=1)
        cost = self.meter.bill(edges) + self.excess(edges, ALL, (ALL, None))
        return edges, np.diff(cost, axis=1) / (np.maximum(np.diff(edges, axis=1), 1e-12) * self.meter.hours)


def tie_price(meter: Meter, others_kw: Floats) -> Floats:
    """Return the price per kWh that favours the flatter of two equal plans, and then the earlier."""
    return meter.price_scale * CROWDING_PER_KW * others_kw + meter.price_scale * LATENESS_PER_SLOT * meter.order
