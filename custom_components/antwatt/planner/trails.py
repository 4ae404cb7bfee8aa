"""The pheromone: for each load and slot, how well it has paid to run there."""

import numpy as np

from .ants import Ants
from .home import Home
from .problem import Floats, Ints
from .settings import Settings

LEAST, FRESH, MOST = 0.15, 0.5, 1.0


class Trails:
    """MAX-MIN trails: bounded on both sides, so that no slot is ever certain and none is ruled out."""

    def __init__(self, home: Home, settings: Settings) -> None:
        self._most_kw, self._settings = home.most_kw[:, None], settings
        self._strength = np.full((len(home.placers), home.problem.slots), FRESH)

    def pull(self, load: int) -> Floats:
        """Return the logarithm of the weight that a load's trail gives each slot."""
        pull: Floats = self._settings.pheromone * np.log(self._strength[load] / FRESH)
        return pull

    def wear(self, ants: Ants, loads: Ints) -> None:
        """Make the local update: a trail fades towards a fresh one, by the share of the ants that took it."""
        use = ants.kw[loads].mean(axis=1) / self._most_kw[loads]
        self._strength[loads] += self._settings.wear * use * (FRESH - self._strength[loads])

    def reinforce(self, leader: Ants) -> None:
        """Make the global update: every trail evaporates, and the leader lays its own."""
        self._strength += self._settings.evaporation * (leader.kw[:, 0] / self._most_kw - self._strength)
        self._strength.clip(LEAST, MOST, out=self._strength)
