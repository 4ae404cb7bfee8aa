"""Everything that is left to chance in a generation or a round."""

import numpy as np

from .ants import Ants
from .home import Home
from .problem import Bools, Floats, Ints
from .settings import Settings

MOST_LIFTED = 6
MOST_BUILT = 12
VISIBILITY = 0.7
"""The exponent of a load's energy in its chance of being lifted."""
FAR = 4
"""How much less likely a load is to be lifted with one that it cannot meet."""
NOISE_SPANS = (1, 4, 12)
"""Over how many slots an ant's error in the price may hold."""
DRIFT = 0.01
"""As a share of the noise."""
BOLDNESS_SPREAD = 1.15
TIE_BREAK = 1e-6
BLUR = 0.4
GIVE = 0.5
SMALL_GIVE = 0.15
"""These three are typical amounts, as shares of the draw of the home's larger loads."""


class Draws:
    """Unless a method says otherwise, it returns a value or a row for each ant."""

    def __init__(self, home: Home, settings: Settings, rng: np.random.Generator, ants: int) -> None:
        self.ants = home.affordable(ants)
        self._home, self._settings, self._rng = home, settings, rng

    def loads_to_lift(self, best: Ants) -> Ints:
        """Return a few loads for all ants of a round to move."""
        return self._loads(best, np.arange(len(self._home.placers)), int(self._rng.integers(2, MOST_LIFTED + 1)))

    def loads_to_build(self, best: Ants) -> Ints:
        """Return the cheap loads, or some of them in a large home."""
        return self._loads(best, np.flatnonzero(self._home.cheap), MOST_BUILT)

    def _loads(self, best: Ants, among: Ints, most: int) -> Ints:
        """Favour large loads, and those that can meet."""
        home = self._home
        if not len(among):
            return among
        weights = (best.kw[among, 0].sum(axis=1) + home.most_kw[among]) ** VISIBILITY
        # Sorting by these keys draws without replacement, in proportion to the weights.
        keys = self._rng.exponential(size=len(weights)) / weights
        first = int(keys.argmin())
        apart = ~home.neighbours(among[first])[among]
        apart[first] = False
        # Only a battery or a peak charge ties together loads that never meet.
        keys[apart] *= FAR if home.batteries or home.problem.peak_charge.per_kw else np.inf
        chosen = keys.argsort()[:most]
        return self.shuffled(among[chosen[keys[chosen] < np.inf]])

    def shuffled(self, loads: Ints) -> Ints:
        """Return the loads in any order, the same for all ants."""
        return self._rng.permutation(loads)

    def large_first(self, loads: Ints) -> Ints:
        """Return them in an order that favours the powerful, which are the hardest to fit into a slot."""
        keys = self._rng.exponential(size=len(loads)) / self._home.most_kw[loads] ** 2
        return loads.take(np.argsort(keys))

    def building_boldness(self) -> Floats:
        """Return the price by which a builder's trail and chance are scaled: one over the visibility's exponent."""
        return self._factors(BOLDNESS_SPREAD) * (self._settings.boldness * self._home.meter.price_scale)

    def gumbel(self) -> Floats:
        """Return the noise that turns picking the best into drawing by weight."""
        return -np.log(self._rng.standard_exponential((self.ants, self._home.problem.slots)))

    def tie_breaks(self) -> Floats:
        """Return errors in the price that only decide between equal slots."""
        return self._rng.random((self.ants, self._home.problem.slots)) * (TIE_BREAK * self._home.meter.price_scale)

    def small_give_kw(self) -> Floats:
        """Return how far a builder expects a battery to move. Many loads move at once, so each may count on little."""
        return self._factors(1) * (SMALL_GIVE * self._home.typical_kw)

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
        return self._factors(1.5) * self._home.meter.price_scale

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

    def _factors(self, spread: float) -> Floats:
        """Draw a column of factors around 1, evenly on a logarithmic scale."""
        return np.exp(self._rng.uniform(-spread, spread, (self.ants, 1)))

    def _kw(self, typical: float, spread: float, among: float = 1.0) -> Floats:
        """Draw powers in the same way. Only the share `among` of the ants get any."""
        return typical * self._home.typical_kw * self._factors(spread)[:, 0] * (self._rng.random(self.ants) < among)
