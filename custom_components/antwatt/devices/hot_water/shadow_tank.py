"""What a metered tank would draw had its setpoint been held: the same baths, at the minutes they really happen."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from ...learning.heat import HeatModel
from ...model.clock import HOUR, SLOT
from ...model.witness import PAST

# How far a tank's thermostat swings to either side of its setpoint.
CYCLING_C = 2.0
ALIKE_C = 0.25


@dataclass
class ShadowTank:
    """It is known only by how much warmer the real tank is, so it needs no forecast of the taps."""

    at: Annotated[datetime, "at", PAST]
    lead_c: Annotated[float, "lead_c"] = 0.0
    heating: Annotated[bool, "heating"] = False
    extra_share: Annotated[float, "extra_share"] = 0.0
    """The share of full power that the real tank draws beyond it."""

    def follow(self, now: datetime, model: HeatModel, *, past_setpoint_c: float, share: float, moved: bool) -> None:
        """Take the real tank's temperature over the setpoint and its draw. Until it is moved, both are the same."""
        hours = min(now - self.at, SLOT) / HOUR
        self.lead_c += hours * (model.rate_c_per_hour * self.extra_share - model.loss_per_hour * self.lead_c)
        self.at = now
        if not moved and abs(self.lead_c) < ALIKE_C:
            self.heating, self.extra_share = share > 0.5, 0.0
            return
        self.heating = past_setpoint_c - self.lead_c < (CYCLING_C if self.heating else -CYCLING_C)
        self.extra_share = share - self.heating
