"""One value of a real device that Antwatt may set: send the difference, check it, and notice people."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import Annotated, Protocol

from homeassistant.core import Context, HomeAssistant

from ..common.errors import Repair
from ..const import DOMAIN, LOGGER
from ..drivers.capabilities import Driver
from ..drivers.sending import async_send
from ..model.clock import HALF_MINUTE
from ..model.reason import Reason
from ..model.signals import Command, Reading

RETRY_AFTER = timedelta(minutes=3)
TRIES = 3
SLOW_RETRY_AFTER = timedelta(minutes=30)
# Cloud devices report minutes late. After this long, a command counts as lost.
ECHO_TIME = timedelta(hours=2)
HANDED_BACK = Reason("handed_back")


@dataclass
class Sent[T]:
    """A command that has not been seen to take effect yet."""

    value: Annotated[T, "value"]
    at: Annotated[datetime, "at"]
    tries: Annotated[int, "tries"] = 1


@dataclass
class ChannelMemory[T]:
    """What a channel keeps across restarts."""

    known: Annotated[T | None, "known"] = None
    """The last value that the entity showed."""
    asked: Annotated[T | None, "asked"] = None
    """The value that Antwatt sent to get `known`, which a device may have rounded."""
    found: Annotated[T | None, "found"] = None
    """The value before Antwatt first changed it. None means that there is nothing to hand back."""
    sent: Annotated[list[Sent[T]], "sent"] = field(default_factory=list)
    written_at: Annotated[datetime | None, "written_at"] = None


class Cause(Enum):
    """Who or what changed a value."""

    ANTWATT = auto()
    OUTAGE = auto()
    """The device came back like this."""
    OTHER = auto()
    """A person at the device, its maker's app or an automation."""
    USER = auto()
    """A person, in Home Assistant's own interface."""


@dataclass(frozen=True)
class Change[T]:
    """The entity now shows another value."""

    value: T
    before: T
    cause: Cause

    @property
    def by_hand(self) -> bool:
        """Whether somebody else set it."""
        return self.cause in (Cause.OTHER, Cause.USER)


@dataclass(frozen=True, kw_only=True)
class Release[T]:
    """How a value is handed back."""

    value: T | None = None
    """By default, as it was found."""
    never: bool = False
    minimum: Callable[[T], timedelta] = lambda _: timedelta()
    """How long a value that Antwatt set must last first."""


class Owner(Protocol):
    """The device that a channel works for."""

    hass: HomeAssistant
    id: str
    name: str

    def before_command(self, command: Command, why: Reason | None) -> Context:
        """Note that a command is about to be sent, and return the context to send it in."""

    def changed(self, *, at_once: bool = False) -> None:
        """Store the device's memory and have it planned again."""

    def save_soon(self) -> None:
        """Store the device's memory."""


class Channel[T]:
    """Keeps one value of a device as it is wanted."""

    def __init__(
        self, owner: Owner, key: str, driver: Driver[T], memory: ChannelMemory[T], release: Release[T]
    ) -> None:
        self._owner, self.driver, self.memory, self._release = owner, driver, memory, release
        self._repair = Repair(owner.hass, "not_obeying", f"{owner.id}_{key}")
        self.value: T | None = None
        """What the entity shows, or None while it is unavailable."""
        self.calling = False
        """A driver that shows no result has yet to take or refuse a command."""
        self._lost = self._suspended = False

    @property
    def pending(self) -> T | None:
        """The value that was sent last, if it has yet to show."""
        return self.memory.sent[-1].value if self.memory.sent else None

    @property
    def told(self) -> T | None:
        """The value that it has, or is about to have."""
        return self.value if self.value is None or self.pending is None else self.pending

    def observe(self, now: datetime) -> Change[T] | None:
        """Read the entity, and say who changed it if it changed."""
        memory, reading, self._suspended = self.memory, self.driver.read(), False
        if reading and not self.driver.echoes and memory.known is not None:
            reading = replace(reading, value=memory.known)
        was_lost = self._note_value(reading.value if reading else None)
        memory.sent = [sent for sent in memory.sent if now - sent.at < ECHO_TIME]
        if reading is None or reading.value == memory.known:
            return None
        before, memory.known, memory.asked = memory.known, reading.value, None
        cause = self._cause(reading, was_lost)
        if before is None:
            return None
        change = Change(reading.value, before, cause)
        LOGGER.debug(
            "%s: %s went from %s to %s (%s)", self._owner.name, self.driver.entity_id, before, change.value, cause.name
        )
        if change.by_hand:
            self.keep()
        self._repair.clear()
        self._owner.save_soon()
        return change

    def suspend(self) -> None:
        """Neither read nor set the entity for now, since what it shows is not this value."""
        self.value, self._suspended = None, True

    def set(self, value: T, now: datetime, why: Reason | None = None) -> bool:
        """Send a value unless the entity has it or it is on its way. Return whether the entity has it."""
        if self.value is None:
            return False
        if self.has(value):
            self._repair.clear()
            return True
        sent = self.memory.sent
        if self.pending != value:
            self.memory.sent = [*sent[-9:], Sent(value, now)]
            self._send(value, now, why)
        elif self._should_retry(sent[-1], now):
            sent[-1].at, sent[-1].tries = now, sent[-1].tries + 1
            self._send(value, now, why)
        return False

    def has(self, value: T) -> bool:
        """Tell whether the entity shows a value, or its own rounding of it."""
        return self.value is not None and value in (self.value, self.memory.asked)

    def hand_back(self, now: datetime, why: Reason = HANDED_BACK) -> None:
        """Undo what Antwatt changed, and then leave the entity alone."""
        if (value := self._released) is None or self.value is None:
            return
        written_at = self.memory.written_at
        if written_at and now - written_at < self._release.minimum(self.value):
            return
        if self.set(value, now, why) and not self.memory.sent:
            self.keep()

    def undo(self) -> Command | None:
        """Return the command that would hand the entity back if the device were removed now."""
        value = self._released
        if value is None or (value == self.memory.known and not self.memory.sent):
            return None
        return self.driver.command(value)

    def keep(self) -> None:
        """Take the present value as the user's own, so that there is nothing to hand back."""
        self.memory.found = None

    def forget(self) -> None:
        """Take whatever the entity shows next as no change."""
        self.memory.known = self.memory.found = None

    @property
    def _released(self) -> T | None:
        if self.memory.found is None or self._release.never or self._suspended:
            return None
        return self.memory.found if self._release.value is None else self._release.value

    def _note_value(self, value: T | None) -> bool:
        """Note the reading, and return whether the entity is back from an outage."""
        was_lost = self._lost
        if value is None and self.value is not None:
            self._lost = True
            LOGGER.info("%s is unavailable", self.driver.entity_id)
        elif value is not None and was_lost:
            self._lost = False
            LOGGER.info("%s is available again", self.driver.entity_id)
        self.value = value
        return was_lost

    def _cause(self, reading: Reading[T], was_lost: bool) -> Cause:
        if not reading.by_user and self._confirm(reading.value):
            return Cause.ANTWATT
        if was_lost:
            return Cause.OUTAGE
        return Cause.USER if reading.by_user else Cause.OTHER

    def _confirm(self, shown: T) -> bool:
        """Strike the command that explains a new value, and any before it."""
        sent = self.memory.sent
        matching = [n for n, each in enumerate(sent) if each.value == shown]
        matching += [n for n, each in enumerate(sent) if self.driver.matches(each.value, shown)]
        if matching:
            self.memory.asked, self.memory.sent = sent[matching[0]].value, sent[matching[0] + 1 :]
        return bool(matching)

    def _should_retry(self, last: Sent[T], now: datetime) -> bool:
        waited = now - last.at + HALF_MINUTE
        if last.tries < TRIES or waited < RETRY_AFTER:
            return waited >= RETRY_AFTER
        self._repair.show(name=self._owner.name, entity_id=self.driver.entity_id)
        return waited >= SLOW_RETRY_AFTER

    def _send(self, value: T, now: datetime, why: Reason | None) -> None:
        hass, command = self._owner.hass, self.driver.command(value)
        if self.memory.found is None:
            self.memory.found = self.value
        self.memory.written_at = now
        context = self._owner.before_command(command, why)
        call = async_send(hass, command, context) if self.driver.echoes else self._async_send_blind(value, context)
        # Not the entry's task: a reload must not cancel a command half way.
        hass.async_create_background_task(call, f"{DOMAIN} sets {command.entity_id}", eager_start=False)

    async def _async_send_blind(self, value: T, context: Context) -> bool:
        """Take the command as obeyed unless it surely failed, for a second press may pause an appliance."""
        memory, before, sent = self.memory, self.memory.known, self.memory.sent
        memory.known, memory.sent, self.calling = value, [], True
        if not (worked := await async_send(self._owner.hass, self.driver.command(value), context)):
            memory.known, memory.sent = before, sent
        self.calling = False
        self._owner.changed(at_once=True)
        return worked
