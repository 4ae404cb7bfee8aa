"""The drivers for a device that is commanded by a recipe."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from operator import eq
from typing import Annotated, Any, cast

from homeassistant.core import Context
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..model.clock import HALF_MINUTE, MINUTE
from ..model.signals import Command, Mode, Reading, StepKind
from .binding import Binding
from .capabilities import Scale
from .recipes import Level, Press, Recipe, Restore, Set, Steps, from_level
from .sequences import Sequence, is_available, is_set, setting_of

# An integration updates its entities one by one, so for a moment they contradict each other.
SETTLING = timedelta(seconds=2)
# A charger that has just got a car, or leave to charge, starts by itself. For this long that is not a person.
WAKING = 3 * MINUTE
REPEAT_AFTER = 3 * MINUTE
LONGEST_PAUSE = 30 * MINUTE


@dataclass(kw_only=True)
class Order[T]:
    """The last command."""

    value: Annotated[T, "value"]
    back: Annotated[bool, "back"] = False
    expected: Annotated[dict[str, Any], "expected"] = field(default_factory=dict)
    """What it sets, by role."""
    sent: Annotated[bool, "sent"] = False
    """Every step was taken."""
    seen: Annotated[bool, "seen"] = False


@dataclass(kw_only=True)
class RemoteMemory[T]:
    """What it takes to read a device that shows only part of what it was told, and to put it back."""

    shown: Annotated[T | None, "shown"] = None
    order: Annotated[Order[T] | None, "order"] = None
    own: Annotated[dict[str, Any], "own"] = field(default_factory=dict)
    """The user's own settings, by role."""
    level: Annotated[float | None, "level"] = None
    overruled: Annotated[bool, "overruled"] = False
    """A person changed what the last command had set."""


class Remote[T]:
    """A charger's switch or a battery's mode. It shows a command once all its steps are taken and seen."""

    echoes = True
    matches = staticmethod(eq)

    def __init__(self, binding: Binding, recipe: Recipe[T], memory: RemoteMemory[T], full: float) -> None:
        self._binding, self._recipe, self.memory, self.full = binding, recipe, memory, full
        self.entity_id = binding.entities[recipe.main]
        self.modes = recipe.states.keys()
        self._is_battery = Mode.SELF_USE in recipe.states
        self._rest = cast(T, Mode.SELF_USE if self._is_battery else True)
        self._sent_at: datetime | None = None
        self._woke_at = dt_util.utcnow()
        self._tries = 0

    @property
    def watched(self) -> set[str]:
        """The entities that show its state."""
        return {entity_id for role, entity_id in self._binding.entities.items() if role in self._recipe.roles}

    @property
    def moot(self) -> bool:
        """Whether it takes no command now, and needs none."""
        return bool(self._binding.says(self._recipe.moot))

    # Reading.

    def read(self) -> Reading[T] | None:
        """Return its state. That changes only with a command that worked, or with what somebody else did."""
        memory, now = self.memory, dt_util.utcnow()
        if self.moot:
            self.begin_session()
        elif not is_available(self._binding.state(self._recipe.main)):
            return None
        elif memory.order and not memory.order.seen:
            self._confirm(memory.order, now)
        elif self._is_news(now):
            self._take_news()
            return Reading(self._shown, now, by_user=self._set_by_user())
        return Reading(self._shown, now)

    def begin_session(self) -> None:
        """Have the last command sent again, since a charger forgets it when a car comes."""
        self._woke_at, self._sent_at, self.memory.overruled = dt_util.utcnow(), None, False
        if order := self.memory.order:
            order.sent = order.seen = False

    @property
    def _shown(self) -> T:
        return self._rest if self.memory.shown is None else self.memory.shown

    def _live(self) -> T | None:
        """Return what the entities alone say."""
        if self._is_battery:
            is_normal = False not in map(self._binding.says, self._recipe.normal)
            return cast(T, Mode.SELF_USE if is_normal else Mode.FOREIGN)
        said = (self._binding.says(words) for words in self._recipe.shows)
        return cast(T | None, next((each for each in said if each is not None), None))

    def _compare(self, order: Order[T]) -> dict[str, bool | None]:
        hass, entities = self._binding.hass, self._binding.entities
        return {role: is_set(hass, entities[role], value) for role, value in order.expected.items() if role in entities}

    def _disagrees(self, order: Order[T]) -> bool:
        if False in self._compare(order).values():
            return True
        return not self._is_battery and self._live() not in (None, order.value)

    def _confirm(self, order: Order[T], now: datetime) -> None:
        # Handing back may lock the very entities that it has set.
        is_unclear = None in self._compare(order).values() and not order.back
        if order.sent and not is_unclear and not self._disagrees(order):
            self._close(order)
        elif not self._is_battery and self._sent_at is None and now - self._woke_at >= WAKING:
            self.memory.order = None  # Nobody wanted it sent again.

    def _close(self, order: Order[T]) -> None:
        order.seen, self.memory.shown, self._tries = True, order.value, 0
        if order.back:
            self.memory.order, self.memory.own = None, {}

    def _is_news(self, now: datetime) -> bool:
        """Tell whether the entities show something that neither a command nor a habit explains."""
        order, live = self.memory.order, self._live()
        if not (self._disagrees(order) if order else live not in (None, self._shown)):
            return False
        if self.memory.shown is None:
            return True
        if live == self._rest:
            return not (order and self._is_lapsing(order, now))
        states = (self._binding.state(role) for role in self._recipe.roles)
        return all(now - state.last_changed >= SETTLING for state in states if state)

    def _take_news(self) -> None:
        memory, live = self.memory, self._live()
        if order := memory.order:
            changed = {role for role, same in self._compare(order).items() if same is False}
            memory.own = {role: value for role, value in memory.own.items() if role not in changed}
            memory.order, memory.overruled = None, bool(changed)
        memory.shown = self._shown if live is None else live

    def _set_by_user(self) -> bool:
        states = [state for role in self._recipe.roles if (state := self._binding.state(role))]
        return bool(states) and max(states, key=lambda state: state.last_changed).context.user_id is not None

    def _is_lapsing(self, order: Order[T], now: datetime) -> bool:
        if order.back or (renew := self._recipe.renew.get(order.value)) is None:
            return False
        return self._sent_at is None or now + HALF_MINUTE - self._sent_at >= renew

    # Commanding.

    def holds(self, value: T, *, back: bool) -> bool:
        """Tell whether a value that it shows needs no command."""
        order, back = self.memory.order, self._is_back(value, back)
        if self.moot:
            return not (order and back)
        if order:
            stands = order.seen and (order.value, order.back) == (value, back)
            return stands and not self._disagrees(order) and not self._is_lapsing(order, dt_util.utcnow())
        if back:
            return not self.memory.own  # A person who ends a mode leaves behind the limits that went with it.
        if self.memory.overruled:
            return True
        if from_level(self._recipe.states[value]) or not self._recipe.shows:
            return False  # Nothing shows whether it has this.
        return False not in self._compare(self._order(value, back)).values()

    def may_repeat(self, value: T, *, back: bool) -> bool:
        """Tell whether the same command has had its time, which grows with each try."""
        order = self.memory.order
        if order is None or self._sent_at is None or (order.value, order.back) != (value, self._is_back(value, back)):
            return True
        pause = min(REPEAT_AFTER * self._tries, LONGEST_PAUSE)
        return dt_util.utcnow() + HALF_MINUTE - self._sent_at >= pause

    def command(self, value: T) -> Command:
        """Return the steps that lead to a state."""
        return self._command(value, self._is_back(value, False))

    def release(self, value: T) -> Command:
        """Return the steps that hand it back in a state."""
        return self._command(value, self._is_back(value, True))

    async def async_set(self, value: T, context: Context | None, *, back: bool) -> bool:
        """Take the steps to a state. If it is only renewed, those before the level are left out."""
        before, order = self.memory.order, self._order(value, self._is_back(value, back))
        steps = self._steps(value, order.back)
        if before and before.seen and (before.value, before.back) == (value, order.back):
            steps = steps if self._disagrees(before) else from_level(steps) or steps
        self.memory.order, self.memory.overruled = order, False
        if self.moot:
            self._close(order)
            return True
        return await self._async_take(order, steps, context)

    async def async_adjust(self, level: float, context: Context | None) -> bool:
        """Keep a level for the next command, and send it at once if the present state has one."""
        memory, order = self.memory, self.memory.order
        before, memory.level = memory.level, level
        if order is None or order.back or self.moot or not (steps := from_level(self._recipe.states[order.value])):
            return True
        worked = await self._async_take(order, steps if order.sent else self._recipe.states[order.value], context)
        if not worked and memory.order is order:
            memory.level = before
        return worked

    async def _async_take(self, order: Order[T], steps: Steps, context: Context | None) -> bool:
        def on_done() -> None:
            order.sent = True

        self._sent_at, self._tries = dt_util.utcnow(), self._tries + (not order.seen)
        command = self._filled_in(order.value, steps, order.back)
        sequence = Sequence(self._binding.hass, command, context, before_set=self._note_own, on_done=on_done)
        return await sequence.async_start()

    def _note_own(self, entity_id: str) -> None:
        """Keep the user's setting of an entity that is about to be changed, unless that means "off"."""
        order, recipe = self.memory.order, self._recipe
        for role in {step.role for step in recipe.steps if isinstance(step, Restore)}:
            is_off = any(words.role == role and self._binding.says(words) is False for words in recipe.shows)
            if self._binding.entities.get(role) != entity_id or is_off or (order and order.back):
                continue
            if (setting := setting_of(self._binding.state(role))) is not None:
                self.memory.own.setdefault(role, setting)

    def _is_back(self, value: T, back: bool) -> bool:
        return value == self._rest and (back or self._is_battery)

    def _steps(self, value: T, back: bool) -> Steps:
        steps, order = (self._recipe.release if back else None) or self._recipe.states[value], self.memory.order
        if not self._is_battery and self._live() == value and (order is None or order.value == value):
            return tuple(step for step in steps if not isinstance(step, Press))  # Its button is not even there then.
        return steps

    def _order(self, value: T, back: bool) -> Order[T]:
        # Inverters change a power by themselves, and what is put back on the way to a mode does not show that mode.
        fixed = tuple(
            step
            for step in self._steps(value, back)
            if (isinstance(step, Set) and not isinstance(step.value, Level)) or (isinstance(step, Restore) and back)
        )
        roles = {entity_id: role for role, entity_id in self._binding.entities.items()}
        filled = self._binding.fill_in(fixed, own=self.memory.own)
        telling = (step for step in filled if step.kind is StepKind.SET and not step.if_there)
        return Order(value=value, back=back, expected={roles[step.target]: step.value for step in telling})

    def _command(self, value: T, back: bool) -> Command:
        return self._filled_in(value, () if self.moot else self._steps(value, back), back)

    def _filled_in(self, value: T, steps: Steps, back: bool) -> Command:
        level = self.full if back or self.memory.level is None else self.memory.level
        word = str(value) if self._is_battery else ("on" if value else "off")
        return Command(DOMAIN, word, self.entity_id, steps=self._binding.fill_in(steps, level, self.memory.own))


class RemoteLevel:
    """The power or the current of a device that takes it only as a part of its other commands."""

    echoes = True
    matches = staticmethod(eq)

    def __init__(self, remote: Remote[Any], scale: Scale, unit: str) -> None:
        self._remote, self._scale, self._unit, self.entity_id = remote, scale, unit, remote.entity_id

    def read(self) -> Reading[float] | None:
        """Return the level that was last asked for."""
        level = self._remote.memory.level
        return Reading(self._remote.full if level is None else level, dt_util.utcnow())

    def scale(self) -> Scale:
        """Return its range."""
        return self._scale

    def command(self, value: float) -> Command:
        """Return a command without steps, which only names the level."""
        return Command(DOMAIN, "level", self.entity_id, {"level": f"{value:g} {self._unit}"}, steps=[])

    release = command

    def holds(self, value: float, *, back: bool) -> bool:
        """Leave renewing to the command that it is a part of."""
        return True

    def may_repeat(self, value: float, *, back: bool) -> bool:
        """Leave renewing to the command that it is a part of."""
        return False

    async def async_set(self, value: float, context: Context | None, *, back: bool) -> bool:
        """Change the level."""
        return await self._remote.async_adjust(value, context)


@dataclass
class RemoteStart:
    """An appliance that is started by steps."""

    binding: Binding
    recipe: Recipe[bool]
    echoes = False
    matches = staticmethod(eq)

    def __post_init__(self) -> None:
        self.entity_id = self.binding.entities[self.recipe.main]

    def read(self) -> Reading[bool] | None:
        """Return False for as long as the appliance is there."""
        state = self.binding.state(self.recipe.main)
        return Reading(False, state.last_reported) if state and is_available(state) else None

    def command(self, value: bool) -> Command:
        """Start the appliance."""
        return Command(DOMAIN, "start", self.entity_id, steps=self.binding.fill_in(self.recipe.states[True]))
