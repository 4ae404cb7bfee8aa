"""A room or a tank: it stores heat, and is steered by a distance from the user's setpoint."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from itertools import groupby
from math import ceil, exp
from typing import Annotated, Protocol

import numpy as np

from ...control.device import Device
from ...control.settings import Settings
from ...learning.heat import Conditions, HeatModel, Warmth
from ...model.clock import DAY, HALF_MINUTE, HOUR, MINUTE, SLOT, Period
from ...model.market import Market
from ...model.outlook import Need, Outlook
from ...model.power import Want
from ...model.reason import Reason
from ...model.report import Level, Report, activity, has_begun
from ...model.slots import Draw, Slots, slot_start
from ...model.sun import Appetite, Bid
from ...model.witness import PAST
from ...planner.plan import Plan
from ...planner.problem import Floats
from .heat_offsets import Offsets
from .heat_shift import SMALLEST_SHIFT_C, HeatShift, Leeway, Weights

HISTORY = 10 * DAY
LEARN_EVERY = 6 * HOUR
STANDBY_SHARE = 0.05
WARMTH_HOURS = 48.0
# A setpoint has to stay for its interval, so it waits for a steadier sun than a relay does.
SETPOINT_WEAR = 6.0


@dataclass(frozen=True, kw_only=True)
class HeatSettings(Settings):
    """The answers that both forms ask for."""

    temperature_sensor: str | None = None
    write_interval: timedelta = 30 * MINUTE

    @property
    def thermometer(self) -> str:
        """The entity that shows the temperature."""
        return self.temperature_sensor or self.entity_id


class Heater(Protocol):
    """The thermostat that a store is steered through: the device's own, or Antwatt on a plug."""

    @property
    def reachable(self) -> bool:
        """Whether its entity is there."""

    @property
    def own_c(self) -> float | None:
        """The user's setpoint, or None while the device cannot be steered."""

    @property
    def movable(self) -> bool:
        """Whether a command would do anything now."""

    @property
    def offset_c(self) -> float:
        """The offset that is in force."""

    @property
    def moved_at(self) -> datetime | None:
        """When the offset was last changed."""


class Vessel(Protocol):
    """What holds the heat."""

    model: HeatModel

    def counted_offset_c(self, offset_c: float, when: datetime) -> float:
        """Return how much of an offset is a move of Antwatt's."""

    def surprise_c(self, now: datetime, expected_c: float, own_c: float) -> float:
        """Return by how much the model must be corrected to agree with the sensor."""


@dataclass(frozen=True)
class Move(Period):
    """A time away from the user's setpoint. A positive offset makes the device run more."""

    offset_c: Annotated[float, "offset_c"]


@dataclass(frozen=True)
class HeatStates:
    """The model's state as Antwatt has steered it, and as it would be had the setpoint always been held."""

    at: Annotated[datetime, "at", PAST]
    steered: Annotated[Warmth, "steered"]
    held: Annotated[Warmth, "held"]
    offset_c: Annotated[float, "offset_c"] = 0.0
    """The offset that was in force then."""
    warmth_c: Annotated[float, "warmth_c"] = 0.0
    """How far it has been ahead of late, on average."""

    def ahead(self, sign: int) -> Warmth:
        """Return how far the steered one is past the other, on the side on which the device rests."""
        steered, held = self.steered, self.held
        return Warmth(sign * (steered.sensed_c - held.sensed_c), sign * (steered.mass_c - held.mass_c))


@dataclass(kw_only=True)
class HeatMemory:
    """The planned moves, and the heat that earlier ones have stored."""

    moves: Annotated[list[Move], "moves"] = field(default_factory=list)
    states: Annotated[HeatStates | None, "states"] = None
    learn_from: Annotated[datetime | None, "learn_from", PAST] = None
    """What came before was to be forgotten."""


@dataclass(frozen=True, kw_only=True)
class HeatNeed(Need):
    """A need, with the state that it starts from."""

    shift: HeatShift
    states: HeatStates


@dataclass(frozen=True, kw_only=True)
class SunOffer:
    """How far a room or a tank would go for the sun."""

    offset_c: float
    worth_per_kwh: float | None
    has_room: bool
    """It is not there yet."""
    is_quick: bool = False
    """It is switched by a relay, and need not wait for the interval between two setpoints."""


class HeatStore:
    """Heats early, and then coasts."""

    def __init__(
        self, device: Device, settings: HeatSettings, heater: Heater, vessel: Vessel, weights: Weights
    ) -> None:
        self._device, self._settings, self._heater, self._vessel = device, settings, heater, vessel
        self.weights = weights
        self._memory = device.recall("heat", HeatMemory)
        self._followed: HeatNeed | None = None
        self._course_c: list[tuple[datetime, float]] = []
        self._learnt_at: datetime | None = None

    # Planning.

    def need(self, outlook: Outlook, own_c: float, leeway: Leeway, conditions: Conditions) -> HeatNeed:
        """Offer the band to the planner, and say what holding the setpoint would draw."""
        slots, model, leeway = outlook.slots, self._vessel.model, self._free(leeway, outlook)
        both = self._advanced(slots.now, own_c, leeway, conditions)
        held = model.hold(both.held, leeway.setpoint_c, conditions, slots.hours)
        shift = HeatShift(
            id=self._device.id,
            outlook=outlook,
            model=model,
            conditions=conditions,
            power_kw=self._settings.power_kw,
            priority=self._settings.priority,
            weights=self.weights,
            leeway=leeway,
            held=held,
            ahead=both.ahead(model.sign),
            warmth_c=both.warmth_c,
        )
        return HeatNeed(loads=(shift.load(),), unscheduled=self._draws(held.shares, slots), shift=shift, states=both)

    def unsteered_need(self, slots: Slots) -> Need:
        """Expect the present draw to go on for an hour."""
        present_kw = self._device.usage(slots.now).draw_kw
        draws = [Draw(slots.now, slots.now + HOUR, present_kw)] if present_kw else []
        return Need(fixed_kw=slots.peak_kw(draws), unscheduled=draws)

    def follow(self, plan: Plan, need: Need, free_at: datetime) -> list[Draw]:
        """Choose the setpoints, and return what the thermostat will draw at those."""
        if not isinstance(need, HeatNeed):
            self._followed, self._memory.moves, self._course_c = None, [], []
            return need.unscheduled
        shift, slots = need.shift, need.shift.outlook.slots
        locked = free_at > slots.now and not self._device.observing
        offsets_c = Offsets(shift, plan).cheapest_c(
            present_c=self.steered_offset_c(slots.now - MINUTE),
            locked=slots.floor(free_at + SLOT / 2) if locked else 0,
            least=ceil(max(self._settings.write_interval, shift.model.lag_hours * HOUR) / SLOT) or 1,
        )
        self._followed, self._memory.states, self._memory.moves = need, need.states, _moves(offsets_c, slots)
        setpoints_c = shift.leeway.setpoint_c + shift.model.sign * offsets_c
        course = shift.model.hold(need.states.steered, setpoints_c, shift.conditions, slots.hours)
        self._course_c = list(zip(slots.edges[1:], course.sensed_c.tolist(), strict=True))
        return self._draws(course.shares, slots)

    def level(self, sensed_c: float | None) -> Level:
        """Set the sensor's reading beside the planned temperatures and the user's."""
        return Level(is_temperature=True, now=sensed_c, planned=self._course_c, wanted=self._heater.own_c)

    def forget(self, now: datetime) -> None:
        """Learn only from what is still to come."""
        self._memory.learn_from, self._learnt_at = now, None

    def start_afresh(self) -> None:
        """Start from nothing, and learn again at the next chance."""
        self._memory.states, self._memory.moves, self._learnt_at = None, [], None

    def past_to_learn(self, now: datetime, *, is_learnt: bool) -> Slots | None:
        """Return the slots to learn from, unless that was done a short while ago."""
        if self._learnt_at and now - self._learnt_at < (DAY if is_learnt else LEARN_EVERY):
            return None
        start = slot_start(max(now - HISTORY, self._memory.learn_from or now - HISTORY))
        if now - start < DAY:
            return None
        self._learnt_at = now
        return Slots(start, (slot_start(now) - start) // SLOT)

    def _free(self, leeway: Leeway, outlook: Outlook) -> Leeway:
        """Close the band while a person has the say, or when comfort is all that counts."""
        slots = outlook.slots
        free_from = slots.end if outlook.comfort >= 1 else self._device.manual_until or slots.now
        free = np.arange(slots.count) >= slots.ceil(free_from)
        return replace(leeway, lowest_c=leeway.lowest_c * free, highest_c=leeway.highest_c * free)

    def _advanced(self, now: datetime, own_c: float, leeway: Leeway, conditions: Conditions) -> HeatStates:
        """Bring both states up to now.

        A plan starts from the model rather than from the sensor, which swings as the thermostat cycles. What the
        sensor shows beyond that, such as a bath or an open window, would have happened in both.
        """
        last, model, observing = self._memory.states, self._vessel.model, self._device.observing
        if last is None or not timedelta() <= now - last.at < DAY:
            last = HeatStates(now, Warmth(own_c, own_c), Warmth(own_c, own_c))
        # The last plan may have moved the setpoint a moment before this one began.
        moved_at = last.at if observing else min(max(self._heater.moved_at or last.at, last.at), now)
        steered, held, offset_c = last.steered, last.held, self.steered_offset_c(last.at)
        for span, span_offset_c in ((moved_at - last.at, last.offset_c), (now - moved_at, offset_c)):
            steps = np.ones(ceil(span / SLOT))
            course = conditions.first(len(steps)), steps * (span / HOUR / max(len(steps), 1))
            steered = model.hold(steered, steps * (leeway.setpoint_c[0] + model.sign * span_offset_c), *course).end
            held = model.hold(held, steps * leeway.setpoint_c[0], *course).end
        surprise_c = self._vessel.surprise_c(now, (held if observing else steered).sensed_c, own_c)
        both = HeatStates(now, steered.plus(surprise_c), held.plus(surprise_c), offset_c, last.warmth_c)
        if np.ravel(leeway.preferred_c)[0]:  # A setback is the user's wish, and is not made up for.
            return both
        kept = exp((last.at - now) / HOUR / WARMTH_HOURS)
        return replace(both, warmth_c=kept * last.warmth_c + (1 - kept) * both.ahead(model.sign).sensed_c)

    def _draws(self, shares: Floats, slots: Slots) -> list[Draw]:
        return slots.draws((shares * self._settings.power_kw).round(3))

    # The present.

    @property
    def shedding(self) -> bool:
        """Whether the grid limit leaves no room for the device."""
        return self._device.grant.held

    @property
    def adrift(self) -> bool:
        """Whether it has neither a plan nor a limit to go by."""
        return self._device.planless and not self.shedding

    def planned_offset_c(self, now: datetime) -> float:
        """Return the offset that the plan wants."""
        return move.offset_c if (move := self._move_at(now)) else 0.0

    def steered_offset_c(self, when: datetime) -> float:
        """Return the offset in force. While Antwatt only observes, the plan counts as carried out."""
        offset_c = self.planned_offset_c(when) if self._device.observing else self._heater.offset_c
        return self._vessel.counted_offset_c(offset_c, when)

    def free_at(self, now: datetime) -> datetime:
        """Return when the offset may next be changed."""
        moved_at = self._heater.moved_at
        return max(moved_at + self._settings.write_interval, now) if moved_at else now

    @property
    def highest_offset_c(self) -> float:
        """The highest offset that the last plan was allowed now."""
        return float(self._followed.shift.leeway.highest_c[0]) if self._followed else 0.0

    def bid(self, market: Market) -> Bid | None:
        """Value heat that is stored now, unless the band is closed or the device is not planned."""
        if self._followed is None or market.outlook.comfort >= 1:
            return None
        model = self._vessel.model
        worth = market.heat_worth(self._device.id, self._settings.power_kw, model.loss_per_hour / model.inertia)
        return Bid(worth_per_kwh=worth)

    def appetite(self, now: datetime, offer: SunOffer) -> Appetite | None:
        """Offer to run at a higher setpoint than is planned. Its own thermostat stops it there."""
        device, power_kw = self._device, self._settings.power_kw
        if not self._heater.movable or offer.offset_c < self.planned_offset_c(now) + SMALLEST_SHIFT_C:
            return None
        drawn_kw, set_kw = device.usage(now).draw_kw or 0.0, device.sun_kw or 0.0
        is_locked = not offer.is_quick and self.free_at(now) > now
        # What it draws at the planned setpoint is no gain from the sun.
        may_start = offer.has_room and drawn_kw < STANDBY_SHARE * power_kw and not self.shedding
        return Appetite(
            levels_kw=(set_kw,) if is_locked or not (set_kw or may_start) else (0.0, power_kw),
            set_kw=set_kw,
            drawn_kw=drawn_kw if set_kw else 0.0,
            worth_per_kwh=offer.worth_per_kwh,
            wear=1.0 if offer.is_quick else SETPOINT_WEAR,
        )

    def want(self, now: datetime, next_offset_c: float) -> Want:
        """Want what it draws, unless it is about to be turned down. Its own thermostat decides when it starts."""
        drawn_kw, settings = self._device.usage(now).draw_kw or 0.0, self._settings
        if not self._heater.movable:
            return Want(drawn_kw=drawn_kw)
        set_kw = 0.0 if self.shedding else drawn_kw
        stops = next_offset_c < self._heater.offset_c - SMALLEST_SHIFT_C and self.free_at(now) <= now
        planned_kw = 0.0 if stops else set_kw
        return Want(
            drawn_kw=drawn_kw,
            set_kw=set_kw,
            planned_kw=planned_kw,
            rated_kw=settings.power_kw,
            priority=settings.priority,
        )

    def report(self, now: datetime) -> Report:
        """Call it running while the plan has it draw power. The thermostat's own cycling is no start or finish."""
        runs = self._device.planned_runs(now)
        running = (has_begun(runs, now) or bool(self._device.sun_kw)) and not self.shedding
        return Report(
            status=activity(running=running, waiting=bool(runs), paused=self.shedding),
            running=running,
            planned_on=has_begun(runs, now),
            runs=runs,
            reason=self.reason(now),
        )

    def reason(self, now: datetime) -> Reason:
        """Name the move that is under way, or the next."""
        if self.shedding:
            return Reason("held_by_limit")
        if self._device.sun_kw:
            return Reason("follows_sun")
        if move := self._move_at(now):
            early = "heats_early" if self._vessel.model.sign > 0 else "cools_early"
            return Reason(early if move.offset_c > 0 else "coasts", {"end": move.end})
        start = next((move.start for move in self._memory.moves if now < move.start < now + DAY), None)
        return Reason("holds_until", {"start": start}) if start else Reason("holds")

    @property
    def conditions(self) -> Conditions | None:
        """Those of the last plan, if it had a part in that."""
        return self._followed.shift.conditions if self._followed else None

    def modelled_lead(self, now: datetime) -> tuple[float, Warmth]:
        """Return the share of power that steering draws beyond holding, and how far ahead that has brought it."""
        if (need := self._followed) is None:
            return 0.0, Warmth(0.0, 0.0)
        shift, model = need.shift, need.shift.model
        setpoint_c = shift.leeway.setpoint_c[:1] + model.sign * self.steered_offset_c(now)
        steered = model.hold(need.states.steered, setpoint_c, shift.conditions.first(), shift.outlook.slots.hours[:1])
        return float(steered.shares[0] - shift.held.shares[0]), shift.ahead

    def _move_at(self, when: datetime) -> Move | None:
        return next((move for move in self._memory.moves if when + HALF_MINUTE in move), None)


def _moves(offsets_c: Floats, slots: Slots) -> list[Move]:
    moves, slot = [], 0
    for offset_c, run in groupby(offsets_c.tolist()):
        first, slot = slot, slot + len(list(run))
        if offset_c:
            moves.append(Move(slots.start(first), slots.edges[slot], offset_c))
    return moves
