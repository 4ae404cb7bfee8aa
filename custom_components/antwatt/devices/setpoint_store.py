"""A store of heat that is steered through its entity's setpoint."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from homeassistant.core import State

from ..reason import Reason
from .actuator import Actuator, Change, Command
from .heat_store import HeatMemory, HeatSettings, HeatStore
from .setpoint import Setpoint, SetpointMemory


@dataclass(kw_only=True)
class SetpointStoreMemory(HeatMemory):
    """What tells a person's changes from Antwatt's."""

    setpoint: SetpointMemory = field(default_factory=SetpointMemory)
    mode: str | None = None


class SetpointStore[S: HeatSettings, M: SetpointStoreMemory](HeatStore[S, M]):
    """Moves the setpoint, seldom, and leaves it to whoever else changes it."""

    @abstractmethod
    def usable(self, state: State) -> bool:
        """Tell whether the setpoint may be moved in the entity's present mode."""

    @abstractmethod
    def wanted_offset_c(self, now: datetime) -> float:
        """Return the offset to send, which is the lowest allowed while the device must shed."""

    def connect(self) -> None:
        """Take the setpoint."""
        super().connect()
        memory = self.actuator_memory("setpoint")
        self.setpoint = Setpoint(self, self.settings.entity_id, memory, self.memory.setpoint, self.usable)
        self.actuators.append(self.setpoint)
        self._overwritten = self._was_movable = False

    @property
    def reachable(self) -> bool:
        """Whether the entity is there, in whatever mode."""
        return self.setpoint.state is not None

    @property
    def own_c(self) -> float | None:
        """The user's setpoint, which holds through a short outage."""
        steerable = self.setpoint.movable or not (self.reachable or self.absent or self.observing)
        return self.setpoint.side_c(self.setpoint.own, self.model.sign) if steerable else None

    @property
    def offset_c(self) -> float:
        """The offset that was last sent, or else the one that the entity shows."""
        memory = self.setpoint.memory
        return self._offset_of(memory.sent[-1].value if memory.sent and self.setpoint.found else memory.known)

    @property
    def moved_at(self) -> datetime | None:
        """When the setpoint was last written."""
        return self.setpoint.memory.written_at

    def possible_c(self, offset_c: float) -> float:
        """Return as much of an offset as the entity's step and limits allow."""
        return self._offset_of(self.setpoint.moved(self.model.sign * offset_c, self.model.sign))

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Give way to somebody who changes the setpoint or switches the device on."""
        state, change, movable = self.setpoint.state, changes.get(self.setpoint), self.setpoint.movable
        if state is None:
            return
        mode, self.memory.mode = self.memory.mode, state.state
        by_hand = not change.own if change else mode not in (None, state.state)
        if self.setpoint.flickered:
            self.memory.manual_until = None
            self.changed()
        if change:
            self._overwritten = change.own and self.manual_until is not None
        if by_hand and movable:
            self.yield_to_person(now)
        if by_hand or movable != self._was_movable:
            self.changed()
        self._was_movable = movable

    def act(self, now: datetime) -> None:
        """Send the planned setpoint. Only the grid limit may cut the interval between two changes short."""
        setpoint = self.setpoint
        if not setpoint.movable:
            return
        if self.manual_until:
            if self._overwritten:  # A slow command of Antwatt's landed on top of the person's.
                self.hand_back(now)
            return
        value = setpoint.moved(self.model.sign * self.wanted_offset_c(now), self.model.sign)
        pending = [sent.value for sent in setpoint.memory.sent[-1:]]
        if self.shedding or self.free_at(now) <= now or pending == [value]:
            setpoint.want(value, now)

    def may_switch(self, now: datetime) -> bool:
        """Tell the grid guard whether asking the device to shed can do anything."""
        return self.setpoint.movable

    def undo(self) -> list[Command]:
        """Restore the setpoint, unless the entity is in a mode that shows another."""
        return [] if self.reachable and self.setpoint.value is None else super().undo()

    def own_reason(self, now: datetime) -> Reason | None:
        """Say when the mode keeps Antwatt out."""
        return super().own_reason(now) if self.setpoint.movable else Reason("mode_left_alone")

    def details(self, now: datetime) -> dict[str, Any]:
        """Show the user's setpoint, which the entity itself may not."""
        own_c = self.setpoint.side_c(self.setpoint.own, self.model.sign)
        if own_c is None:
            return {"own_setpoint_c": None, "planned_setpoint_c": None}
        planned_c = own_c + self.model.sign * self.planned_offset_c(now)
        return {"own_setpoint_c": round(own_c, 1), "planned_setpoint_c": round(planned_c, 1)}

    def _offset_of(self, value: list[float] | None) -> float:
        sign = self.model.sign
        value_c, own_c = self.setpoint.side_c(value, sign), self.setpoint.side_c(self.setpoint.own, sign)
        return 0.0 if value_c is None or own_c is None else sign * (value_c - own_c)
