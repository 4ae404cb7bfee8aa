"""What the search returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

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
    """The bill, plus the price of any waiting, discomfort, wear, shortfall and overload."""
    stored_worth: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    """What one more kWh in each battery would save."""
    room_kw: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    """The most that its circuits leave each load, if there are any."""
    rounds: int = 0
    """How many rounds the colony ran."""
    generations: int = 0
    """How many generations of builders came before them."""
    settled: bool = True
    """False if time ran out before the colony got going. Then the next search is a full one."""
    import_price: Floats = field(default_factory=lambda: np.zeros(0), repr=False)
    """The prices that it was made for."""
