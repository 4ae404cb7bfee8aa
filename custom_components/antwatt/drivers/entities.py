"""The generic drivers for switches, start buttons, numbers and a battery's modes."""

from collections.abc import Mapping
from dataclasses import dataclass
from operator import eq

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN, UnitOfPower
from homeassistant.core import HomeAssistant, State, split_entity_id
from homeassistant.util.unit_conversion import PowerConverter

from ..model.signals import Command, Mode, Reading
from . import sensors, states
from .capabilities import Scale
from .sensors import EntitySensor

SWITCH_DOMAINS = ["switch", "input_boolean", "light", "fan", "humidifier", "valve"]
NUMBER_DOMAINS = ["number", "input_number"]
SELECT_DOMAINS = ["select", "input_select"]
START_ACTIONS = {"button": "press", "input_button": "press", "script": "turn_on"}


def only_starts(entity_id: str) -> bool:
    """Tell whether an entity is pressed rather than switched."""
    return split_entity_id(entity_id)[0] in START_ACTIONS


def is_select(entity_id: str) -> bool:
    """Tell whether an entity has options."""
    return split_entity_id(entity_id)[0] in SELECT_DOMAINS


def only_reports(entity_id: str) -> bool:
    """Tell whether an entity takes no command."""
    return split_entity_id(entity_id)[0] in ("sensor", "binary_sensor")


def switching(entity_id: str, on: bool) -> Command:
    """Return the action that turns an entity on or off, or presses it."""
    domain = split_entity_id(entity_id)[0]
    actions = ("close_valve", "open_valve") if domain == "valve" else ("turn_off", "turn_on")
    return Command(domain, START_ACTIONS.get(domain) or actions[on], entity_id)


def _at_rest[T](hass: HomeAssistant, entity_id: str, value: T) -> Reading[T] | None:
    return EntitySensor(hass, entity_id, lambda state: None if state.state == STATE_UNAVAILABLE else value).read()


@dataclass
class OnOff:
    """Anything that is on or off."""

    hass: HomeAssistant
    entity_id: str
    echoes = True
    matches = staticmethod(eq)

    def read(self) -> Reading[bool] | None:
        """Return whether it is on."""
        return sensors.flag(self.hass, self.entity_id).read()

    def command(self, value: bool) -> Command:
        """Turn it on or off."""
        return switching(self.entity_id, value)


@dataclass
class StartButton:
    """A button, a script or a remote-start switch."""

    hass: HomeAssistant
    entity_id: str
    echoes = False
    matches = staticmethod(eq)

    def read(self) -> Reading[bool] | None:
        """Return False for as long as it can be pressed."""
        return _at_rest(self.hass, self.entity_id, False)

    def command(self, value: bool) -> Command:
        """Start the appliance."""
        return switching(self.entity_id, True)


@dataclass
class Dial:
    """A number, such as a charger's current."""

    hass: HomeAssistant
    entity_id: str
    echoes = True

    def read(self) -> Reading[float] | None:
        """Return the number."""
        return EntitySensor(self.hass, self.entity_id, states.number).read()

    def command(self, value: float) -> Command:
        """Set the number."""
        return Command(split_entity_id(self.entity_id)[0], "set_value", self.entity_id, {"value": value})

    def matches(self, sent: float, shown: float) -> bool:
        """Allow for rounding to the entity's step."""
        return abs(sent - shown) < self.scale().step

    def scale(self) -> Scale:
        """Return the entity's range."""
        state = self.hass.states.get(self.entity_id)
        unit = states.power_unit(state)
        return Scale(
            least=states.attribute(state, "min") or 0.0,
            most=states.attribute(state, "max"),
            step=states.attribute(state, "step") or 1.0,
            per_kw=PowerConverter.convert(1, UnitOfPower.KILO_WATT, unit) if unit else None,
        )


@dataclass
class ModeSelect:
    """A select with an option for each of a battery's modes."""

    hass: HomeAssistant
    entity_id: str
    modes: Mapping[Mode, str]
    echoes = True
    matches = staticmethod(eq)

    def read(self) -> Reading[Mode] | None:
        """Return the mode."""
        return EntitySensor(self.hass, self.entity_id, self._mode).read()

    def command(self, value: Mode) -> Command:
        """Choose the mode's option."""
        domain = split_entity_id(self.entity_id)[0]
        return Command(domain, "select_option", self.entity_id, {"option": self.modes[value]})

    def _mode(self, state: State) -> Mode | None:
        if state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
            return None
        return next((mode for mode, option in self.modes.items() if option == state.state), Mode.FOREIGN)


class ModeScripts:
    """A script or a button for each of a battery's modes."""

    echoes = False
    matches = staticmethod(eq)

    def __init__(self, hass: HomeAssistant, modes: Mapping[Mode, str]) -> None:
        self.hass, self.modes, self.entity_id = hass, modes, modes[Mode.SELF_USE]

    def read(self) -> Reading[Mode] | None:
        """Return self-use for as long as there is a way back to it."""
        return _at_rest(self.hass, self.entity_id, Mode.SELF_USE)

    def command(self, value: Mode) -> Command:
        """Run the mode's script."""
        return switching(self.modes[value], True)
