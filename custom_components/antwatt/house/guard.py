"""Holds the home under its limit between plans, by putting ceilings on the loads that can wait."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from math import inf
from typing import Any, NamedTuple

from ..devices.base import AnyDevice
from .meters import Reading

NOISE_KW = 0.02
SMALLEST_RAISE_KW = 0.25
# How long a device and the meter may take to show a change.
SETTLE = timedelta(seconds=10)
# There must have been room for this long before a load gets it.
CALM = timedelta(minutes=1)
# A load that is paused again soon after it resumed rests twice as long, so that a cycling oven cannot make it flap.
SHORTEST_REST = timedelta(minutes=2)
LONGEST_REST = timedelta(minutes=16)
BLIND_PATIENCE = timedelta(minutes=5)


class GuardStatus(StrEnum):
    """The states of the `guard` sensor."""

    OFF = "off"
    WATCHING = "watching"
    LIMITING = "limiting"
    OVERLOADED = "overloaded"
    BLIND = "blind"


@dataclass
class Hold:
    """A load under a ceiling, or one that was until lately."""

    device: Any
    """A device that has `ceiling_kw` and `settings.priority`."""
    drew_kw: float
    since: datetime
    rest: timedelta
    lifted: datetime | None = None


class Awaited(NamedTuple):
    """A change in the home's draw that the meter has yet to show."""

    change_kw: float
    from_kw: float
    at: datetime


class Guard:
    """Decides the ceilings. Whoever calls it has the changed devices act."""

    def __init__(self) -> None:
        self._holds: dict[str, Hold] = {}
        self._awaited: Awaited | None = None
        self._rooms: deque[tuple[datetime, float]] = deque()
        self._overloaded_at: datetime | None = None
        self.blind_since: datetime | None = None
        self.status = GuardStatus.OFF

    @property
    def held(self) -> list[Hold]:
        """The loads that are under a ceiling."""
        return [hold for hold in self._holds.values() if hold.lifted is None]

    def check(
        self, now: datetime, grid: Reading | None, devices: Iterable[AnyDevice], allowed_kw: float, steady_kw: float
    ) -> list[AnyDevice]:
        """Shed above `allowed_kw`, resume what also fits under `steady_kw`, and return the devices that changed."""
        self.blind_since = None if grid else self.blind_since or now
        given_up = self.blind_since is not None and now - self.blind_since >= BLIND_PATIENCE
        unguarded = given_up or allowed_kw == inf
        changed = [self._lift(hold, now) for hold in self.held if unguarded or _is_left_alone(hold.device)]
        if grid is None:
            self._rooms.clear()
        else:
            awaited_kw = self._awaited_kw(grid)
            self._note_room(now, min(allowed_kw, steady_kw) - grid.power_kw - max(awaited_kw, 0))
            if (excess_kw := grid.power_kw + min(awaited_kw, 0) - allowed_kw) > NOISE_KW:
                changed += self._shed(now, grid, devices, excess_kw)
            else:
                changed += self._resume(now, grid)
        self.status = self._status(now, allowed_kw)
        return changed

    def _status(self, now: datetime, allowed_kw: float) -> GuardStatus:
        if allowed_kw == inf:
            return GuardStatus.OFF
        if self.blind_since:
            return GuardStatus.BLIND
        if self._overloaded_at and now - self._overloaded_at < CALM:
            return GuardStatus.OVERLOADED
        return GuardStatus.LIMITING if self.held else GuardStatus.WATCHING

    def _awaited_kw(self, grid: Reading) -> float:
        """Return the last change, until the meter has shown half of it or has had the time to."""
        if self._awaited:
            change_kw, from_kw, at = self._awaited
            if grid.at >= at + SETTLE or (grid.power_kw - from_kw) / change_kw >= 0.5:
                self._awaited = None
        return self._awaited.change_kw if self._awaited else 0.0

    def _note_room(self, now: datetime, room_kw: float) -> None:
        self._rooms.append((now, room_kw))
        while len(self._rooms) > 1 and now - self._rooms[1][0] >= CALM:
            self._rooms.popleft()

    def _shed(self, now: datetime, grid: Reading, devices: Iterable[AnyDevice], excess_kw: float) -> list[AnyDevice]:
        running = [(each, each.draw_kw(now) or 0.0) for each in devices if _can_give_way(each, now)]
        changed, relief_kw = [], 0.0
        for device, draw_kw in sorted(running, key=lambda each: (each[0].settings.priority, -each[1])):
            if draw_kw > NOISE_KW and excess_kw - relief_kw > NOISE_KW:
                cut_kw = min(draw_kw, excess_kw - relief_kw)
                self._lower(device, draw_kw, cut_kw, now)
                relief_kw += cut_kw if _has_levels(device) else draw_kw
                changed.append(device)
        if excess_kw - relief_kw > NOISE_KW:
            self._overloaded_at = now
        if changed:
            self._awaited = Awaited(min(self._awaited_kw(grid), 0) - relief_kw, grid.power_kw, now)
        return changed

    def _lower(self, device: Any, draw_kw: float, cut_kw: float, now: datetime) -> None:
        hold = self._holds.get(device.id)
        if hold is None or hold.lifted:
            again = hold is not None and hold.lifted is not None and now - hold.lifted < LONGEST_REST
            rest = min(2 * hold.rest, LONGEST_REST) if hold and again else SHORTEST_REST
            hold = self._holds[device.id] = Hold(device, draw_kw, now, rest)
        hold.since = now
        # What a device measures may be more than what its levels are taken to draw.
        level_kw = min(draw_kw, device.estimated_kw(now) or draw_kw, device.ceiling_kw)
        device.ceiling_kw = max(level_kw - cut_kw, 0.0) if _has_levels(device) else 0.0

    def _resume(self, now: datetime, grid: Reading) -> list[AnyDevice]:
        """Give the room to the most important load that can use it, and then wait for calm again."""
        if not self.held or now - self._rooms[0][0] < CALM:
            return []
        room_kw = min(room for _, room in self._rooms)
        for hold in sorted(self.held, key=lambda each: -each.device.settings.priority):
            if now - hold.since >= hold.rest and (rise_kw := self._raise(hold, room_kw, now)) is not None:
                self._awaited = Awaited(max(rise_kw, NOISE_KW), grid.power_kw, now)
                self._rooms.clear()
                return [hold.device]
        return []

    def _raise(self, hold: Hold, room_kw: float, now: datetime) -> float | None:
        """Lift a ceiling, wholly or in part, and return how much more the load may draw."""
        device, draw_kw = hold.device, hold.device.draw_kw(now) or 0.0
        wanted_kw = (device.planned_kw(now) or hold.drew_kw) if _has_levels(device) else hold.drew_kw
        if draw_kw + room_kw + NOISE_KW >= wanted_kw:
            self._lift(hold, now)
            return wanted_kw - draw_kw
        if _has_levels(device) and draw_kw + room_kw >= device.ceiling_kw + SMALLEST_RAISE_KW:
            device.ceiling_kw = draw_kw + room_kw
            return room_kw
        return None

    def _lift(self, hold: Hold, now: datetime) -> AnyDevice:
        hold.lifted, hold.device.ceiling_kw = now, inf
        device: AnyDevice = hold.device
        return device


def _is_left_alone(device: AnyDevice) -> bool:
    return device.observing or device.manual_until is not None


def _has_levels(device: AnyDevice) -> bool:
    return getattr(device, "dial", None) is not None


def _can_give_way(device: Any, now: datetime) -> bool:
    """Tell whether a lower ceiling would do anything. A programme has none, and a minimum on time outranks it."""
    if not getattr(device, "ceiling_kw", 0) or _is_left_alone(device) or not device.reachable:
        return False
    can_be_turned_down = _has_levels(device) and device.kind != "battery"
    return can_be_turned_down or not hasattr(device, "may_switch") or bool(device.may_switch(now))
