"""What the user says of any device: in its form, and through its entities."""

from dataclasses import dataclass, field
from datetime import time, timedelta
from typing import Annotated

from ..model.clock import HOUR
from ..model.phases import Phase
from ..model.routine import OwnDay

# These settings belong to their entities. The form only gives them their first value.
SEEDED = ("deadline", "run_time")
CHOICES = "choices"


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The answers that every device's form has. A kind adds its own."""

    entity_id: str
    power_kw: float = 0.0
    power_sensor: str | None = None
    manual_time: timedelta = HOUR
    priority: int = 5
    phase: Phase | None = None
    device_id: str | None = None
    """The device that was picked."""
    brand: str | None = None
    """The integration by whose recipe it is commanded."""
    brand_entities: dict[str, str] = field(default_factory=dict)
    """By their role in that recipe."""


@dataclass(kw_only=True)
class Choices:
    """What belongs to the user's entities rather than to the appliance, and so outlives a change of plug."""

    automatic: Annotated[bool, "automatic"] = True
    deadline: Annotated[time | None, "deadline"] = None
    run_time: Annotated[timedelta | None, "run_time"] = None
    days: Annotated[dict[str, OwnDay], "days"] = field(default_factory=dict)
    """By weekday."""
