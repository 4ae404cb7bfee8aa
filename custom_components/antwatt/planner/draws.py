"""Everything that is left to chance in a round."""

import numpy as np

from .ants import Ants
from .home import Home
from .problem import Bools, Floats, Ints
from .settings import Settings

MOST_LIFTED = 6
VISIBILITY = 0.7
"""The exponent of a load's energy in its chance of being lifted."""
FAR = 4
"""How much less likely a load is to be lifted with one that it cannot meet."""
NOISE_SPANS = (1, 4, 12)
"""Over how many slots an ant's error in the price may hold."""
DRIFT = 0.01
"""As a share of the noise."""
BLUR = 0.4
GIVE = 0.5
"""These two are typical amounts, as shares of the draw of the home's larger loads."""


class Draws:
    """Unless a method says otherwise, it returns a value or a row for each ant."""

    def __init__(self, home: Home, settings: Settings, rng: np.random.Generator) -> None:
        self.ants = settings.ants
        self._home, self._settings, self._rng = home, settings, rng

    def loads(self, best: Ants, appeal: Floats) -> Ints:
        """Return a few loads for all ants to move: large ones, those whose trails appeal, and those that can meet."""
        home, rng = self._home, self._rng
        if not home.placers:
            return np.zeros(0, int)
        weights = (best.kw[:, 0].sum(axis=1) + home.most_kw) ** VISIBILITY * appeal
        # Sorting by these keys draws without replacement, in proportion to the weights.
        keys = rng.exponential(size=len(weights)) / weights
        first = int(keys.argmin())
        apart = ~home.neighbours(first)
        apart[first] = False
        # Only a battery or a peak charge ties together loads that never meet.
        keys[apart] *= FAR if home.batteries or home.problem.peak_charge.per_kw else np.inf
        chosen = keys.argsort()[: rng.integers(2, MOST_LIFTED + 1)]
        return rng.permutation(chosen[keys[chosen] < np.inf])

    def ceilings_kw(self, ants: Ants) -> Floats | None:
        """Where peaks are charged for, let some ants try for a lower peak and some allow a higher one."""
        peak = self._home.problem.peak_charge
        if not peak.per_kw:
            return None
        change_kw = self._kw(0.05, 2.5, among=0.6) * self._rng.standard_normal(self.ants)
        return np.maximum(self._home.meter.peak_kw(ants.grid_kw) + change_kw, peak.already_kw)

    def give_kw(self) -> Floats:
        """Return how far a battery may be expected to move from its schedule."""
        return self._kw(GIVE, 2.2, among=0.8)[:, None]

    def blur_kw(self) -> Floats:
        """Return how vaguely thresholds and limits are seen."""
        return self._kw(BLUR, 1.5, among=0.7) + 1e-9

    def boldness(self) -> Floats:
        """Return the price by which noise and pheromone are scaled."""
        return self._kw(1, 1.5)[:, None] / self._home.typical_kw * self._home.meter.price_scale

    def noise(self) -> Floats:
        """Return errors in the price, as shares of the mean price."""
        slots, span = self._home.problem.slots, NOISE_SPANS[self._rng.integers(len(NOISE_SPANS))]
        errors = self._rng.normal(scale=self._settings.noise, size=(self.ants, slots // span + 2))
        return errors.repeat(span, axis=1)[:, self._rng.integers(span) :][:, :slots]

    def drift(self) -> Floats:
        """Return errors in the price that are only large enough to move a load between equal slots."""
        return self.noise() * (DRIFT * self._home.meter.price_scale)

    def coins(self, count: int) -> Bools:
        """Return tosses of a coin, by toss and ant."""
        return self._rng.random((count, self.ants)) < 0.5

    def tolerances(self) -> Floats:
        """Return factors of about 1."""
        return self._rng.exponential(size=self.ants)

    def _kw(self, typical: float, spread: float, among: float = 1.0) -> Floats:
        """Draw powers evenly on a logarithmic scale. Only the share `among` of the ants get any."""
        scale, chance = self._rng.random((2, self.ants))
        kw: Floats = typical * self._home.typical_kw * np.exp((2 * scale - 1) * spread) * (chance < among)
        return kw
