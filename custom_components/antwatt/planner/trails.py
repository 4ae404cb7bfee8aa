"""The pheromone: what the colony remembers about each load in each slot."""

from collections.abc import Mapping

import numpy as np

from .home import Home
from .problem import Floats, Ints
from .settings import Settings


def shifted(series: Floats, shift: int, slots: int) -> Floats:
    """Return a series of the last plan as it lies in the new one, with zeros where it says nothing."""
    known = series[shift : shift + slots]
    return np.concatenate([known, np.zeros(slots - len(known))])


class Trails:
    """A trail of 1 draws ants to a slot, 0 is untrodden ground, and -1 is worn so deep that they avoid it.

    Ants set out from the best plan, so they need no trail to find it. They need to know which changes have
    paid, and which have been tried in vain.
    """

    def __init__(self, home: Home, settings: Settings) -> None:
        self._home, self._settings = home, settings
        self._strength = np.zeros((len(home.placers), home.problem.slots))

    def inherit(self, pheromone: Mapping[str, Floats], shift: int) -> None:
        """Take over the trails of the last search."""
        for strength, placer in zip(self._strength, self._home.placers, strict=True):
            if placer.ids[0] in pheromone:
                strength[:] = shifted(pheromone[placer.ids[0]], shift, len(strength))

    def by_id(self) -> dict[str, Floats]:
        """Return the trails for the next search to inherit."""
        return {placer.ids[0]: strength for placer, strength in zip(self._home.placers, self._strength, strict=True)}

    def discount(self, load: int) -> Floats:
        """Return what a load's trail takes off the price of each slot, as a share of the mean price."""
        discount: Floats = self._strength[load] * self._settings.pheromone
        return discount

    def wear(self, loads: Ints, kw: Floats) -> None:
        """Make the local update: wear down the slots that the ants used. `kw` is by load, ant and slot."""
        strength = self._strength[loads] * (1 - self._settings.evaporation)
        self._strength[loads] = strength - self._settings.wear * self._use(loads, kw.mean(axis=1)) * (1 + strength)

    def reinforce(self, loads: Ints, gained_kw: Floats) -> None:
        """Make the global update: lay a trail where a new best plan draws more than the old, by load and slot."""
        strength = self._strength[loads]
        self._strength[loads] = strength + self._use(loads, gained_kw) * (1 - strength)

    def _use(self, loads: Ints, kw: Floats) -> Floats:
        use: Floats = np.clip(kw / self._home.most_kw[loads, None], 0, 1)
        return use
