"""What a draw from the grid costs."""

import numpy as np

from .problem import Floats, Ints, Problem

type Slots = slice | Ints

ALL = slice(None)
BLOCK_TOLERANCE_KW = 1e-6


class Meter:
    """Prices draws whose last axes run over `slots`. Any axes before those, such as the ants, are kept."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.hours = problem.hours
        self.idle_kw = problem.fixed_kw - problem.generation_kw
        self.price_scale = float(np.abs(problem.import_price).mean()) or 1.0
        peak = problem.peak_charge
        self.counted = np.ones(problem.slots, bool) if peak.counted is None else np.asarray(peak.counted, bool)
        self._import = problem.import_price * self.hours
        self._export = problem.export_price * self.hours
        self._overload = problem.overload_cost * self.hours
        self._blocks = [(block.above_kw, block.surcharge * self.hours) for block in problem.blocks]

    def bill(self, grid_kw: Floats, slots: Slots = ALL) -> Floats:
        """Return the charge for each slot's energy."""
        imported = np.maximum(grid_kw, 0)
        cost: Floats = imported * self._import[slots]
        cost += np.maximum(grid_kw - imported, -self.problem.export_limit_kw) * self._export[slots]
        for above_kw, surcharge in self._blocks:
            if self.problem.block_mode == "whole":
                cost += imported * (imported > above_kw + BLOCK_TOLERANCE_KW) * surcharge[slots]
            else:
                cost += np.maximum(imported - above_kw, 0) * surcharge[slots]
        return cost

    def overload(self, grid_kw: Floats, slots: Slots = ALL) -> Floats:
        """Return the price of what each slot draws over the limit."""
        over_kw: Floats = np.maximum(grid_kw - self.problem.import_limit_kw[slots], 0)
        return over_kw * self._overload[slots]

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
