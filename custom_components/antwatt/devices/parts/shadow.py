"""What a room or a tank would draw had its setpoint been held, in the weather and with the baths that really came.

The shadow is known only by how far the real one is ahead of it, and that changes only by what the two draw. So a wrong
model can misplace energy in time, but cannot make any up.
"""

from dataclasses import dataclass
from datetime import datetime
from math import ceil, exp, inf
from typing import Annotated

from ...learning.heat import HeatModel, Warmth
from ...model.clock import HOUR, MINUTE
from ...model.witness import PAST, witnessed

ALIKE_C = 0.1
STEP = 5 * MINUTE


@dataclass(frozen=True, kw_only=True)
class Sight:
    """The real device at a moment. Degrees are positive on the side on which it rests."""

    past_own_c: float
    share: float
    """Of the stated power."""
    wasted_share: float = 0.0
    """What it draws on top of that, for no more heat."""
    settle_hours: float
    """How long the shadow's thermostat takes to make up for a lack."""
    steady_hours: float = inf
    """How long it takes to get used to a lasting need, such as the weather's."""


@dataclass
class Shadow:
    """A thermostat that draws smoothly, by the real temperature less the lead."""

    at: Annotated[datetime, "at", PAST]
    lead_c: Annotated[float, "lead_c"] = 0.0
    mass_lead_c: Annotated[float, "mass_lead_c"] = 0.0
    extra_share: Annotated[float, "extra_share"] = 0.0
    """The share of the stated power that the real one draws beyond it."""
    steady_share: Annotated[float, "steady_share"] = 0.0

    @classmethod
    def at_lead(cls, now: datetime, ahead: Warmth) -> Shadow:
        """Return one that is behind by so much."""
        return cls(now, ahead.sensed_c, ahead.mass_c)

    @property
    def ahead(self) -> Warmth:
        """How far the real one is ahead."""
        return Warmth(self.lead_c, self.mass_lead_c)

    def is_apart(self, *, moved: bool) -> bool:
        """Tell whether steering has made the two differ."""
        return moved or max(abs(self.lead_c), abs(self.mass_lead_c)) >= ALIKE_C

    def advance(self, now: datetime, model: HeatModel, efficiency: float) -> float:
        """Catch up with the time, and return the hours that were seen."""
        span, self.at = witnessed(self.at, now), now
        for _ in range(steps := ceil(span / STEP)):
            hours, inner_c = span / HOUR / steps, self.lead_c - self.mass_lead_c
            heat_c = abs(model.rate_c_per_hour) * efficiency * self.extra_share
            self.lead_c += hours * (heat_c - model.loss_per_hour * self.lead_c - model.coupling_per_hour * inner_c)
            self.mass_lead_c += hours * inner_c / model.mass_hours if model.coupling_per_hour else 0.0
        return span / HOUR

    def answer(self, sight: Sight, *, hours: float, rate_c_per_hour: float, most: float, moved: bool) -> None:
        """Draw what the temperature calls for. Until the real one is moved, both draw alike."""
        if self.is_apart(moved=moved):
            lack = (self.lead_c - sight.past_own_c) / (rate_c_per_hour * sight.settle_hours)
            share = min(max(self.steady_share + lack, 0.0), most)
        else:
            share = sight.share
        self.steady_share += (share - self.steady_share) * (1 - exp(-hours / sight.steady_hours))
        self.extra_share = sight.share - share
