"""What a draw from the grid costs."""

from functools import cached_property

import numpy as np

from .problem import Floats, Problem

ALL = slice(None)
BLOCK_TOLERANCE_KW = 1e-6
# A whole-slot surcharge is a jump in cost, which a battery sees as a steep band of this width.
JUMP_KW = 1e-3


def ramp(kw: Floats, blur_kw: Floats | None) -> Floats:
    """Return the part of `kw` above zero, with the corner rounded over `blur_kw` to either side."""
    if blur_kw is None:
        return np.maximum(kw, 0)
    rounded: Floats = np.maximum(kw, 0) + np.maximum(blur_kw - np.abs(kw), 0) ** 2 / (4 * blur_kw)
    return rounded


class Meter:
    """Prices draws whose last axes run over `slots`. Any axes before those, such as the ants, are kept."""

    def __init__(self, problem: Problem, *, for_plans: bool = False) -> None:
        """Take `for_plans` as a promise that only plans of this problem are priced, which may rule out export."""
        self.problem = problem
        self.hours = problem.hours
        self.order = np.arange(problem.slots)
        self.idle_kw = problem.fixed_kw - problem.generation_kw
        self.price_scale = float(np.abs(problem.import_price).mean()) or 1.0
        peak = problem.peak_charge
        self.counted = np.ones(problem.slots, bool) if peak.counted is None else np.asarray(peak.counted, bool)
        self._may_export = bool(not for_plans or (self.idle_kw < 0).any() or problem.batteries)
        self._blurs_export = bool((self.idle_kw < 0).any()) and not problem.batteries
        self._import = problem.import_price * self.hours
        self._export = problem.export_price * self.hours
        self.overload_price = problem.overload_cost * self.hours
        self._blocks = [(block.above_kw, block.surcharge * self.hours) for block in problem.blocks]

    @cached_property
    def bends_kw(self) -> Floats:
        """The draws at which each slot's price changes, between two that no plan can pass."""
        problem = self.problem
        reach = float(np.abs(self.idle_kw).max()) + 1
        reach += sum(max(battery.charge_kw, battery.discharge_kw) for battery in problem.batteries)
        reach += sum(load.most_kw for load in problem.loads)
        bends = [-reach, -problem.export_limit_kw, 0, *(block.above_kw for block in problem.blocks)]
        if problem.block_mode == "whole":
            bends += [block.above_kw + JUMP_KW for block in problem.blocks]
        return np.clip(np.broadcast_arrays(*bends, problem.import_limit_kw, reach), -reach, reach)

    @property
    def is_convex(self) -> bool:
        """Whether a further kWh in a slot is never cheaper than the last, so that loads cannot gain by meeting."""
        problem = self.problem
        if any(problem.block_mode == "whole" or (block.surcharge < 0).any() for block in problem.blocks):
            return False
        export_pays_more = (self.idle_kw < 0) & (problem.export_price > problem.import_price)
        curtailing_pays = (self.idle_kw < -problem.export_limit_kw) & (problem.export_price < 0)
        return not (export_pays_more | curtailing_pays).any()

    def bill(self, grid_kw: Floats, slots: slice = ALL, blur_kw: Floats | None = None) -> Floats:
        """Return the charge for each slot's energy. With `blur_kw`, the price changes gradually at each threshold."""
        imported = ramp(grid_kw, blur_kw if self._blurs_export else None) if self._may_export else grid_kw
        price, bills_whole = self._import[slots], self.problem.block_mode == "whole"
        for above_kw, surcharge in self._blocks if bills_whole else ():
            price = price + (imported > above_kw + BLOCK_TOLERANCE_KW) * surcharge[slots]
        cost: Floats = imported * price
        if self._may_export:
            cost += np.maximum(grid_kw - imported, -self.problem.export_limit_kw) * self._export[slots]
        for above_kw, surcharge in () if bills_whole else self._blocks:
            cost += ramp(grid_kw - above_kw, blur_kw) * surcharge[slots]
        return cost

    def overload(self, grid_kw: Floats, slots: slice = ALL) -> Floats:
        """Return the price of what each slot draws over the limit."""
        over_kw: Floats = np.maximum(grid_kw - self.problem.import_limit_kw[slots], 0)
        return over_kw * self.overload_price[slots]

    def peak_kw(self, grid_kw: Floats) -> Floats:
        """Return the peak that will have been paid for."""
        peak: Floats = np.max(grid_kw, axis=-1, where=self.counted, initial=self.problem.peak_charge.already_kw)
        return peak

    def peak_cost(self, grid_kw: Floats) -> Floats:
        """Return the charge for raising the peak."""
        peak = self.problem.peak_charge
        return (self.peak_kw(grid_kw) - peak.already_kw) * peak.per_kw


def slot_costs(problem: Problem, grid_kw: Floats) -> Floats:
    """Return what the meter charges in each slot for this draw, without any overload or peak charge."""
    return Meter(problem).bill(np.asarray(grid_kw, float))
