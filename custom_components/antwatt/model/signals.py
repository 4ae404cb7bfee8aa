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


class StepKind(StrEnum):
    """What a step of a command does."""

    SET = "set"
    CALL = "call"
    WAIT = "wait"
    ACTIONS = "actions"


@dataclass(frozen=True)
class Step:
    """One part of a command that takes more than one entity's action."""

    kind: Annotated[StepKind, "kind"]
    target: Annotated[str, "target"]
    """An entity, or the name of an action."""
    value: Annotated[Any, "value"] = None
    always: Annotated[bool, "always"] = False
    if_there: Annotated[bool, "if_there"] = False


@dataclass(frozen=True)
class Command:
    """One of Home Assistant's actions, for one entity."""

    domain: Annotated[str, "domain"]
    action: Annotated[str, "action"]
    entity_id: Annotated[str, "entity_id"]
    data: Annotated[dict[str, Any], "data"] = field(default_factory=dict)
    steps: Annotated[list[Step] | None, "steps"] = None
    """If there are any, they are taken instead, and `action` only says what they are for."""


class Mode(StrEnum):
    """What a battery does."""

    SELF_USE = "self_use"
    HOLD = "hold"
    CHARGE = "charge"
    EXPORT = "export"
    FOREIGN = "foreign"
    """Anything that Antwatt does not use."""


MODES = (Mode.SELF_USE, Mode.HOLD, Mode.CHARGE, Mode.EXPORT)
