"""The pheromone: what the colony remembers about each load, and about each of its slots."""

from collections.abc import Mapping

import numpy as np

from .home import Home
from .plan import Trail
from .problem import Bools, Floats, Ints
from .settings import Settings

LEAST_APPEAL = 0.05
APPEAL_KEPT = 0.8


def shifted(series: Floats, shift: int, slots: int) -> Floats:
    """Return a series of the last plan as it lies in the new one, with zeros where it says nothing."""
    known = series[shift : shift + slots]
    return np.concatenate([known, np.zeros(slots - len(known))])


class Trails:
    """Ants set out from the best plan, so they need no trail to find it. Trails tell which changes have paid.

    In a slot, a trail of 1 draws ants, 0 is untrodden ground, and -1 is worn so deep that they avoid it.
    A load's appeal is how likely they are to move it at all.
    """

    def __init__(self, home: Home, settings: Settings) -> None:
        self._home, self._settings = home, settings
        self._strength = np.zeros((len(home.placers), home.problem.slots))
        self._appeal = np.ones(len(home.placers))

    def inherit(self, pheromone: Mapping[str, Trail], shift: int) -> None:
        """Take over the trails of the last search."""
        for load, placer in enumerate(self._home.placers):
            if trail := pheromone.get(placer.ids[0]):
                self._strength[load] = shifted(trail.strength, shift, self._home.problem.slots)
                self._appeal[load] = trail.appeal

    def by_id(self) -> dict[str, Trail]:
        """Return the trails for the next search to inherit."""
        trails = zip(self._home.placers, self._strength, self._appeal.tolist(), strict=True)
        return {placer.ids[0]: Trail(strength, appeal) for placer, strength, appeal in trails}

    def appeal(self) -> Floats:
        """Return how strongly each load draws the ants."""
        return self._appeal if self._settings.pheromone else np.ones_like(self._appeal)

    def discount(self, load: int) -> Floats:
        """Return what a load's trail takes off the price of each slot, as a share of the mean price."""
        discount: Floats = self._strength[load] * self._settings.pheromone
        return discount

    def wear(self, loads: Ints, kw: Floats) -> None:
        """Make the local update: wear down the loads and slots that the ants used. `kw` is by load, ant and slot."""
        strength = self._strength[loads] * (1 - self._settings.evaporation)
        self._strength[loads] = strength - self._settings.wear * self._use(loads, kw.mean(axis=1)) * (1 + strength)
        self._appeal[loads] = LEAST_APPEAL + (self._appeal[loads] - LEAST_APPEAL) * APPEAL_KEPT

    def reinforce(self, change_kw: Floats) -> None:
        """Make the global update: lay a trail where a new best plan differs from the old, by load and slot."""
        self._strength += self._use(np.arange(len(change_kw)), change_kw) * (1 - self._strength)
        moved: Bools = np.asarray(change_kw.any(axis=1))
        self._appeal += moved

    def _use(self, loads: Ints, kw: Floats) -> Floats:
        use: Floats = np.clip(kw / self._home.most_kw[loads, None], 0, 1)
        return use
