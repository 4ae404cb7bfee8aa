"""The setpoint of a thermostat or a water heater, and the user's own value that it is moved around."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from math import floor, inf
from typing import Annotated, Any

from homeassistant.const import UnitOfTemperature
from homeassistant.util.unit_conversion import TemperatureConverter, TemperatureDeltaConverter
import numpy as np

from ...control.channel import Cause, Change, Channel, Sent
from ...control.device import Device
from ...drivers import states
from ...drivers.capabilities import OwnProgramme, Panel, Setting, Temperature
from ...model.reason import Reason
from ...model.slots import Slots
from ...model.witness import PAST
from ...planner.problem import Bools

# Thermostats push their other setpoint away when the two come closer than about this.
RANGE_GAP_C = 2.0
# After a command, a cloud device may flip between its old and its new value for a few polls.
FLICKER_TIME = timedelta(minutes=15)
# Many thermostats show a preset or a mode to match a setpoint that they were just sent.
FOLLOW_TIME = timedelta(minutes=3)
# One that sees an open window drops to a frost setting, or switches off, for a while.
AIRING_C = 12.0
AIRING_DROP_C = 4.0
LONGEST_AIRING = timedelta(hours=2)


@dataclass(frozen=True)
class Write:
    """A command of Antwatt's, with what the entity showed before it and the user's setpoint at the time."""

    before: Annotated[Setting, "before"]
    value: Annotated[Setting, "value"]
    own: Annotated[Setting, "own"]


@dataclass
class SetpointMemory:
    """What it takes to know the user's own setpoint again, whatever the entity shows."""

    last: Annotated[Write | None, "last"] = None
    operation: Annotated[str | None, "operation"] = None
    mode: Annotated[str | None, "mode"] = None
    """The operation and the preset in which the setpoint was last read."""
    parked: Annotated[dict[str, list[Setting]], "parked"] = field(default_factory=dict)
    """For a mode that was left while its setpoint was moved: the moved value, and the user's."""
    unit: Annotated[UnitOfTemperature | None, "unit"] = None
    """That of all these settings."""
    own_preset: Annotated[str | None, "own_preset"] = None
    """A preset that merely followed Antwatt's setpoint."""
    airing_since: Annotated[datetime | None, "airing_since", PAST] = None
    left_at: Annotated[datetime | None, "left_at", PAST] = None
    """When it was moved from the user's own."""


class Setpoint:
    """Moves a setpoint by whole steps from the user's own, and leaves it to whoever else changes it."""

    def __init__(self, device: Device, driver: Temperature) -> None:
        self._device, self.driver = device, driver
        self._programme = driver if isinstance(driver, OwnProgramme) else None
        self._channel: Channel[Setting] = device.channel("setpoint", driver, list[float])
        self._memory = device.recall("own_setpoint", SetpointMemory)
        self.panel: Panel | None = None
        self.sign = 1
        """1 while it is moved for heating, and -1 for cooling."""
        self._overwritten = self._passing = False

    @property
    def reachable(self) -> bool:
        """Whether the entity is there, in whatever mode."""
        return self.panel is not None

    @property
    def movable(self) -> bool:
        """Whether the entity has a setpoint, in a mode in which it may be moved."""
        return self._channel.value is not None and self.panel is not None and self._may_steer(self.panel)

    def _may_steer(self, panel: Panel) -> bool:
        if panel.rest and self._channel.memory.found not in (None, panel.rest):
            return False
        if panel.rest and self._channel.memory.found is None:
            return panel.setting == panel.rest
        return panel.steerable and (not self._is_absence(panel) or panel.preset == self._memory.own_preset)

    def _is_absence(self, panel: Panel) -> bool:
        """Tell a preset that is to be kept from one that only Antwatt's own low setpoint makes look so."""
        memory = self._channel.memory
        is_moved = memory.found is not None and panel.setting in (self._channel.pending, memory.asked)
        return panel.kept_preset and not (is_moved and self._memory.mode == _mode(panel))

    @property
    def own(self) -> Setting | None:
        """The user's own setpoint."""
        return self._channel.memory.found or self._channel.memory.known

    @property
    def own_c(self) -> float | None:
        """The same in °C while it can be steered, which holds through a short outage."""
        briefly_away = not (self.reachable or self._device.absent or self._device.observing)
        return self.side_c(self.own, self.sign) if self.movable or briefly_away else None

    @property
    def shown_c(self) -> float | None:
        """The setpoint that the entity shows."""
        return self.side_c(self._channel.value, self.sign)

    @property
    def offset_c(self) -> float:
        """The offset that was last sent, or else the one that the entity shows."""
        memory = self._channel.memory
        return self._offset_of(self._channel.pending if memory.sent and memory.found else memory.known)

    @property
    def moved_at(self) -> datetime | None:
        """When the setpoint was last written."""
        return self._channel.memory.written_at

    @property
    def step_c(self) -> float:
        """The smallest move."""
        return self.driver.step / self._per_c

    def side_c(self, value: Setting | None, sign: int) -> float | None:
        """Return the setpoint that heats or the one that cools, in °C."""
        return states.celsius(value[_side(sign)], self.driver.unit) if value else None

    def possible_c(self, offset_c: float) -> float:
        """Return as much of an offset as the entity's step and limits allow."""
        return self._offset_of(self._moved(offset_c))

    def details(self, planned_offset_c: float) -> dict[str, Any]:
        """Show the user's setpoint, which the entity itself may not."""
        if (own_c := self.side_c(self.own, self.sign)) is None:
            return {"own_setpoint_c": None, "planned_setpoint_c": None}
        return {"own_setpoint_c": round(own_c, 1), "planned_setpoint_c": round(own_c + self.sign * planned_offset_c, 1)}

    def drive(self, offset_c: float, now: datetime, why: Reason, *, may_write: bool) -> None:
        """Send an offset, or send it again if it is still on its way."""
        channel = self._channel
        if not self.movable:
            return
        if self._device.manual_until:
            if self._overwritten:  # A slow command of Antwatt's landed on top of the person's.
                channel.hand_back(now)
            return
        shown, own = channel.value, self.own
        may_write = may_write or (self._passing and shown == own)
        value = self._next(offset_c, now)
        if not may_write and channel.pending != value:
            return
        self._passing = (value == own and offset_c * self.offset_c < 0) or (self._passing and shown != own)
        self._memory.left_at = None if value == own else self._memory.left_at or now
        if (
            not channel.set(value, now, Reason("restores") if value == own else why, back=value == own)
            and shown
            and own
        ):
            self._memory.last = Write(shown, value, own)

    def _next(self, offset_c: float, now: datetime) -> Setting:
        """Go back to the user's own after the longest move, and on the way to the other side where that is needed."""
        panel, left_at = self.panel, self._memory.left_at
        is_over = panel and panel.longest_move and left_at and self.offset_c and now - left_at >= panel.longest_move
        must_pass = panel and panel.rest and (offset_c * self.offset_c < 0 or self._channel.pending == panel.rest)
        return self._moved(0.0 if is_over or must_pass else offset_c)

    def switching(self, slots: Slots) -> Bools:
        """Tell in which slots it must be on its own programme."""
        return self._programme.switching(slots) if self._programme else np.zeros(slots.count, dtype=bool)

    async def async_learn(self, slots: Slots) -> None:
        """Learn the times of its programme, if it may have one."""
        if self._programme:
            await self._programme.async_learn(slots)

    def sense(self, now: datetime) -> None:
        """Give way to somebody who changes the setpoint or switches the device on."""
        device, was_movable, after_gap = self._device, self.movable, self.panel is None
        before, self.panel = self.panel, self.driver.panel()
        if self.panel is None:
            self._channel.observe(now)
            return
        by_user = (reading := self.driver.read()) is not None and reading.by_user
        followed = not by_user and self._note_preset(self.panel, before, now)
        aired = now - (self._memory.airing_since or now - LONGEST_AIRING) < LONGEST_AIRING and not by_user
        if not self._is_in_step(self.panel) or self._is_airing(self.panel, now, by_user=by_user):
            self._channel.suspend()
            change = None
        else:
            change = self._read(self.panel, now, after_gap=after_gap)
        operation, self._memory.operation = self._memory.operation, self.panel.operation
        if change:
            back_to_own = aired and change.value == self.own
            by_hand = change.by_hand and not back_to_own
            self._overwritten = change.cause is Cause.ANTWATT and device.manual_until is not None
        else:
            by_hand = operation not in (None, self.panel.operation) and not (followed or aired or after_gap)
        if by_hand and self.movable:
            device.yield_to_person(now)
        if by_hand or self.movable != was_movable or (change and change.cause is not Cause.ANTWATT):
            device.changed()

    def _note_preset(self, panel: Panel, before: Panel | None, now: datetime) -> bool:
        """Tell whether the entity shows a setpoint that Antwatt has just sent, and take a preset with it as its own."""
        memory, channel = self._memory, self._channel
        told, written_at = channel.pending or channel.memory.asked, channel.memory.written_at
        recent = channel.pending is not None or (written_at is not None and now - written_at < FOLLOW_TIME)
        follows = recent and told is not None and self.driver.matches(told, panel.setting or [])
        if follows and before and before.preset != panel.preset:
            memory.own_preset = panel.preset
        elif memory.own_preset != panel.preset:
            memory.own_preset = None
        return follows

    def _is_airing(self, panel: Panel, now: datetime, *, by_user: bool) -> bool:
        """Tell whether the heating has dropped out by itself. If that lasts, it was somebody's wish after all."""
        memory, shown_c, known_c = (
            self._memory,
            self.side_c(panel.setting, 1),
            self.side_c(self._channel.memory.known, 1),
        )
        dropped = shown_c is not None and known_c is not None and shown_c <= min(AIRING_C, known_c - AIRING_DROP_C)
        if by_user or self.sign < 0 or self._channel.pending == panel.setting or (panel.on and not dropped):
            memory.airing_since = None
            return False
        memory.airing_since = memory.airing_since or now
        return dropped and now - memory.airing_since < LONGEST_AIRING

    def _is_in_step(self, panel: Panel) -> bool:
        """Convert what is remembered when the home's unit changes. An entity shows the old one until it updates."""
        memory, channel, unit = self._memory, self._channel.memory, UnitOfTemperature(self.driver.unit)
        if memory.unit is None or memory.unit is unit or channel.known is None:
            memory.unit = unit
            return True
        if panel.setting in (None, channel.known):
            return False
        convert = TemperatureConverter.converter_factory(memory.unit, unit)
        known = [convert(each) for each in channel.known]
        channel.found = [round(convert(each), 1) for each in channel.found] if channel.found else None
        channel.known = panel.setting if self.driver.matches(known, panel.setting or []) else known
        channel.asked, channel.sent, memory.last, memory.parked, memory.unit = None, [], None, {}, unit
        return True

    def _read(self, panel: Panel, now: datetime, *, after_gap: bool) -> Change[Setting] | None:
        """Read the entity, and keep the user's own setpoint apart from Antwatt's."""
        channel, memory, own = self._channel, self._channel.memory, self.own
        familiar = panel.setting in [memory.known, *(sent.value for sent in memory.sent)]
        if (shown := panel.setting) is None or not (self._may_steer(panel) or familiar):
            channel.suspend()  # Off or away, many show a frost setting that is nobody's wish.
            return None
        if shown != memory.known and (last := self._stale(shown, now, after_gap=after_gap)):
            own = last.own
            memory.sent.insert(0, Sent(shown, now))
            self._device.resume()  # The change before this one was not a person's after all.
            self._device.changed()
        change, mode = channel.observe(now), _mode(panel)
        if change and own:
            meant = own if change.cause is Cause.ANTWATT else self._meant(change, own, mode)
            memory.found = None if meant == shown and not memory.sent else meant
        self._memory.mode = mode
        return change

    def _stale(self, shown: Setting, now: datetime, *, after_gap: bool) -> Write | None:
        """Return the last command, if a new value is only that coming back again, or having been forgotten."""
        last, memory, reading = self._memory.last, self._channel.memory, self.driver.read()
        if last is None or memory.written_at is None or memory.sent or (reading and reading.by_user):
            return None
        flips_back = now - memory.written_at < FLICKER_TIME and (memory.known, shown) == (last.before, last.value)
        forgot = after_gap and (memory.known, shown, self.own) == (last.value, last.before, last.own)
        return last if flips_back or forgot else None

    def _meant(self, change: Change[Setting], own: Setting, mode: str) -> Setting:
        """Return the user's setpoint after somebody else changed the entity."""
        memory = self._memory
        if mode != memory.mode:
            if memory.mode and change.before != own:
                memory.parked[memory.mode] = [change.before, own]
            if (parked := memory.parked.pop(mode, None)) and parked[0] == change.value:
                return parked[1]
        if len(own) != len(change.value):
            return change.value
        return [mine if new == old else new for mine, old, new in zip(own, change.before, change.value, strict=True)]

    def _moved(self, offset_c: float) -> Setting:
        """Return the user's setpoint moved by as much of an offset as the step and the limits allow."""
        value, side, change_c, step = list(self.own or []), _side(self.sign), self.sign * offset_c, self.driver.step
        if not value:
            return value
        least, most = (self.panel.least, self.panel.most) if self.panel else (-inf, inf)
        if len(value) > 1:
            gap = RANGE_GAP_C * self._per_c
            least, most = (least, min(most, value[1] - gap)) if self.sign > 0 else (max(least, value[0] + gap), most)
        room = most - value[side] if change_c > 0 else value[side] - least
        if steps := floor(max(min(abs(change_c) * self._per_c, room), 0) / step + 1e-6):
            value[side] = round(value[side] + steps * step * (1 if change_c > 0 else -1), 2)
        return value

    def _offset_of(self, value: Setting | None) -> float:
        value_c, own_c = self.side_c(value, self.sign), self.side_c(self.own, self.sign)
        return 0.0 if value_c is None or own_c is None else self.sign * (value_c - own_c)

    @property
    def _per_c(self) -> float:
        return TemperatureDeltaConverter.convert(1, UnitOfTemperature.CELSIUS, self.driver.unit)


def _mode(panel: Panel) -> str:
    return f"{panel.operation}/{panel.preset}"


def _side(sign: int) -> int:
    return 0 if sign > 0 else -1
