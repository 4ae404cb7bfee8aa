"""Limits that only some of the loads share."""

from collections.abc import Sequence

import numpy as np

from .problem import Floats, Problem


class Circuits:
    """Programmes that follow each other count as the worst of them."""

    def __init__(self, problem: Problem, ids: Sequence[Sequence[str]]) -> None:
        self._circuits, self._price = problem.circuits, problem.overload_cost * problem.hours
        self._room_kw = np.array([circuit.room_kw for circuit in problem.circuits])[:, None]
        self.shares = np.array([self._shares_of(each) for each in ids]).reshape(len(ids), len(problem.circuits)).T
        """By circuit and placer."""

    def draws_kw(self, kw: Floats) -> Floats:
        """Return the draw on each circuit, by circuit, ant and slot."""
        return np.tensordot(self.shares, kw, axes=1)

    def overload(self, draws_kw: Floats) -> Floats:
        """Return what each ant pays for passing the limits."""
        cost: Floats = np.maximum(draws_kw - self._room_kw, 0).sum(axis=0) @ self._price
        return cost

    def room_kw(self, draws_kw: Floats, ids: Sequence[str], own_kw: Floats | float = 0.0) -> Floats:
        """Return the most that a device can draw, by ant and slot, besides what is not its own."""
        shares = self._shares_of(ids)
        rooms_kw = (self._room_kw - draws_kw)[shares > 0] / shares[shares > 0, None, None] + own_kw
        room_kw: Floats = np.maximum(rooms_kw.min(axis=0, initial=np.inf), 0)
        return room_kw

    def _shares_of(self, ids: Sequence[str]) -> Floats:
        return np.array([max(circuit.shares.get(name, 0.0) for name in ids) for circuit in self._circuits])
