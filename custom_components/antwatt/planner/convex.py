"""Makes a battery's costs convex where they are not, as under negative prices or a whole-slot block rate.

Both functions take pieces along the last axis, and return prices that rise along it.
"""

import numpy as np

from .problem import Bools, Floats


def is_bent(prices: Floats, sizes: Floats) -> Bools:
    """Return where a piece is cheaper than one before it."""
    dearest = np.maximum.accumulate(np.where(sizes > 0, prices, -np.inf), axis=-1)
    bent: Bools = np.asarray(((sizes > 0) & (prices < dearest)).any(axis=-1))
    return bent


def hull(prices: Floats, sizes: Floats) -> Floats:
    """Return the highest convex cost under the true one. It sees far-off gains, and some that are not there."""
    costs = prices * sizes
    size_to, cost_to = np.cumsum(sizes, axis=-1), np.cumsum(costs, axis=-1)
    span = size_to[:, None, :] - (size_to - sizes)[:, :, None]
    chords = (cost_to[:, None, :] - (cost_to - costs)[:, :, None]) / np.maximum(span, 1e-12)
    onward = np.minimum.accumulate(np.where(span > 1e-12, chords, np.inf)[..., ::-1], axis=-1)[..., ::-1]
    lowest: Floats = np.where(np.tri(sizes.shape[-1], dtype=bool).T, onward, -np.inf).max(axis=1)
    return lowest


def tangent(prices: Floats, sizes: Floats, anchor: Floats) -> Floats:
    """Return a convex cost over the true one that touches it at `anchor`. Any gain that it sees is real."""
    real, pieces = sizes > 0, np.arange(sizes.shape[-1])
    reach = np.cumsum(sizes, axis=-1)
    pivot = (real & (reach >= np.minimum(anchor[:, None], reach[:, -1:]))).argmax(axis=-1)[:, None]
    rising = np.maximum.accumulate(np.where(real & (pieces >= pivot), prices, -np.inf), axis=-1)
    falling = np.minimum.accumulate(np.where(real & (pieces <= pivot), prices, np.inf)[:, ::-1], axis=-1)[:, ::-1]
    return np.where(pieces >= pivot, rising, falling)
