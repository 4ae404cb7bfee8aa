"""The setpoint of a thermostat or a water heater, and the user's own value that it is moved around."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from math import floor, inf

from homeassistant.const import STATE_UNKNOWN, UnitOfTemperature
from homeassistant.core import HomeAssistant, State, split_entity_id
from homeassistant.util.unit_conversion import TemperatureDeltaConverter

from .. import readings
from .actuator import Actuator, ActuatorMemory, Change, Command, Owner, Sent
from .temperatures import celsius

# One setpoint, or a low and a high one, in the home's unit.
type Setting = list[float]

RANGE_KEYS = ("target_temp_low", "target_temp_high")
# Thermostats push their other setpoint away when the two come closer than about this.
RANGE_GAP_C = 2.0
# After a command, a cloud device may flip between its old and its new value for a few polls.
FLICKER_TIME = timedelta(minutes=15)


@dataclass(frozen=True)
class Write:
    """A command of Antwatt's, with what the entity showed before it and the user's setpoint at the time."""

    before: Setting
    value: Setting
    own: Setting


@dataclass
class SetpointMemory:
    """What it takes to know the user's own setpoint again, whatever the entity shows."""

    last: Write | None = None
    mode: str | None = None
    parked: dict[str, list[Setting]] = field(default_factory=dict)
    """For a mode or preset that was left while its setpoint was moved: the moved value, and the user's."""


class Setpoint(Actuator[Setting]):
    """Moves a setpoint by whole steps from the user's own, within the entity's limits."""

    def __init__(
        self,
        owner: Owner,
        entity_id: str,
        memory: ActuatorMemory,
        trail: SetpointMemory,
        usable: Callable[[State], bool],
    ) -> None:
        super().__init__(owner, entity_id, memory)
        self._trail, self._usable = trail, usable
        self._watching = False
        self.flickered = False
        """The last reading showed that the change before it was not a person's after all."""

    @property
    def state(self) -> State | None:
        """The entity's state, unless it is unavailable."""
        state = self.owner.hass.states.get(self.entity_id)
        return state if state and _is_there(state) else None

    @property
    def movable(self) -> bool:
        """Whether the entity has a setpoint, in a mode in which it may be moved."""
        return self.value is not None and (state := self.state) is not None and self._usable(state)

    @property
    def own(self) -> Setting | None:
        """The user's own setpoint."""
        known: Setting | None = self.memory.known
        return self.found or known

    @property
    def step_c(self) -> float:
        """The smallest move."""
        return self._step / self._per_c

    def read(self, state: State) -> Setting | None:
        """Return the setpoint, or both where the mode or the thermostat has two."""
        if not _is_there(state):
            return None
        single = [readings.as_number(state.attributes.get("temperature"))]
        both = [readings.as_number(state.attributes.get(key)) for key in RANGE_KEYS]
        # A water heater may show a range too, but cannot be set to one.
        others = (single, both) if self.entity_id.startswith("climate.") else (single,)
        for values in (both, single) if state.state == "heat_cool" else others:
            if None not in values:
                return [value for value in values if value is not None]
        return None

    def command(self, value: Setting) -> Command:
        """Set the temperature."""
        data = dict(zip(RANGE_KEYS if len(value) > 1 else ("temperature",), value, strict=True))
        return Command(split_entity_id(self.entity_id)[0], "set_temperature", self.entity_id, data)

    def matches(self, sent: Setting, shown: Setting) -> bool:
        """Allow for rounding, which is to whole degrees in some devices that state no step."""
        stated = self._attribute("target_temp_step", 0) > 0 and self._per_c == 1
        slack = self._step + (-1e-6 if stated else 1e-6)
        return len(sent) == len(shown) and all(abs(a - b) < slack for a, b in zip(sent, shown, strict=True))

    def side_c(self, value: Setting | None, sign: int) -> float | None:
        """Return the setpoint that heats or the one that cools, in °C."""
        return celsius(value[_side(sign)], self._unit) if value else None

    def moved(self, change_c: float, sign: int) -> Setting:
        """Return the user's setpoint moved by as much of a change as the step and the limits allow."""
        value, side = list(self.own or []), _side(sign)
        least, most = self._attribute("min_temp", -inf), self._attribute("max_temp", inf)
        if len(value) > 1:
            gap = RANGE_GAP_C * self._per_c
            least, most = (least, min(most, value[1] - gap)) if sign > 0 else (max(least, value[0] + gap), most)
        room = most - value[side] if change_c > 0 else value[side] - least
        steps = floor(max(min(abs(change_c) * self._per_c, room), 0) / self._step + 1e-6)
        if steps:
            value[side] = round(value[side] + steps * self._step * (1 if change_c > 0 else -1), 2)
        return value

    def observe(self, now: datetime) -> Change[Setting] | None:
        """Read the entity, and keep the user's own setpoint apart from Antwatt's."""
        state, own, known = self.state, self.own, self.memory.known
        shown = self.read(state) if state else None
        after_gap, self._watching, self.flickered = not self._watching, state is not None, False
        if state and not self._usable(state) and shown not in [known, *(sent.value for sent in self.memory.sent)]:
            self.value = None  # Off or away, many show a frost setting that is nobody's wish.
            return None
        if state and shown and shown != known and (last := self._stale(state, shown, now, after_gap)):
            own, self.flickered = last.own, True
            self.memory.sent.insert(0, Sent(shown, now))
        change = super().observe(now)
        if state and shown:
            mode = f"{state.state}/{state.attributes.get('preset_mode')}"
            if change and own:
                meant = own if change.own else self._meant(change, own, mode)
                self.memory.found = None if meant == shown and not self.memory.sent else meant
            self._trail.mode = mode
        return change

    def _stale(self, state: State, shown: Setting, now: datetime, after_gap: bool) -> Write | None:
        """Return the last command, if a new value is only that coming back again, or having been forgotten."""
        last, known, written_at = self._trail.last, self.memory.known, self.memory.written_at
        if last is None or written_at is None or state.context.user_id or self.memory.sent:
            return None
        flips_back = now - written_at < FLICKER_TIME and (known, shown) == (last.before, last.value)
        forgot = after_gap and (known, shown, self.own) == (last.value, last.before, last.own)
        return last if flips_back or forgot else None

    def _meant(self, change: Change[Setting], own: Setting, mode: str) -> Setting:
        """Return the user's setpoint after somebody else changed the entity."""
        trail = self._trail
        if mode != trail.mode:
            if trail.mode and change.before != own:
                trail.parked[trail.mode] = [change.before, own]
            if (parked := trail.parked.pop(mode, None)) and parked[0] == change.value:
                return parked[1]
        if len(own) != len(change.value):
            return change.value
        return [mine if new == old else new for mine, old, new in zip(own, change.before, change.value, strict=True)]

    def _send(self, value: Setting, now: datetime) -> None:
        if self.value and self.own:
            self._trail.last = Write(self.value, value, self.own)
        super()._send(value, now)

    @property
    def _unit(self) -> str:
        return self.owner.hass.config.units.temperature_unit

    @property
    def _per_c(self) -> float:
        return TemperatureDeltaConverter.convert(1, UnitOfTemperature.CELSIUS, self._unit)

    @property
    def _step(self) -> float:
        return setpoint_step(self.owner.hass, self.state)

    def _attribute(self, name: str, default: float) -> float:
        value = readings.as_number(state.attributes.get(name)) if (state := self.state) else None
        return default if value is None else value


def setpoint_step(hass: HomeAssistant, state: State | None) -> float:
    """Return the smallest change of an entity's setpoint, in the home's unit."""
    stated = (readings.as_number(state.attributes.get("target_temp_step")) if state else None) or 0.0
    if hass.config.units.temperature_unit == UnitOfTemperature.CELSIUS:
        return stated if stated > 0 else 0.5
    # The step is in the device's own unit, which is not shown. Half a degree in a °F home is most likely °C.
    return max(stated, 1.0)


def _is_there(state: State) -> bool:
    """Tell whether an entity can be read. The state of a water heater that has no modes is always unknown."""
    modeless = state.entity_id.startswith("water_heater.") and not state.attributes.get("operation_list")
    return readings.is_on(state) is not None or (modeless and state.state == STATE_UNKNOWN)


def _side(sign: int) -> int:
    return 0 if sign > 0 else -1
