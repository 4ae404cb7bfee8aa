"""What the search returns."""

from collections.abc import Mapping
from dataclasses import dataclass

from .problem import Floats, Ints


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What each device does in each slot, keyed by the ids of the problem."""

    starts: Mapping[str, int]
    """The first slot of each programme."""
    steps: Mapping[str, Ints]
    """The level of each elastic and thermal load."""
    power_kw: Mapping[str, Floats]
    """The draw of each load and battery."""
    temperature_c: Mapping[str, Floats]
    """Each thermal load's temperature at the end of each slot."""
    shortfall_kwh: Mapping[str, float]
    """What each elastic load goes without."""
    grid_kw: Floats
    objective: float
