"""Tells a heat pump from a resistance heater by its draw, and says what the weather does to each."""

from dataclasses import dataclass

import numpy as np

from .heat import Floats

# An air-source heat pump gives about this much more heat for a kWh with each milder degree outdoors.
GAIN_PER_C = 0.022
# The outdoor temperatures at which efficiency counts as usual, for heating and for cooling.
USUAL_OUTDOOR_C = {1: 5.0, -1: 28.0}
LEAST_SAMPLES = 24
# A resistance's draw follows only the mains' voltage. A compressor's follows the weather.
STEADY_PER_C = 0.003
LEAST_SPREAD_C = 2.0
# A compressor modulates if it draws this much more with each harsher degree, or this much more now than then.
MODULATING_PER_C = {1: 0.01, -1: 0.04}
MODULATING_SCATTER = 0.1
STRAIN = 0.25


@dataclass(frozen=True, kw_only=True)
class Machine:
    """What makes the heat, or the cold."""

    sign: int = 1
    pumps: bool = False
    modulates: bool = False
    usual_share: float = 1.0
    """Its draw while it runs in usual weather, as a share of the stated power."""
    share_per_c: float = 0.0

    @property
    def strain(self) -> float:
        """By what share it is less efficient at full power than at the least."""
        return STRAIN * self.modulates

    def efficiency(self, outdoor_c: Floats) -> Floats:
        """Return the heat from a kWh, as a share of the usual."""
        efficiency: Floats = np.exp(self.pumps * GAIN_PER_C * self.milder_c(outdoor_c))
        return efficiency

    def most(self, outdoor_c: Floats) -> Floats:
        """Return its highest draw, as a share of the stated power."""
        most: Floats = np.maximum(self.usual_share + self.share_per_c * self.milder_c(outdoor_c), self.usual_share / 2)
        return most

    def milder_c(self, outdoor_c: Floats) -> Floats:
        """Return how much kinder to it the weather is than usual."""
        milder_c: Floats = np.clip(self.sign * (outdoor_c - USUAL_OUTDOOR_C[self.sign]), -25, 12)
        return milder_c


def fit_machine(guess: Machine, running_shares: Floats, outdoor_c: Floats) -> Machine | None:
    """Fit a line to its draw while it ran in each step, or return None if that says too little."""
    milder_c = guess.milder_c(outdoor_c)
    known = ~np.isnan(running_shares + milder_c)
    if known.sum() < LEAST_SAMPLES or milder_c[known].std() < LEAST_SPREAD_C:
        return None
    shares, milder_c = running_shares[known], milder_c[known]
    slope, usual = _line(milder_c, shares)
    per_c, scatter = np.array([slope, np.median(np.abs(shares - usual - slope * milder_c))]) / np.median(shares)
    if per_c < -MODULATING_PER_C[guess.sign] or scatter > MODULATING_SCATTER:
        most = max(float(np.quantile(shares, 0.95)), 1.0)
        return Machine(sign=guess.sign, pumps=True, modulates=True, usual_share=most)
    pumps = guess.pumps or bool(abs(per_c) > STEADY_PER_C)
    return Machine(sign=guess.sign, pumps=pumps, usual_share=usual, share_per_c=slope * pumps)


def _line(x: Floats, y: Floats) -> tuple[float, float]:
    """Go by medians, so that backup heat and defrosting do not count."""
    thirds = np.array_split(x.argsort(), 3)
    low, high = thirds[0], thirds[-1]
    slope = float(np.median(y[high]) - np.median(y[low])) / max(float(np.median(x[high]) - np.median(x[low])), 1.0)
    return slope, float(np.median(y - slope * x))
