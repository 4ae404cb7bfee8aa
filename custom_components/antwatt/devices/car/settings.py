"""What the user says of a car and its charger."""

from dataclasses import dataclass
from datetime import time
from typing import Any

from ...drivers import finding
from ...drivers.capabilities import Scale
from ...model.clock import WEEKDAYS
from ..parts.levels import Levels, current_levels
from ..parts.rules import PausableSettings

USUAL_DEPARTURE = time(7)
# About 100 km, for a car that is plugged in or asked for when nothing says how much it needs.
USUAL_KWH = 20.0


@dataclass(frozen=True, kw_only=True)
class CarSettings(PausableSettings):
    """The answers to the form."""

    level_sensor: str | None = None
    capacity_kwh: float | None = None
    target_level: float = 80.0
    target_entity: str | None = None
    min_level: float = 0.0
    sun_level: float | None = None
    efficiency: float = 90.0
    energy_kwh: float | None = None
    plugged_entity: str | None = None
    weekdays: tuple[str, ...] = WEEKDAYS
    current_entity: str | None = None
    phase_entity: str | None = None
    phases: float = 1
    voltage: float = 230.0
    min_current: float = 6.0
    vehicle_id: str | None = None
    plugged_states: tuple[str, ...] | None = None
    on_option: str | None = None
    off_option: str | None = None
    start_actions: list[Any] | None = None
    stop_actions: list[Any] | None = None

    @property
    def is_supplied(self) -> bool:
        """Whether the supplier steers it."""
        profile = finding.profile_of(self.brand, "car")
        return profile is not None and "dispatches" in profile.entities

    @property
    def kw_per_a(self) -> float:
        """The power that each amp gives."""
        return self.phases * self.voltage / 1000

    @property
    def usual_kwh(self) -> float | None:
        """What it gets for each departure where its level does not say."""
        return self.energy_kwh or (USUAL_KWH if self.plugged_entity else None)

    def levels(self, scale: Scale | None) -> Levels:
        """Offer each current from the car's minimum up to the charger's power."""
        if scale is None:
            return Levels(self.power_kw)
        most_a = round(self.power_kw / self.kw_per_a)
        if scale.most is not None:
            most_a = min(most_a, int(scale.most))
        return current_levels(most_a, max(self.min_current, scale.least), self.kw_per_a)
