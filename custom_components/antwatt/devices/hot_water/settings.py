"""What the user says of a tank."""

from dataclasses import dataclass
from datetime import time

from ...control.device import ENTITY_KEYS
from ..parts.heat_store import HeatSettings
from ..parts.rules import Released
from .legionella import MARGIN_C

TANK_ENTITY_KEYS = ENTITY_KEYS | {"deadline", "run_now"}


@dataclass(frozen=True, kw_only=True)
class HotWaterSettings(HeatSettings):
    """The answers to the form."""

    also_ready: time | None = None
    litres: float = 200.0
    min_c: float = 45.0
    hot_c: float = 60.0
    extra_c: float = 0.0
    sun_c: float | None = None
    legionella: bool = False
    legionella_c: float = 60.0
    when_released: Released = Released.AS_FOUND

    def ready_at(self, deadline: time | None) -> list[time]:
        """List the clock times at which the water must be hot, in order."""
        return sorted({clock for clock in (deadline, self.also_ready) if clock is not None})

    def legionella_goal_c(self, own_c: float) -> float:
        """Return the setpoint of the weekly run."""
        return max(self.legionella_c + MARGIN_C, own_c)
