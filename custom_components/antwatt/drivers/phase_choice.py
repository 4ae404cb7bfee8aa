"""A charger's choice between one and three phases: a switch that forces one, or a select."""

from dataclasses import dataclass
from operator import eq
import re

from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import HomeAssistant, State, split_entity_id

from ..model.signals import Command, Reading
from . import states
from .entities import is_select, switching
from .sensors import EntitySensor

ONE, THREE = re.compile(r"(?<!\d)1(?!\d)|single|one", re.IGNORECASE), re.compile(r"(?<!\d)3(?!\d)|three", re.IGNORECASE)
# go-e counts its options: automatic, one phase, three phases.
COUNTED = ["0", "1", "2"]


@dataclass
class PhaseChoice:
    """Its value is the entity's own word, so that it is handed back as it was."""

    hass: HomeAssistant
    entity_id: str
    echoes = True
    matches = staticmethod(eq)

    def words(self) -> tuple[str, str] | None:
        """Return the values for one phase and for three, if the entity has both."""
        if not is_select(self.entity_id):
            return STATE_ON, STATE_OFF
        options = states.options(self.hass.states.get(self.entity_id))
        if options == COUNTED:
            return options[1], options[2]
        one, three = ([option for option in options if word.search(option)] for word in (ONE, THREE))
        return (one[0], three[0]) if len(one) == len(three) == 1 and one != three else None

    def read(self) -> Reading[str] | None:
        """Return its state."""
        return EntitySensor(self.hass, self.entity_id, _word).read()

    def command(self, value: str) -> Command:
        """Choose the option, or turn the switch."""
        if is_select(self.entity_id):
            return Command(split_entity_id(self.entity_id)[0], "select_option", self.entity_id, {"option": value})
        return switching(self.entity_id, value == STATE_ON)


def _word(state: State) -> str | None:
    return None if states.is_on(state) is None else state.state
