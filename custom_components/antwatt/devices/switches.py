"""The actuators that several kinds of device use: a switch, a number and a start button."""

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import Context, State, split_entity_id

from .. import readings
from .actuator import Actuator, Command

SWITCH_DOMAINS = ["switch", "input_boolean", "light", "fan", "humidifier", "valve"]
NUMBER_DOMAINS = ["number", "input_number"]
START_ACTIONS = {"button": "press", "input_button": "press", "script": "turn_on"}


def switch_command(entity_id: str, on: bool) -> Command:
    """Return the action that turns an on/off entity on or off."""
    domain = split_entity_id(entity_id)[0]
    actions = ("close_valve", "open_valve") if domain == "valve" else ("turn_off", "turn_on")
    return Command(domain, actions[on], entity_id)


class Switch(Actuator[bool]):
    """Anything that is on or off."""

    def read(self, state: State) -> bool | None:
        """Return whether it is on."""
        return readings.is_on(state)

    def command(self, value: bool) -> Command:
        """Turn it on or off."""
        return switch_command(self.entity_id, value)


class Dial(Actuator[float]):
    """A number, such as a charger's current."""

    def read(self, state: State) -> float | None:
        """Return the number."""
        return readings.number(state)

    def command(self, value: float) -> Command:
        """Set the number."""
        return Command(split_entity_id(self.entity_id)[0], "set_value", self.entity_id, {"value": value})

    def matches(self, sent: float, shown: float) -> bool:
        """Allow for rounding to the entity's step."""
        return abs(sent - shown) < self.attribute("step", 1.0)

    def attribute(self, name: str, default: float) -> float:
        """Return the entity's `min`, `max` or `step`."""
        state = self.owner.hass.states.get(self.entity_id)
        value = readings.as_number(state.attributes.get(name)) if state else None
        return default if value is None else value


class StartButton(Actuator[bool]):
    """A button, script or remote-start switch. It shows no result, so its value is whether it was fired."""

    _pressing = False

    @property
    def fired(self) -> bool:
        """Whether it has taken a press for this run. A button shows a press before the appliance accepts it."""
        return bool(self.memory.known) and not self._pressing

    @property
    def found(self) -> None:
        """Nothing: a press cannot be handed back."""

    def read(self, state: State) -> bool | None:
        """Return whether it has been fired for this run."""
        return None if state.state == STATE_UNAVAILABLE else bool(self.memory.known)

    def command(self, value: bool) -> Command:
        """Start the appliance."""
        domain = split_entity_id(self.entity_id)[0]
        if domain in START_ACTIONS:
            return Command(domain, START_ACTIONS[domain], self.entity_id)
        return switch_command(self.entity_id, True)

    def rearm(self) -> None:
        """Get ready for the next run."""
        self.memory.known = self.memory.found = None
        self.value = None if self.value is None else False

    async def _async_call(self, value: bool, context: Context) -> None:
        # A second press may pause the appliance, so only a press that surely failed is repeated.
        sent, self.memory.sent, self.memory.known = self.memory.sent, [], True
        self._pressing = True
        if not await self.command(value).async_send(self.owner.hass, context):
            self.memory.sent, self.memory.known = sent, False
        self._pressing = False
        self.owner.changed(at_once=True)
