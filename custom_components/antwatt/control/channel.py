"""One value of a real device that Antwatt may set: send the difference, check it, and notice people."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import Enum, auto
from typing import Annotated, Protocol

from homeassistant.core import Context, HomeAssistant

from ..common.errors import Repair
from ..const import DOMAIN, LOGGER
from ..drivers.capabilities import Driver, Keeper
from ..drivers.sending import async_send
from ..model.clock import HALF_MINUTE, MINUTE
from ..model.reason import Reason
from ..model.signals import Command, Reading
from ..model.witness import PAST
from .habits import LAG, Habit, Lapses

RETRY_AFTER = timedelta(minutes=3)
TRIES = 3
SLOW_RETRY_AFTER = timedelta(minutes=30)
# Cloud devices report minutes late. After this long, a command counts as lost.
ECHO_TIME = timedelta(hours=2)
# A plug that drops out again this soon after it was switched on, and not by a timer, is taken to be tripping.
TRIPS_WITHIN = timedelta(hours=1)
HANDED_BACK = Reason("handed_back")


@dataclass
class Sent[T]:
    """A command that has not been seen to take effect yet."""

    value: Annotated[T, "value"]
    at: Annotated[datetime, "at", PAST]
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
    written_at: Annotated[datetime | None, "written_at", PAST] = None
    entity_id: Annotated[str | None, "entity_id"] = None
    held_since: Annotated[datetime | None, "held_since", PAST] = None
    """When the device was last told, or seen, to leave its rest."""
    lapses: Annotated[Lapses, "lapses"] = field(default_factory=Lapses)
    tripped: Annotated[bool, "tripped"] = False
    """It may have switched off to protect itself, and stays off until a person says otherwise."""


class Cause(Enum):
    """Who or what changed a value."""

    ANTWATT = auto()
    OUTAGE = auto()
    """The device came back like this."""
    TIMER = auto()
    """The device's own time-out."""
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
    original: bool = False
    """As it was before Antwatt, whoever has touched it since."""
    minimum: Callable[[T], timedelta] = lambda _: timedelta()
    """How long a value that Antwatt set must last first."""


class Owner(Protocol):
    """The device that a channel works for."""

    hass: HomeAssistant
    id: str
    name: str

    @property
    def steered(self) -> bool:
        """Whether Antwatt runs it by a plan."""

    def before_command(self, command: Command, why: Reason | None) -> Context:
        """Note that a command is about to be sent, and return the context to send it in."""

    def changed(self, *, at_once: bool = False) -> None:
        """Store the device's memory and have it planned again."""

    def save_soon(self) -> None:
        """Store the device's memory."""

    def look_again(self) -> None:
        """Sense and drive the device now."""


class Channel[T]:
    """Keeps one value of a device as it is wanted."""

    def __init__(
        self,
        owner: Owner,
        key: str,
        driver: Driver[T],
        memory: ChannelMemory[T],
        release: Release[T],
        habit: Habit[T] | None,
    ) -> None:
        self._habit, self._trip_repair = habit, Repair(owner.hass, "tripped", f"{owner.id}_{key}")
        self._owner, self.driver, self.memory, self._release = owner, driver, memory, release
        self._keeper: Keeper[T] | None = driver if isinstance(driver, Keeper) else None
        self._repair = Repair(owner.hass, "not_obeying", f"{owner.id}_{key}")
        self.value: T | None = None
        """What the entity shows, or None while it is unavailable."""
        self.calling = False
        """A driver that shows no result has yet to take or refuse a command."""
        self._lost = self._suspended = self._disobeys = self._seen = False

    @property
    def trouble(self) -> Reason | None:
        """Why it cannot be set, if it cannot."""
        if self.memory.tripped:
            return Reason("tripped")
        return Reason("not_obeying") if self._disobeys else None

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
        if reading is None:
            return None
        # What changed while Antwatt was down may be a relay that powered up.
        was_lost, self._seen = was_lost or not self._seen, True
        if reading.value == memory.known:
            return None
        before, memory.known, memory.asked = memory.known, reading.value, None
        cause = self._note_habit(reading.value, self._cause(reading, was_lost), now)
        if before is None:
            return None
        change = Change(reading.value, before, cause)
        LOGGER.debug(
            "%s: %s went from %s to %s (%s)", self._owner.name, self.driver.entity_id, before, change.value, cause.name
        )
        if change.by_hand and not (self._release.original and self._owner.steered):
            self.keep()
        elif change.by_hand and memory.found is None and self._release.value is None:
            memory.found = before
        self._note_obedience()
        self._owner.save_soon()
        return change

    def suspend(self) -> None:
        """Neither read nor set the entity for now, since what it shows is not this value."""
        self.value, self._suspended = None, True

    def set(self, value: T, now: datetime, why: Reason | None = None, *, back: bool = False) -> bool:
        """Send a value unless the entity has it or it is on its way. Return whether the entity has it."""
        if self.value is None:
            return False
        self._trip_repair.show_if(self.memory.tripped, name=self._owner.name, entity_id=self.driver.entity_id)
        if self.has(value) and self._keeper and not self._keeper.holds(value, back=back):
            if not self.calling and self._keeper.may_repeat(value, back=back):
                self.memory.sent = []  # Whatever was on its way is replaced.
                self.repeat(now, why, back=back)
            return False
        if self.has(value):
            self._note_obedience()
            if self._is_about_to_lapse(now):
                self.repeat(now, Reason("renews"))
            return True
        if self.memory.tripped:
            return False
        sent = self.memory.sent
        if self.pending != value:
            self.memory.sent = [*sent[-9:], Sent(value, now)]
            self._send(value, now, why, back=back)
        elif self._should_retry(sent[-1], now):
            sent[-1].at, sent[-1].tries = now, sent[-1].tries + 1
            self._send(value, now, why, back=back)
        return False

    def repeat(self, now: datetime, why: Reason | None, *, back: bool = False) -> None:
        """Send the value that the entity shows once more. This is no change, so the time of the last one stands."""
        if self.value is not None:
            written_at = self.memory.written_at
            self._send(self.value, now, why, back=back)
            self.memory.written_at, self.memory.held_since = written_at, now

    def claim(self, found: T) -> None:
        """Take a value that a person left as Antwatt's own, so that it is handed back."""
        if self.memory.found is None:
            self.memory.found = found
            self._owner.save_soon()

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
        if self.set(value, now, why, back=True) and not self.memory.sent:
            self.keep()

    def undo(self) -> Command | None:
        """Return the command that would hand the entity back if the device were removed now."""
        if (value := self._released) is None:
            return None
        is_back = value == self.memory.known and not self.memory.sent
        if self._keeper is None:
            return None if is_back else self.driver.command(value)
        command = self._keeper.release(value)
        return None if command.steps == [] or (is_back and self._keeper.holds(value, back=True)) else command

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
        elif value is not None:
            self._lost = False
        self.value = value
        return was_lost

    def _cause(self, reading: Reading[T], was_lost: bool) -> Cause:
        if not reading.by_user and self._confirm(reading.value):
            return Cause.ANTWATT
        if was_lost:
            return Cause.OUTAGE
        return Cause.USER if reading.by_user else Cause.OTHER

    def _note_habit(self, value: T, cause: Cause, now: datetime) -> Cause:
        """Tell whether a fall back to rest was the device's own timer, or may have been its protection."""
        memory, habit = self.memory, self._habit
        if habit is None:
            return cause
        if value != habit.rest:
            memory.tripped = False
            memory.held_since = now if cause is Cause.ANTWATT or habit.protects else None
            return cause
        since, memory.held_since = memory.held_since, None
        if cause is not Cause.OTHER or since is None or not self._owner.steered:
            memory.lapses.in_a_row = 0
            return cause
        if memory.lapses.is_timer(now - since, protects=habit.protects):
            return Cause.TIMER
        memory.tripped = habit.protects and memory.lapses.in_a_row > 1 and now - since < TRIPS_WITHIN
        return cause

    def _is_about_to_lapse(self, now: datetime) -> bool:
        timer, since = self.memory.lapses.timer, self.memory.held_since
        if self._habit is None or self._habit.protects or timer is None or since is None:
            return False
        return now - since >= max(timer - LAG - MINUTE, timer / 2)

    def _note_obedience(self) -> None:
        self._disobeys = False
        self._repair.clear()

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
        self._disobeys = True
        self._repair.show(name=self._owner.name, entity_id=self.driver.entity_id)
        return waited >= SLOW_RETRY_AFTER

    def _send(self, value: T, now: datetime, why: Reason | None, *, back: bool) -> None:
        hass, keeper = self._owner.hass, self._keeper
        command = keeper.release(value) if keeper and back else self.driver.command(value)
        if self.memory.found is None:
            self.memory.found = self.value
        self.memory.written_at = now
        sends_nothing = command.steps == [] and not command.data
        context = Context() if sends_nothing else self._owner.before_command(command, why)
        if keeper:
            self.calling, call = True, self._async_send_kept(keeper, value, context, back=back)
        elif self.driver.echoes:
            call = async_send(hass, command, context)
        else:
            call = self._async_send_blind(value, context)
        # Not the entry's task: a reload must not cancel a command half way.
        hass.async_create_background_task(call, f"{DOMAIN} sets {command.entity_id}", eager_start=False)

    async def _async_send_kept(self, keeper: Keeper[T], value: T, context: Context, *, back: bool) -> bool:
        """Look again when the steps are taken, since no entity may change to say so."""
        worked = await keeper.async_set(value, context, back=back)
        self.calling = False
        self._owner.save_soon()
        if worked:
            self._owner.look_again()
        return worked

    async def _async_send_blind(self, value: T, context: Context) -> bool:
        """Take the command as obeyed unless it surely failed, for a second press may pause an appliance."""
        memory, before, sent = self.memory, self.memory.known, self.memory.sent
        memory.known, memory.sent, self.calling = value, [], True
        if not (worked := await async_send(self._owner.hass, self.driver.command(value), context)):
            memory.known, memory.sent = before, sent
        self.calling = False
        if worked:
            self._owner.changed(at_once=True)
        return worked
