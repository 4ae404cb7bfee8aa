"""Carries out a command's steps in order. A newer command for the same entity ends an older one."""

import asyncio
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import timedelta
from math import isclose
from typing import Any

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import CALLBACK_TYPE, Context, HassJob, HomeAssistant, State, callback, split_entity_id
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import script
from homeassistant.helpers.event import async_call_later, async_track_state_change_event
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from ..model.signals import Command, Step, StepKind
from . import states
from .entities import NUMBER_DOMAINS, SELECT_DOMAINS, switching

STEP_SECONDS = 60
# Longer than the slowest integration takes to poll.
LONGEST_WAIT = timedelta(minutes=6)


@dataclass
class _Lane:
    """The commands for one entity, which go one at a time."""

    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    newest: Sequence | None = None


LANES: HassKey[dict[str, _Lane]] = HassKey(f"{DOMAIN}_lanes")


def is_available(state: State | None) -> bool:
    """Tell whether an entity takes commands."""
    return state is not None and state.state != STATE_UNAVAILABLE


def setting_of(state: State | None) -> bool | float | str | None:
    """Return what a switch, a number or a select is set to."""
    if state is None or state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
        return None
    if state.domain in NUMBER_DOMAINS:
        return states.number(state)
    return state.state if state.domain in SELECT_DOMAINS else states.is_on(state)


def is_set(hass: HomeAssistant, entity_id: str, value: Any) -> bool | None:
    """Tell whether an entity shows a value or its own rounding of it, unless it shows nothing."""
    if (shown := setting_of(hass.states.get(entity_id))) is None:
        return None
    if isinstance(shown, float) and isinstance(value, int | float):
        return isclose(shown, value, rel_tol=0.005, abs_tol=1e-3)
    return bool(shown == value)


async def _async_checked(hass: HomeAssistant, sequence: Any) -> list[Any]:
    """Return a user's actions ready to run, or raise what is wrong with them."""
    return await script.async_validate_actions_config(hass, cv.SCRIPT_SCHEMA(deepcopy(sequence)))


class Sequence:
    """One command on its way. It does not sleep while it waits for an entity, but goes on when that changes."""

    def __init__(
        self,
        hass: HomeAssistant,
        command: Command,
        context: Context | None,
        *,
        before_set: Callable[[str], None] = lambda _: None,
        on_done: Callable[[], None] = lambda: None,
    ) -> None:
        self._hass, self._context, self._before_set, self._on_done = hass, context, before_set, on_done
        self._name, self._left = command.entity_id, list(command.steps or ())
        self._lane = hass.data.setdefault(LANES, {}).setdefault(command.entity_id, _Lane())
        self._waits: list[CALLBACK_TYPE] = []

    async def async_start(self) -> bool:
        """Go as far as is possible now. False means that a step failed."""
        if not self._left:
            self._on_done()
            return True
        if self._lane.newest:
            self._lane.newest.stop_waiting()
        self._lane.newest = self
        return await self._async_go_on()

    @callback
    def stop_waiting(self, _: object = None) -> None:
        """Give up on the entity that it waits for."""
        while self._waits:
            self._waits.pop()()

    async def _async_go_on(self) -> bool:
        async with self._lane.lock:
            while self._left:
                if self._lane.newest is not self:
                    return False
                step = self._left.pop(0)
                if step.kind is not StepKind.WAIT:
                    if not await self._async_take(step):
                        return False
                elif not is_available(self._hass.states.get(step.target)):
                    self._wait_for(step.target)
                    return True
        if self._lane.newest is self:
            self._lane.newest = None
            self._on_done()
        return True

    def _wait_for(self, entity_id: str) -> None:
        @callback
        def on_change(_: object) -> None:
            if is_available(self._hass.states.get(entity_id)):
                self.stop_waiting()
                self._hass.async_create_background_task(self._async_go_on(), f"{DOMAIN} sets {self._name}", False)

        LOGGER.debug("%s: waits for %s", self._name, entity_id)
        self._waits = [
            async_track_state_change_event(self._hass, entity_id, on_change),
            async_call_later(self._hass, LONGEST_WAIT, HassJob(self.stop_waiting, cancel_on_shutdown=True)),
        ]

    async def _async_take(self, step: Step) -> bool:
        if step.kind is StepKind.SET:
            if not is_available(self._hass.states.get(step.target)):
                LOGGER.debug("%s: %s is unavailable", self._name, step.target)
                return step.if_there
            self._before_set(step.target)
            if not step.always and is_set(self._hass, step.target, step.value):
                return True
        LOGGER.debug("%s: %s %s %s", self._name, step.kind, step.target, step.value)
        try:
            async with asyncio.timeout(STEP_SECONDS):
                await self._async_call(step)
        except TimeoutError:
            LOGGER.warning("%s did not answer in time", step.target or self._name)
            return not self._left  # It may still have worked, but no later step may count on that.
        except Exception as error:  # Another integration's action can raise anything.
            LOGGER.warning("%s refused a command: %s", step.target or self._name, error)
            return False
        return True

    async def _async_call(self, step: Step) -> None:
        hass, context = self._hass, self._context or Context()
        if step.kind is StepKind.ACTIONS:
            actions = script.Script(hass, await _async_checked(hass, step.value["sequence"]), self._name, DOMAIN)
            try:
                await actions.async_run(step.value["variables"], context)
            finally:
                if unload := getattr(actions, "async_unload", None):  # Older releases have none.
                    await unload()
        elif step.kind is StepKind.CALL:
            domain, _, action = step.target.partition(".")
            await hass.services.async_call(domain, action, dict(step.value), blocking=True, context=context)
        else:
            command = setting_command(step.target, step.value)
            data = {"entity_id": step.target, **command.data}
            await hass.services.async_call(command.domain, command.action, data, blocking=True, context=context)


def setting_command(entity_id: str, value: Any) -> Command:
    """Return the action that sets a switch, a number or a select, or presses a button."""
    domain = split_entity_id(entity_id)[0]
    if domain in NUMBER_DOMAINS:
        return Command(domain, "set_value", entity_id, {"value": value})
    if domain in SELECT_DOMAINS:
        return Command(domain, "select_option", entity_id, {"option": value})
    return switching(entity_id, bool(value))
