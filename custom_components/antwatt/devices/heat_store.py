"""What rooms and tanks have in common: they store heat, and are steered by a distance from the user's setpoint."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import groupby
from math import ceil, inf
from typing import ClassVar

import numpy as np

from ..clock import DAY, HALF_MINUTE, HOUR, MINUTE, Period
from ..const import SLOT
from ..learning.heat import HeatModel, Warmth
from ..outlook import Need, Outlook
from ..planner.plan import Plan
from ..planner.problem import Floats
from ..reason import Reason
from ..slots import Draw, Slots, slot_start
from .base import Baseline, Device, Memory, Settings, Status
from .heat_shift import HeatShift, Leeway, Temper

HISTORY = 10 * DAY
LEARN_EVERY = 6 * HOUR


@dataclass(frozen=True, kw_only=True)
class HeatSettings(Settings):
    """The answers that both forms ask for."""

    temperature_sensor: str | None = None
    write_interval: timedelta = 30 * MINUTE
    priority: int = 5


@dataclass(frozen=True)
class Move(Period):
    """A time away from the user's setpoint. A positive offset makes the device run more."""

    offset_c: float


@dataclass(frozen=True)
class Twins:
    """The model's state as Antwatt has steered it, and as it would be had the setpoint always been held."""

    at: datetime
    steered: Warmth
    held: Warmth
    offset_c: float = 0.0
    """The offset that was in force then."""


@dataclass(kw_only=True)
class HeatMemory(Memory):
    """The planned moves, and the heat that earlier ones have stored."""

    moves: list[Move] = field(default_factory=list)
    twins: Twins | None = None


class HeatStore[S: HeatSettings, M: HeatMemory](Device[S, M]):
    """A device with its own thermostat, which heats early and then coasts."""

    temper: ClassVar[Temper]
    ceiling_kw: float = inf
    """The most that it may draw while the home is over its grid limit."""
    model: HeatModel
    _search: tuple[HeatShift, Floats] | None = None
    _unsteered: list[Draw]
    _learnt_at: datetime | None = None

    @property
    @abstractmethod
    def own_c(self) -> float | None:
        """The user's setpoint, or None while the device cannot be steered."""

    @property
    @abstractmethod
    def offset_c(self) -> float:
        """The offset that is in force."""

    @property
    @abstractmethod
    def moved_at(self) -> datetime | None:
        """When the offset was last changed."""

    @abstractmethod
    def leeway(self, outlook: Outlook, own_c: float) -> Leeway:
        """Say how far from the setpoint each slot may be."""

    @abstractmethod
    def drift(self, slots: Slots, own_c: float) -> Floats:
        """Return what the surroundings do to the temperature in each slot."""

    @abstractmethod
    def surprise_c(self, now: datetime, expected_c: float, own_c: float) -> float:
        """Return by how much the model must be corrected to agree with the sensor."""

    def need(self, outlook: Outlook) -> Need:
        """Offer the band to the planner, and say what holding the setpoint would draw."""
        slots, own_c, power_kw = outlook.slots, self.own_c, self.settings.power_kw
        if own_c is None:
            self._search, present_kw = None, self.draw_kw(slots.now)
            self._unsteered = [Draw(slots.now, slots.now + HOUR, present_kw)] if present_kw else []
            return Need(fixed_kw=slots.peak_kw(self._unsteered), unscheduled=self._unsteered)
        leeway, drift = self._free_leeway(outlook, own_c), self.drift(slots, own_c)
        twins = self.memory.twins = self._advanced(slots.now, own_c, float(leeway.setpoint_c[0]), float(drift[0]))
        held = self.model.hold(twins.held, leeway.setpoint_c, drift, slots.hours)
        stored_c = self.model.sign * (self.model.stored_c(twins.steered) - self.model.stored_c(twins.held))
        shift = HeatShift(
            id=self.id,
            outlook=outlook,
            model=self.model,
            power_kw=power_kw,
            temper=self.temper,
            leeway=leeway,
            held=held,
            stored_c=stored_c,
        )
        self._search = shift, drift
        return Need(loads=(shift.load(self.settings.priority),), unscheduled=self._draws(held.shares, slots))

    def follow(self, plan: Plan, outlook: Outlook) -> list[Draw]:
        """Turn the planned power into setpoints, and return what the thermostat will draw at those."""
        slots, twins = outlook.slots, self.memory.twins
        if self._search is None or twins is None:
            self.memory.moves = []
            return self._unsteered
        shift, drift = self._search
        free_at = slots.now if self.observing else self.free_at(slots.now)
        offsets_c = shift.offsets_c(
            plan,
            present_c=self.steered_offset_c(slots.now - MINUTE),
            locked=slots.floor(free_at + SLOT / 2) if free_at > slots.now else 0,
            least=ceil(self.settings.write_interval / SLOT) or 1,
        )
        self.memory.moves = _moves(offsets_c, slots)
        setpoints_c = shift.leeway.setpoint_c + shift.model.sign * offsets_c
        return self._draws(shift.model.hold(twins.steered, setpoints_c, drift, slots.hours).shares, slots)

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Take off what the steered twin draws beyond the held one, which is nothing until a setpoint is moved."""
        if self._search is None or (twins := self.memory.twins) is None:
            return Baseline(power_kw)
        shift, drift = self._search
        setpoint_c = shift.leeway.setpoint_c[:1] + shift.model.sign * self.steered_offset_c(now)
        steered = shift.model.hold(twins.steered, setpoint_c, drift[:1], shift.outlook.slots.hours[:1])
        return Baseline(power_kw - float(steered.shares[0] - shift.held.shares[0]) * self.settings.power_kw)

    def ahead_kwh(self) -> float:
        """Compare the twins' heat."""
        if (twins := self.memory.twins) is None:
            return 0.0
        hours = self.model.full_power_hours(twins.steered) - self.model.full_power_hours(twins.held)
        return hours * self.settings.power_kw

    def move_at(self, when: datetime) -> Move | None:
        """Return the move that is planned for a moment."""
        return next((move for move in self.memory.moves if when + HALF_MINUTE in move), None)

    def planned_offset_c(self, now: datetime) -> float:
        """Return the offset that the plan wants."""
        return move.offset_c if (move := self.move_at(now)) else 0.0

    def free_at(self, now: datetime) -> datetime:
        """Return when the offset may next be changed."""
        return max(moved_at + self.settings.write_interval, now) if (moved_at := self.moved_at) else now

    @property
    def thermometer(self) -> str:
        """The entity that shows the temperature."""
        return self.settings.temperature_sensor or self.settings.entity_id

    @property
    def shedding(self) -> bool:
        """Whether the grid limit leaves no room for the device."""
        return self.ceiling_kw < self.settings.power_kw

    def is_running(self, now: datetime) -> bool:
        """Tell whether the plan has it drawing power. The thermostat's own cycling is no start or finish."""
        return self.planned_on(now) and not self.shedding

    def status(self, now: datetime) -> Status:
        """Show a pause that the grid limit forced."""
        status = super().status(now)
        return Status.PAUSED if self.shedding and status in (Status.WAITING, Status.IDLE) else status

    def past_to_learn(self, now: datetime) -> Slots | None:
        """Return the slots to learn from, unless that was done a short while ago."""
        if self._learnt_at and now - self._learnt_at < LEARN_EVERY:
            return None
        self._learnt_at = now
        return Slots(slot_start(now) - HISTORY, HISTORY // SLOT)

    def own_reason(self, now: datetime) -> Reason | None:
        """Name the move that is under way, or the next."""
        if self.shedding:
            return Reason("held_by_limit")
        if move := self.move_at(now):
            early = "heats_early" if self.model.sign > 0 else "cools_early"
            return Reason(early if move.offset_c > 0 else "coasts", {"end": move.end})
        start = next((move.start for move in self.memory.moves if now < move.start < now + DAY), None)
        return Reason("holds_until", {"start": start}) if start else Reason("holds")

    def _free_leeway(self, outlook: Outlook, own_c: float) -> Leeway:
        """Close the band while a person has the say, or when comfort is all that counts."""
        leeway, slots = self.leeway(outlook, own_c), outlook.slots
        free_from = slots.end if outlook.comfort >= 1 else self.manual_until or slots.now
        free = np.arange(slots.count) >= slots.ceil(free_from)
        return replace(leeway, lowest_c=leeway.lowest_c * free, highest_c=leeway.highest_c * free)

    def steered_offset_c(self, when: datetime) -> float:
        """Return the offset in force. While Antwatt only observes, the plan counts as carried out."""
        return self.planned_offset_c(when) if self.observing else self.offset_c

    def _advanced(self, now: datetime, own_c: float, setpoint_c: float, drift: float) -> Twins:
        """Bring the twins up to now.

        A plan starts from the model rather than from the sensor, which swings as the thermostat cycles. What the
        sensor shows beyond that, such as a bath or an open window, would have happened to both twins.
        """
        twins = self.memory.twins
        if twins is None or not timedelta() <= now - twins.at < DAY:
            twins = Twins(now, Warmth(own_c, own_c), Warmth(own_c, own_c))
        # The last plan may have moved the setpoint a moment before this one began.
        moved_at = twins.at if self.observing else min(max(self.moved_at or twins.at, twins.at), now)
        steered, held, offset_c = twins.steered, twins.held, self.steered_offset_c(twins.at)
        for span, span_offset_c in ((moved_at - twins.at, twins.offset_c), (now - moved_at, offset_c)):
            steps = np.ones(ceil(span / SLOT))
            course = steps * drift, steps * (span / HOUR / max(len(steps), 1))
            steered = self.model.hold(steered, steps * (setpoint_c + self.model.sign * span_offset_c), *course).end
            held = self.model.hold(held, steps * setpoint_c, *course).end
        surprise_c = self.surprise_c(now, (held if self.observing else steered).sensed_c, own_c)
        return Twins(now, steered.plus(surprise_c), held.plus(surprise_c), offset_c)

    def _draws(self, shares: Floats, slots: Slots) -> list[Draw]:
        return slots.draws((shares * self.settings.power_kw).round(3))


def _moves(offsets_c: Floats, slots: Slots) -> list[Move]:
    moves, slot = [], 0
    for offset_c, run in groupby(offsets_c.tolist()):
        first, slot = slot, slot + len(list(run))
        if offset_c:
            moves.append(Move(slots.start(first), slots.edges[slot], offset_c))
    return moves
