"""One value of a real entity that Antwatt may set: send the difference, check it, and notice people."""

from abc import ABC, abstractmethod
import asyncio
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Protocol

from homeassistant.core import Context, HomeAssistant, State
from homeassistant.helpers import issue_registry as ir

from ..clock import HALF_MINUTE
from ..const import DOMAIN, LOGGER
from ..errors import async_raise_repair

CALL_SECONDS = 60
RETRY_AFTER = timedelta(minutes=3)
TRIES = 3
SLOW_RETRY_AFTER = timedelta(minutes=30)
# Cloud devices report minutes late. After this long, a command counts as lost.
ECHO_TIME = timedelta(hours=2)


@dataclass(frozen=True)
class Command:
    """One of Home Assistant's actions, for one entity."""

    domain: str
    action: str
    entity_id: str
    data: dict[str, Any] = field(default_factory=dict)

    async def async_send(self, hass: HomeAssistant, context: Context | None = None) -> bool:
        """Call the action. False means that it surely failed; after a time-out it may still have worked."""
        data = {"entity_id": self.entity_id, **self.data}
        try:
            async with asyncio.timeout(CALL_SECONDS):
                await hass.services.async_call(self.domain, self.action, data, blocking=True, context=context)
        except TimeoutError:
            LOGGER.warning("%s did not answer %s.%s in time", self.entity_id, self.domain, self.action)
        except Exception as error:  # Another integration's action can raise anything.
            LOGGER.warning("%s refused %s.%s: %s", self.entity_id, self.domain, self.action, error)
            return False
        return True


@dataclass
class Sent:
    """A command that has not been seen to take effect yet."""

    value: Any
    at: datetime
    tries: int = 1


@dataclass
class ActuatorMemory:
    """What an actuator keeps across restarts."""

    known: Any = None
    """The last value that the entity showed."""
    asked: Any = None
    """The value that Antwatt sent to get `known`, which a device may have rounded."""
    found: Any = None
    """The value before Antwatt first changed it. None means that there is nothing to hand back."""
    sent: list[Sent] = field(default_factory=list)
    written_at: datetime | None = None


@dataclass(frozen=True)
class Change[T]:
    """The entity now shows another value."""

    value: T
    before: T
    own: bool
    """It is Antwatt's command coming back."""
    by_hand: bool
    """Somebody else set it. If neither holds, the device came back from an outage like this."""
    by_user: bool = False
    """It was set in Home Assistant's own interface, so surely by a person."""


class Owner(Protocol):
    """The device that an actuator works for."""

    hass: HomeAssistant
    id: str
    name: str

    def before_command(self) -> Context:
        """Note that a command is about to be sent, and return the context to send it in."""

    def changed(self, *, at_once: bool = False) -> None:
        """Look at the device and plan it again."""


class Actuator[T](ABC):
    """Keeps one value of an entity as it is wanted."""

    def __init__(self, owner: Owner, entity_id: str, memory: ActuatorMemory) -> None:
        self.owner, self.entity_id, self.memory = owner, entity_id, memory
        self.value: T | None = None
        """What the entity shows, or None while it is unavailable."""
        self._lost = False

    @abstractmethod
    def read(self, state: State) -> T | None:
        """Return the value that a state shows."""

    @abstractmethod
    def command(self, value: T) -> Command:
        """Return the action that sets a value."""

    def matches(self, sent: T, shown: T) -> bool:
        """Tell whether a value that the entity shows can be the result of one that was sent."""
        return sent == shown

    @property
    def found(self) -> T | None:
        """The value before Antwatt first changed it, if it has."""
        found: T | None = self.memory.found
        return found

    def observe(self, now: datetime) -> Change[T] | None:
        """Read the entity, and say who changed it if it changed."""
        state, memory = self.owner.hass.states.get(self.entity_id), self.memory
        was_lost = self._set_value(self.read(state) if state else None)
        memory.sent = [sent for sent in memory.sent if now - sent.at < ECHO_TIME]
        if state is None or self.value is None or self.value == memory.known:
            return None
        before, memory.known, memory.asked = memory.known, self.value, None
        own = state.context.user_id is None and self._confirm(self.value)
        if before is None:
            return None
        by_hand = not own and not was_lost
        if by_hand:
            memory.found = None
        self.clear_repair()
        return Change(self.value, before, own, by_hand, state.context.user_id is not None)

    def want(self, value: T, now: datetime) -> bool:
        """Send a value unless the entity has it or it is on its way. Return whether the entity has it."""
        if self.value is None:
            return False
        if self.has(value):
            self.clear_repair()
            return True
        last = self.memory.sent[-1] if self.memory.sent else None
        if last is None or last.value != value:
            self.memory.sent = [*self.memory.sent[-9:], Sent(value, now)]
            self._send(value, now)
        elif self._should_retry(last, now):
            last.at, last.tries = now, last.tries + 1
            self._send(value, now)
        return False

    def has(self, value: T) -> bool:
        """Tell whether the entity shows a value, or its own rounding of it."""
        return self.value is not None and value in (self.value, self.memory.asked)

    def hand_back(self, value: T, now: datetime) -> None:
        """Leave the entity at a value, if Antwatt changed it, and then leave it alone."""
        if self.found is not None and self.want(value, now) and not self.memory.sent:
            self.keep()

    def keep(self) -> None:
        """Take the present value as the user's own, so that there is nothing to hand back."""
        self.memory.found = None

    def clear_repair(self) -> None:
        """Withdraw the complaint that the entity does not obey."""
        ir.async_delete_issue(self.owner.hass, DOMAIN, self._repair_id)

    @property
    def _repair_id(self) -> str:
        return f"not_obeying_{self.owner.id}_{type(self).__name__.lower()}"

    def _set_value(self, value: T | None) -> bool:
        """Note the reading, and return whether the entity is back from an outage."""
        was_lost = self._lost
        if value is None and self.value is not None:
            self._lost = True
            LOGGER.info("%s is unavailable", self.entity_id)
        elif value is not None and was_lost:
            self._lost = False
            LOGGER.info("%s is available again", self.entity_id)
        self.value = value
        return was_lost

    def _confirm(self, shown: T) -> bool:
        """Strike the command that explains a new value, and any before it."""
        sent = self.memory.sent
        matching = [n for n, each in enumerate(sent) if each.value == shown]
        matching += [n for n, each in enumerate(sent) if self.matches(each.value, shown)]
        if matching:
            self.memory.asked, self.memory.sent = sent[matching[0]].value, sent[matching[0] + 1 :]
        return bool(matching)

    def _should_retry(self, last: Sent, now: datetime) -> bool:
        waited = now - last.at + HALF_MINUTE
        if last.tries < TRIES or waited < RETRY_AFTER:
            return waited >= RETRY_AFTER
        async_raise_repair(
            self.owner.hass, self._repair_id, "not_obeying", {"name": self.owner.name, "entity_id": self.entity_id}
        )
        return waited >= SLOW_RETRY_AFTER

    def _send(self, value: T, now: datetime) -> None:
        if self.memory.found is None:
            self.memory.found = self.value
        self.memory.written_at = now
        call = self._async_call(value, self.owner.before_command())
        # Not the entry's task: a reload must not cancel a command half way.
        self.owner.hass.async_create_background_task(call, f"{DOMAIN} sets {self.entity_id}", eager_start=False)

    async def _async_call(self, value: T, context: Context) -> None:
        await self.command(value).async_send(self.owner.hass, context)
