"""The few kinds of step in which a device's commands are written down. Entities go by the name of their role."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import State

from . import states

# Values that are known only when a step is sent.


@dataclass(frozen=True)
class Level:
    """The power in W or the current in A that is asked for, times a factor."""

    times: float = 1.0


@dataclass(frozen=True)
class Present:
    """The battery's level as a reserve, which is never less than the user's own."""

    gap: tuple[float, float] | None = None
    """The device takes nothing between these two."""
    as_depth: bool = False
    """The entity counts down from full."""


@dataclass(frozen=True)
class Clock:
    """The local time, some minutes from now."""

    minutes: int
    layout: str = "%H:%M:00"


@dataclass(frozen=True)
class DeviceOf:
    """The id of an entity's device."""

    role: str


@dataclass(frozen=True)
class EntityOf:
    """An entity's id."""

    role: str


@dataclass(frozen=True)
class NumberOf:
    """The whole number that an entity shows."""

    role: str


@dataclass(frozen=True)
class IdPart:
    """What a regular expression's group finds in an entity's unique id."""

    role: str
    pattern: str
    otherwise: int | None = None


# The steps.


@dataclass(frozen=True)
class Set:
    """Set a switch, a number or a select, unless it shows that already. Of a tuple, the first option on offer."""

    role: str
    value: bool | float | str | tuple[str, ...] | Level | Present
    always: bool = False
    """Writing it has an effect even if it changes nothing."""
    if_there: bool = False
    """Go on without it if it is missing or unavailable."""


@dataclass(frozen=True)
class Restore:
    """Put an entity back to what it showed before Antwatt first set it."""

    role: str
    otherwise: bool | str | None = None


@dataclass(frozen=True)
class Press:
    """Press a button."""

    role: str


@dataclass(frozen=True)
class Call:
    """Call an action."""

    action: str
    data: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Wait:
    """Go on when an entity is available."""

    role: str


@dataclass(frozen=True)
class Actions:
    """Run what a user made in Home Assistant's action editor."""

    sequence: list[Any]

    @property
    def takes_level(self) -> bool:
        """Whether a template in it asks for the power."""
        return "power_w" in str(self.sequence)


type RecipeStep = Set | Restore | Press | Call | Wait | Actions
type Steps = tuple[RecipeStep, ...]


@dataclass(frozen=True)
class Words:
    """The states in which an entity says yes, and no. If only one side is given, every other state is the other."""

    role: str
    yes: tuple[str | float, ...] | None = None
    no: tuple[str | float, ...] | None = None

    def read(self, state: State | None) -> bool | None:
        """Return what a state means."""
        if state is None or state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
            return None
        shown = {state.state, states.number(state)}
        if shown.intersection(self.yes or ()):
            return True
        if shown.intersection(self.no or ()):
            return False
        if self.yes is None:
            return True
        return False if self.no is None else None


@dataclass(frozen=True, kw_only=True)
class Recipe[T]:
    """How a device is put in each of its states, and how that is seen."""

    main: str
    """The entity that is available whenever the device can be commanded."""
    states: Mapping[T, Steps]
    release: Steps | None = None
    """How a charger is left to its own logic, if that is not the same as on."""
    renew: Mapping[T, timedelta] = field(default_factory=dict)
    """The states that lapse, and after how long each is sent again."""
    shows: tuple[Words, ...] = ()
    """Whether a charger is on. The first that says anything counts."""
    moot: Words | None = None
    """Yes while a charger takes no command and needs none: there is no car, or it is full."""
    normal: tuple[Words, ...] = ()
    """None of these says no while a battery is in self-use."""
    leaves: tuple[str, ...] = ()
    """What self-use need not put back, since it has no effect there."""

    @property
    def steps(self) -> Steps:
        """All the steps of all its states."""
        return tuple(step for steps in (*self.states.values(), self.release or ()) for step in steps)

    @property
    def needs(self) -> set[str]:
        """The entities without which it cannot be followed."""
        needed = (step for step in self.steps if not (isinstance(step, Set) and step.if_there))
        return {self.main, *(part.role for step in needed for part in _parts(step) if hasattr(part, "role"))}

    @property
    def roles(self) -> set[str]:
        """Every entity that it names."""
        words = filter(None, (*self.shows, *self.normal, self.moot))
        return self.needs | {each.role for each in (*words, *self.steps) if not isinstance(each, Call | Actions)}

    @property
    def adjustable(self) -> bool:
        """Whether it sets the power or the current."""
        return bool(from_level(self.steps))


def from_level(steps: Steps) -> Steps:
    """Return the steps from the first that takes the level, which are all that a new level needs."""
    for n, step in enumerate(steps):
        if (isinstance(step, Actions) and step.takes_level) or any(isinstance(part, Level) for part in _parts(step)):
            return steps[n:]
    return ()


def _parts(value: Any) -> Iterator[Any]:
    """Yield a step, and every value within it."""
    yield value
    match value:
        case Set():
            yield value.value
        case Call():
            yield from _parts(value.data)
        case Mapping() | list():
            for item in value.values() if isinstance(value, Mapping) else value:
                yield from _parts(item)
