"""What comes from a real device, and what goes to it."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Annotated, Any


@dataclass(frozen=True)
class Reading[T]:
    """A value, and when it was last reported."""

    value: T
    at: datetime
    by_user: bool = False
    """It was set in Home Assistant's own interface, so surely by a person."""


@dataclass(frozen=True)
class Command:
    """One of Home Assistant's actions, for one entity."""

    domain: Annotated[str, "domain"]
    action: Annotated[str, "action"]
    entity_id: Annotated[str, "entity_id"]
    data: Annotated[dict[str, Any], "data"] = field(default_factory=dict)


class Mode(StrEnum):
    """What a battery does."""

    SELF_USE = "self_use"
    HOLD = "hold"
    CHARGE = "charge"
    EXPORT = "export"
    FOREIGN = "foreign"
    """Anything that Antwatt does not use."""


MODES = (Mode.SELF_USE, Mode.HOLD, Mode.CHARGE, Mode.EXPORT)
