"""Makes a battery's costs convex where they are not, as under negative prices or a whole-slot block rate.

Each function takes the pieces of a slot's cost along the last axis.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .problem import Bools, Floats

MOVES = 16
"""How many cells of the grid a battery crosses in a slot at full power."""
MOST_CELLS = 256
DEAR = 2
SLACK = 1e-9


def is_bent(prices: Floats, sizes: Floats) -> Bools:
    """Return where a piece is cheaper than one before it."""
    dearest = np.maximum.accumulate(np.where(sizes > 0, prices, -np.inf), axis=-1)
    bent: Bools = np.asarray(((sizes > 0) & (prices < dearest)).any(axis=-1))
    return bent


def rough_flows(
    prices: Floats, sizes: Floats, least: Floats, floors: Floats, ceilings: Floats, left_value: float
) -> Floats:
    """Return the cheapest flows between the levels of a coarse grid, whatever the costs' shape, by ant and slot.

    They tell on which side of each bend to look. Floors and ceilings are counted from the level at the start.
    """
    most = least + sizes.sum(axis=-1)
    lowest, highest = min(floors.min(), 0), max(ceilings.max(), 0)
    widest = min(max(most.max(), -least.min()), highest - lowest)
    cell_kwh = max(widest / MOVES, (highest - lowest) / MOST_CELLS, SLACK)
    levels = np.arange(np.ceil(lowest / cell_kwh), highest // cell_kwh + 1) * cell_kwh
    moves = np.arange(-MOVES, MOVES + 1) * cell_kwh
    into = moves[:, None] - (least[..., None] + sizes.cumsum(axis=-1) - sizes)[:, :, None]
    costs = np.einsum("asmp,asp->asm", np.minimum(np.maximum(into, 0), sizes[:, :, None]), prices)
    costs[(moves < least[..., None] - SLACK) | (moves > most[..., None] + SLACK)] = np.inf
    # The grid may not hold a level that the battery has to reach, so missing it is only dear.
    outside = np.maximum(np.maximum(floors[..., None] - levels, levels - ceilings[..., None]), 0)
    values = np.full((*least.shape, len(levels) + 2 * MOVES), np.inf)
    inner, onward = values[..., MOVES:-MOVES], sliding_window_view(values, len(levels), axis=-1)
    inner[:] = outside * DEAR * (np.abs(prices[sizes > 0]).max() + abs(left_value))
    inner[:, -1] -= levels * left_value
    for slot in range(least.shape[1] - 1, 0, -1):
        inner[:, slot - 1] += (onward[:, slot] + costs[:, slot, :, None]).min(axis=1)
    ants, at, picks = np.arange(len(least)), np.full(len(least), np.abs(levels).argmin()), np.empty(least.shape, int)
    for slot in range(least.shape[1]):
        picks[:, slot] = (onward[ants, slot, :, at] + costs[:, slot]).argmin(axis=1)
        at += picks[:, slot] - MOVES
    flows: Floats = moves[picks]
    return flows


def tangent(prices: Floats, sizes: Floats, anchor: Floats) -> Floats:
    """Return a convex cost over the true one that touches it at `anchor`. Any gain that it sees is real."""
    real, pieces = sizes > 0, np.arange(sizes.shape[-1])
    reach = np.cumsum(sizes, axis=-1)
    pivot = (real & (reach >= np.minimum(anchor[:, None], reach[:, -1:]))).argmax(axis=-1)[:, None]
    rising = np.maximum.accumulate(np.where(real & (pieces >= pivot), prices, -np.inf), axis=-1)
    falling = np.minimum.accumulate(np.where(real & (pieces <= pivot), prices, np.inf)[:, ::-1], axis=-1)[:, ::-1]
    return np.where(pieces >= pivot, rising, falling)
