"""How a brand is described. A description that does not hold together cannot be imported."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from enum import Enum, auto
from fnmatch import fnmatchcase
import re
from typing import Any

from homeassistant.helpers import entity_registry as er

from ...model.clock import MINUTE
from ...model.signals import Mode
from ..recipes import Call, Press, Recipe, Restore, Set, Steps, Words

SETTABLE = {"switch", "number", "select"}


class Reach(Enum):
    """How far from the picked device an entity may be."""

    DEVICE = auto()
    PARENT = auto()
    """Also on the device that it hangs under, if it is alone there."""
    ENTRY = auto()
    INTEGRATION = auto()


class Find:
    """An entity, as `domain:key`. The key is its translation key, or without one the end of its unique id.

    A key with a star is a pattern for the unique id. Of several, the first that is found counts.
    """

    def __init__(self, *names: str, reach: Reach = Reach.DEVICE) -> None:
        if not names or not all(re.fullmatch(r"[a-z_]+:.+", name) for name in names):
            raise ValueError(f"{names} are not of the form domain:key")
        self.names, self.reach = names, reach
        self.domain = names[0].partition(":")[0]

    def rank(self, entity: er.RegistryEntry) -> int | None:
        """Return which of the names an entity has."""
        return next((n for n, name in enumerate(self.names) if _is_named(entity, *name.split(":", 1))), None)


def _is_named(entity: er.RegistryEntry, domain: str, key: str) -> bool:
    if entity.domain != domain:
        return False
    if "*" in key:
        return fnmatchcase(entity.unique_id, key)
    if entity.translation_key:
        return entity.translation_key == key
    return re.search(rf"(^|[-_.]){re.escape(key)}$", entity.unique_id) is not None


@dataclass(frozen=True, kw_only=True)
class Profile:
    """One kind of device of an integration."""

    entities: Mapping[str, Find]
    """By role. A device is recognised by the first.

    Antwatt knows `level`, `capacity`, `power`, `rated_power`, `cable`, `current`, `phases`, `target`, `dispatches`,
    `ready`, `status` and `ends`. Any other is the recipe's own.
    """
    recipe: Recipe[Any] | None = None
    cable: Words | None = None
    """Yes with a car, if that is not a binary sensor."""
    running: Words | None = None
    """Yes while an appliance's programme runs or is paused."""
    grid_charging: Words | None = None
    """No while a setting of the user's forbids a battery to charge from the grid."""
    answers: Mapping[str, Any] = field(default_factory=dict)
    """Answers to the dialog that hold for every model."""
    usual: Mapping[str, float] = field(default_factory=dict)
    """Answers that are a guess."""
    unverified: str = ""
    """What no source showed."""
    note: str = ""

    def __post_init__(self) -> None:
        named = {words.role for words in (self.cable, self.running, self.grid_charging) if words}
        if unknown := (named | (self.recipe.roles if self.recipe else set())) - self.entities.keys():
            raise ValueError(f"No entity has the roles {sorted(unknown)}")
        for step in self.recipe.steps if self.recipe else ():
            if isinstance(step, Set | Restore) and self.entities[step.role].domain not in SETTABLE:
                raise ValueError(f"{step.role} cannot be set")
            if isinstance(step, Press) and self.entities[step.role].domain != "button":
                raise ValueError(f"{step.role} cannot be pressed")
            if isinstance(step, Call) and not re.fullmatch(r"\w+\.\w+", step.action):
                raise ValueError(f"{step.action} is not an action")


@dataclass(frozen=True, kw_only=True)
class Programmed:
    """A thermostat that follows a programme of its own, which a setpoint overrides."""

    modes: tuple[str, ...] = ()
    """The modes in which it heats by its programme."""
    held_presets: tuple[str, ...] = ()
    """The presets that show an override, where the mode does not."""
    resume: Steps = ()
    """How the override ends. The role of the thermostat is `room`."""
    unverified: str = ""
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Brand:
    """Where an integration differs from the generic drivers."""

    name: str
    car: Profile | None = None
    """A charger, a car, or both in one."""
    battery: Profile | None = None
    appliance: Profile | None = None
    room: Programmed | None = None
    write_every: timedelta = MINUTE
    """How often, on average, a current or a setpoint may be changed."""

    def __post_init__(self) -> None:
        if self.car and self.car.recipe and set(self.car.recipe.states) != {True, False}:
            raise ValueError("A charger needs on and off")
        if self.appliance and not (self.appliance.recipe and set(self.appliance.recipe.states) == {True}):
            raise ValueError("An appliance is only ever started")
        if self.battery and "level" not in self.battery.entities:
            raise ValueError("A battery needs a level")
        if self.battery and (recipe := self.battery.recipe):
            if Mode.SELF_USE not in recipe.states or len(recipe.states) < 2:
                raise ValueError("A battery needs self-use and another mode")
            if left := _set_by(recipe.steps) - _set_by(recipe.states[Mode.SELF_USE]) - set(recipe.leaves):
                raise ValueError(f"Self-use does not put back {sorted(left)}")


def _set_by(steps: Steps) -> set[str]:
    return {step.role for step in steps if isinstance(step, Set | Restore)}
