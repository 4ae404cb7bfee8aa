"""The colony's rounds: ants take a few loads out of the best plan and put them back."""

from collections.abc import Callable

import numpy as np

from .ants import Ants
from .problem import Floats, Ints
from .settings import Settings
from .trails import Trails

MOST_LIFTED = 6
NOISE_SPANS = (1, 4, 12)
"""Over how many slots an ant's error in the price may hold."""
BLUR = 0.4
GIVE = 0.5
"""These two are typical amounts, as shares of the draw of the home's larger loads."""


class Colony:
    """Holds the best plan, and sends the ants out from it."""

    def __init__(
        self, best: Ants, trails: Trails, settings: Settings, rng: np.random.Generator, over: Callable[[], bool]
    ) -> None:
        self.best, self.rounds = best, 0
        self._home, self._trails, self._settings, self._rng, self._over = best.home, trails, settings, rng, over

    def search(self, patience: int) -> None:
        """Run rounds until `patience` of them in a row have gained nothing worth having."""
        mark, idle = self.best.costs()[0], 0
        while idle < patience and self._round():
            self.rounds += 1
            idle += 1
            if (cost := self.best.costs()[0]) < mark - self.best.negligible():
                mark, idle = cost, 0

    def _round(self) -> bool:
        """Return whether there was time to finish."""
        rng, ants = self._rng, self.best.take([0] * self._settings.ants)
        lifted = rng.permutation(len(ants.kw))[: rng.integers(2, MOST_LIFTED + 1)]
        self._draw_ceilings(ants)
        buffer = ants.buffer(self._amounts(GIVE, 2.2, among=0.8)[:, None])
        blur_kw = self._amounts(BLUR, 1.5, among=0.7) + 1e-9
        boldness = self._amounts(1, 1.5)[:, None] / self._home.typical_kw * self._home.meter.price_scale
        # The ants share one order. Each lifts only some loads ahead of their turn, which gives it an order of its own.
        ants.kw[lifted] *= rng.random((len(lifted), len(ants), 1)) < 0.5
        for load in lifted:
            bend = (self._noise(ants) - self._trails.discount(load)) * boldness
            ants.place(load, bend=bend, buffer=buffer, blur_kw=blur_kw)
            if self._over():
                return False
        for load in lifted:
            ants.place(load, buffer=buffer)
            if self._over():
                return False
        ants.dispatch(afresh=rng.random(len(ants)) < 0.25)
        self._learn(ants, lifted)
        return not self._over()

    def _learn(self, ants: Ants, lifted: Ints) -> None:
        self._trails.wear(lifted, ants.kw[lifted])
        winner = ants.best()
        if winner.beats(self.best):
            self._trails.reinforce(lifted, winner.kw[lifted, 0] - self.best.kw[lifted, 0])
            self.best = winner

    def _draw_ceilings(self, ants: Ants) -> None:
        """Where peaks are charged for, let some ants try for a lower peak and some allow a higher one."""
        peak = self._home.problem.peak_charge
        if peak.per_kw:
            change_kw = self._amounts(0.05, 2.5, among=0.6) * self._rng.standard_normal(len(ants))
            ants.ceiling_kw = np.maximum(self._home.meter.peak_kw(ants.grid_kw) + change_kw, peak.already_kw)

    def _amounts(self, typical: float, spread: float, among: float = 1.0) -> Floats:
        """Draw a power for each ant, evenly on a logarithmic scale. Only the share `among` of the ants get any."""
        scale, chance = self._rng.random((2, self._settings.ants))
        amounts: Floats = typical * self._home.typical_kw * np.exp((2 * scale - 1) * spread) * (chance < among)
        return amounts

    def _noise(self, ants: Ants) -> Floats:
        slots, span = self._home.problem.slots, NOISE_SPANS[self._rng.integers(len(NOISE_SPANS))]
        errors = self._rng.normal(scale=self._settings.noise, size=(len(ants), slots // span + 2))
        return errors.repeat(span, axis=1)[:, self._rng.integers(span) :][:, :slots]
