"""A recipe's roles bound to one device's entities, so that its steps can be filled in."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from math import floor, inf
import re
from typing import Any

from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..model.signals import Step, StepKind
from . import states
from .recipes import (
    Actions,
    Call,
    Clock,
    DeviceOf,
    EntityOf,
    IdPart,
    Level,
    NumberOf,
    Present,
    Press,
    RecipeStep,
    Restore,
    Set,
    Steps,
    Wait,
    Words,
)


@dataclass(frozen=True)
class Binding:
    """The entity that has each role."""

    hass: HomeAssistant
    entities: Mapping[str, str]

    def state(self, role: str) -> State | None:
        """Return the state of an entity that the device may lack."""
        return states.state_of(self.hass, self.entities.get(role))

    def says(self, words: Words | None) -> bool | None:
        """Return what an entity says in its own words."""
        return words.read(self.state(words.role)) if words else None

    def fill_in(self, steps: Steps, level: float = 0.0, own: Mapping[str, Any] | None = None) -> list[Step]:
        """Return the steps as they are to be sent now. `own` is what Antwatt found in the entities that it has set."""
        filled = (self._step(step, level, own or {}) for step in steps)
        return [step for step in filled if step]

    def _step(self, step: RecipeStep, level: float, own: Mapping[str, Any]) -> Step | None:
        if isinstance(step, Call):
            return Step(StepKind.CALL, step.action, self._value(step.data, level))
        if isinstance(step, Actions):
            return Step(StepKind.ACTIONS, "", {"sequence": step.sequence, "variables": {"power_w": round(level)}})
        if (entity_id := self.entities.get(step.role)) is None:
            return None
        match step:
            case Set():
                value = self._setting(step, level, own.get(step.role))
                return Step(StepKind.SET, entity_id, value, always=step.always, if_there=step.if_there)
            case Restore():
                found = own.get(step.role, step.otherwise)
                return None if found is None else Step(StepKind.SET, entity_id, found)
            case Press():
                return Step(StepKind.SET, entity_id, always=True)
            case Wait():
                return Step(StepKind.WAIT, entity_id)

    def _setting(self, step: Set, level: float, own: Any) -> Any:
        state, value = self.state(step.role), step.value
        match value:
            case tuple():
                return next((option for option in value if option in states.options(state)), value[0])
            case Level():
                return _within_range(level * value.times, state)
            case Present():
                return _within_range(self._reserve(value, states.number(state) if own is None else own), state)
        return value

    def _reserve(self, present: Present, own: float | None) -> float:
        percent: float = round(states.percent(self.state("level")) or 0)
        if present.as_depth:
            return min(100 - percent, 100 if own is None else own)
        if present.gap and present.gap[0] < percent < present.gap[1]:
            percent = present.gap[0]
        return max(percent, own or 0)

    def _value(self, value: Any, level: float) -> Any:
        match value:
            case Mapping():
                return {key: self._value(item, level) for key, item in value.items()}
            case list():
                return [self._value(item, level) for item in value]
            case Level():
                return round(level * value.times)
            case Clock():
                return dt_util.as_local(dt_util.utcnow() + timedelta(minutes=value.minutes)).strftime(value.layout)
            case EntityOf():
                return self.entities[value.role]
            case NumberOf():
                return round(states.number(self.state(value.role)) or 0)
            case DeviceOf() | IdPart():
                return self._from_registry(value)
        return value

    def _from_registry(self, value: DeviceOf | IdPart) -> str | int | None:
        if (entity := er.async_get(self.hass).async_get(self.entities[value.role])) is None:
            return None
        if isinstance(value, DeviceOf):
            return entity.device_id
        if (found := re.search(value.pattern, entity.unique_id)) is None:
            return value.otherwise
        return found[1] if value.otherwise is None else int(found[1])


def _within_range(value: float, state: State | None) -> float:
    """Return the nearest value towards zero that a number entity takes."""
    least, most = states.attribute(state, "min"), states.attribute(state, "max")
    step = states.attribute(state, "step") or 1.0
    value = floor(abs(value) / step + 1e-6) * step * (-1 if value < 0 else 1)
    return round(min(max(value, -inf if least is None else least), inf if most is None else most), 6)
