"""The cheapest way through a few levels, for something whose state follows from the level that it is set to."""

from dataclasses import dataclass

import numpy as np

from ...planner.problem import Floats

# A rise waits unless making it now wins by this share of its cost. Less is within the error of the grid.
TIE_SHARE = 0.05


@dataclass(frozen=True, kw_only=True)
class Ways:
    """What each level does from each of some evenly spaced states. The tables are by slot, level and state."""

    states: Floats
    leads_to: Floats
    costs: Floats
    change_costs: Floats
    """What it costs to change to that level there."""
    end_costs: Floats
    """By state."""

    def cheapest(self, *, level: int, state: float, locked: int, least: int) -> list[int]:
        """Choose a level for each slot. The present one stays for `locked` slots, and each later one for `least`."""
        staying, moving = self._onward(least)
        path: list[int] = []
        tie = TIE_SHARE * float(self.change_costs.min())
        for slot in range(len(self.costs)):
            cell, weight = self._place(state)
            if slot >= locked:
                moves = _between(moving[slot], cell, weight)
                margin = 1e-9 + tie * (moves.argmin() > level)
                if moves.min() < _between(staying[slot, level], cell, weight) - margin:
                    level, locked = int(moves.argmin()), slot + least
            state = float(_between(self.leads_to[slot, level], cell, weight))
            path.append(level)
        return path

    def _onward(self, least: int) -> tuple[Floats, Floats]:
        """Return the least cost from each slot on, of keeping a level for that slot and of changing to it."""
        slots, levels, cells = self.costs.shape
        position = (self.leads_to - self.states[0]) / (self.states[1] - self.states[0])
        below = position.astype(np.intp).clip(0, cells - 2)
        weights = position - below
        below += cells * np.arange(levels)[:, None]
        staying, moving = np.empty(self.costs.shape), np.empty(self.costs.shape)
        # A row for each number of slots for which the level has yet to stay.
        values = np.tile(self.end_costs, (least, levels))
        for slot in range(slots - 1, -1, -1):
            low = values.take(below[slot], axis=1)
            kept = low + (values.take(below[slot] + 1, axis=1) - low) * weights[slot] + self.costs[slot]
            staying[slot], moving[slot] = kept[0], kept[-1] + self.change_costs[slot]
            free = np.minimum(kept[0], moving[slot].min(axis=0))
            values[0], values[1:] = free.ravel(), kept[:-1].reshape(least - 1, levels * cells)
        return staying, moving

    def _place(self, state: float) -> tuple[int, float]:
        position = (state - self.states[0]) / (self.states[1] - self.states[0])
        cell = min(max(int(position), 0), len(self.states) - 2)
        return cell, position - cell


def _between(values: Floats, cell: int, weight: float) -> Floats:
    between: Floats = values[..., cell] * (1 - weight) + values[..., cell + 1] * weight
    return between
