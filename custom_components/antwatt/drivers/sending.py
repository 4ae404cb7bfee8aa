"""Sends commands, and says in a word or two what they are."""

import asyncio
from math import isclose

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_UNAVAILABLE
from homeassistant.core import Context, HomeAssistant, split_entity_id
from homeassistant.helpers import entity_registry as er

from ..common.sentences import say
from ..const import LOGGER
from ..model.signals import Command, Step, StepKind
from . import states
from .entities import only_starts
from .sequences import Sequence, is_set, setting_command

CALL_SECONDS = 60
WORDS = {"turn_on": "on", "open_valve": "on", "turn_off": "off", "close_valve": "off"}


async def async_send(hass: HomeAssistant, command: Command, context: Context | None = None) -> bool:
    """Call the action. False means that it surely failed; after a time-out it may still have worked."""
    if command.steps is not None:
        return await Sequence(hass, command, context).async_start()
    domain, action, entity_id = command.domain, command.action, command.entity_id
    data = {"entity_id": entity_id, **command.data}
    if domain == "script" and hass.services.has_service(domain, name := _script_name(hass, entity_id)):
        action, data = name, {}  # Unlike `turn_on`, this waits for the script and fails if it does.
    LOGGER.debug("Calling %s.%s with %s", domain, action, data)
    call = hass.services.async_call(domain, action, data, blocking=True, context=context)
    try:
        async with asyncio.timeout(CALL_SECONDS):
            # A script that takes long must not be stopped half way.
            await (asyncio.shield(call) if domain == "script" else call)
    except TimeoutError:
        LOGGER.warning("%s did not answer %s.%s in time", entity_id, domain, action)
    except Exception as error:  # Another integration's action can raise anything.
        LOGGER.warning("%s refused %s.%s: %s", entity_id, domain, action, error)
        return False
    return True


def _script_name(hass: HomeAssistant, entity_id: str) -> str:
    registered = er.async_get(hass).async_get(entity_id)
    return registered.unique_id if registered else split_entity_id(entity_id)[1]


def can_reach(hass: HomeAssistant, command: Command) -> bool:
    """Tell whether a command's entity is there."""
    state = hass.states.get(command.entity_id)
    return state is not None and state.state != STATE_UNAVAILABLE


def shows(hass: HomeAssistant, command: Command) -> bool | None:
    """Tell whether an entity shows what a command sets, or return None for one that shows no result."""
    if command.steps is not None:
        are_set = [is_set(hass, step.target, step.value) for step in _settings(command)]
        is_all_there_is = len(are_set) == len(command.steps)
        return False if False in are_set else (True if is_all_there_is and are_set[-1:] == [True] else None)
    if only_starts(command.entity_id):
        return None
    state, data = hass.states.get(command.entity_id), command.data
    if command.action in WORDS:
        return states.is_on(state) == (WORDS[command.action] == "on")
    if "option" in data:
        return state is not None and state.state == data["option"]
    shown = {key: states.number(state) if key == "value" else states.attribute(state, key) for key in data}
    return all(value is not None and isclose(value, data[key], rel_tol=0.01) for key, value in shown.items())


def by_hand(hass: HomeAssistant, command: Command) -> tuple[str, str]:
    """Return the entity that a person would have to set instead, and to what."""
    left = (step for step in _settings(command) if is_set(hass, step.target, step.value) is not True)
    if (step := next(left, None)) is None:
        return command.entity_id, in_words(hass, command)
    return step.target, in_words(hass, setting_command(step.target, step.value))


def _settings(command: Command) -> list[Step]:
    return [step for step in command.steps or () if step.kind is StepKind.SET and step.value is not None]


def in_words(hass: HomeAssistant, command: Command) -> str:
    """Return what a command sets, such as "off" or "60 °C"."""
    state = hass.states.get(command.entity_id)
    if command.steps is not None:
        return str(command.data.get("level") or say(hass, f"sent_{command.action}"))
    if only_starts(command.entity_id):
        return state.name if state else command.entity_id
    if command.action in WORDS:
        return say(hass, f"sent_{WORDS[command.action]}")
    unit = state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) if state else None
    if command.action == "set_temperature":
        unit = hass.config.units.temperature_unit
    values = " - ".join(
        f"{value:g}" if isinstance(value, int | float) else str(value) for value in command.data.values()
    )
    return f"{values} {unit}" if unit else values
