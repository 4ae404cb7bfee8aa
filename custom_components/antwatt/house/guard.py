"""Holds the home under its limit between plans, by putting ceilings on the loads that can wait."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from math import inf
from typing import Any, NamedTuple

from ..clock import HOUR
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
SHORTEST_RUN = timedelta(minutes=5)
BEARABLE_LOSS = timedelta(minutes=15)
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


class Bounds(NamedTuple):
    """What the home may draw now."""

    limit_kw: float
    peak_kw: float = inf
    """Above this, the running mean would set a new peak."""
    resume_kw: float = inf
    """What it can keep up for long enough to be worth resuming a load."""

    @property
    def lowest_kw(self) -> float:
        """The draw above which loads give way."""
        return min(self.limit_kw, self.peak_kw)


class Guard:
    """Decides the ceilings. Whoever calls it has the changed devices act."""

    def __init__(self) -> None:
        self._holds: dict[str, Hold] = {}
        self._awaited: Awaited | None = None
        self._draws: deque[tuple[datetime, float]] = deque()
        self._overloaded_at: datetime | None = None
        self.blind_since: datetime | None = None
        self.status = GuardStatus.OFF

    @property
    def held(self) -> list[Hold]:
        """The loads that are under a ceiling."""
        return [hold for hold in self._holds.values() if hold.lifted is None]

    def check(
        self, now: datetime, grid: Reading | None, devices: Iterable[AnyDevice], bounds: Bounds
    ) -> list[AnyDevice]:
        """Shed or resume, and return the devices whose ceiling changed."""
        self.blind_since = None if grid else self.blind_since or now
        given_up = self.blind_since is not None and now - self.blind_since >= BLIND_PATIENCE
        unguarded = given_up or bounds.lowest_kw == inf
        changed = [self._lift(hold, now) for hold in self.held if unguarded or _is_left_alone(hold.device)]
        if grid is None:
            self._draws.clear()
        else:
            self._note_draw(now, grid.power_kw + max(self._awaited_kw(grid), 0))
            changed += self._shed(now, grid, devices, bounds) or self._resume(now, grid, bounds)
        self.status = self._status(now, bounds)
        return changed

    def _status(self, now: datetime, bounds: Bounds) -> GuardStatus:
        if bounds.lowest_kw == inf:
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

    def _note_draw(self, now: datetime, power_kw: float) -> None:
        self._draws.append((now, power_kw))
        while len(self._draws) > 1 and now - self._draws[1][0] >= CALM:
            self._draws.popleft()

    def _shed(self, now: datetime, grid: Reading, devices: Iterable[AnyDevice], bounds: Bounds) -> list[AnyDevice]:
        """Lower ceilings until the home will be within its bounds. A deadline at risk outranks the peak."""
        expected_kw = grid.power_kw + min(self._awaited_kw(grid), 0)
        if expected_kw - bounds.lowest_kw <= NOISE_KW:
            return []
        running = [(each, each.draw_kw(now) or 0.0) for each in devices if _can_give_way(each, now)]
        changed = []
        for device, draw_kw in sorted(running, key=lambda each: (each[0].settings.priority, -each[1])):
            cut_kw = min(draw_kw, expected_kw - (bounds.limit_kw if _is_at_risk(device) else bounds.lowest_kw))
            if cut_kw > NOISE_KW:
                self._hold(device, draw_kw, now, overload=expected_kw > bounds.limit_kw)
                _lower(device, draw_kw, cut_kw, now)
                expected_kw -= cut_kw if _has_levels(device) else draw_kw
                changed.append(device)
        if expected_kw - bounds.lowest_kw > NOISE_KW:
            self._overloaded_at = now
        if changed:
            self._awaited = Awaited(expected_kw - grid.power_kw, grid.power_kw, now)
        return changed

    def _hold(self, device: AnyDevice, draw_kw: float, now: datetime, *, overload: bool) -> None:
        """Start a rest. For the peak it does not grow, since the running mean itself paces the load."""
        hold = self._holds.get(device.id)
        if hold and hold.lifted is None:
            hold.since = now
        elif hold and hold.lifted and overload and now - hold.lifted < LONGEST_REST:
            self._holds[device.id] = Hold(device, draw_kw, now, min(2 * hold.rest, LONGEST_REST))
        else:
            self._holds[device.id] = Hold(device, draw_kw, now, SHORTEST_REST)

    def _resume(self, now: datetime, grid: Reading, bounds: Bounds) -> list[AnyDevice]:
        """Give the room to the most important load that can use it, and then wait for calm again."""
        if not self.held or now - self._draws[0][0] < CALM:
            return []
        highest_kw = max(power_kw for _, power_kw in self._draws)
        for hold in sorted(self.held, key=lambda each: -each.device.settings.priority):
            room_kw = (bounds.limit_kw if _is_at_risk(hold.device) else min(bounds)) - highest_kw
            if now - hold.since >= hold.rest and (rise_kw := self._raise(hold, room_kw, now)) is not None:
                self._awaited = Awaited(max(rise_kw, NOISE_KW), grid.power_kw, now)
                self._draws.clear()
                return [hold.device]
        return []

    def _raise(self, hold: Hold, room_kw: float, now: datetime) -> float | None:
        """Lift a ceiling, wholly or in part, and return how much more the load may draw."""
        device, draw_kw, wanted_kw = hold.device, 0.0, hold.drew_kw
        if now - hold.since >= LONGEST_REST:  # What it drew may have been a motor's start, or a wrong reading.
            wanted_kw = min(wanted_kw, device.settings.power_kw)
        if _has_levels(device):
            draw_kw, wanted_kw = device.draw_kw(now) or 0.0, device.planned_kw(now) or wanted_kw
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


def _lower(device: Any, draw_kw: float, cut_kw: float, now: datetime) -> None:
    # What a device measures may be more than what its levels are taken to draw.
    level_kw = min(draw_kw, device.estimated_kw(now) or draw_kw, device.ceiling_kw)
    device.ceiling_kw = max(level_kw - cut_kw, 0.0) if _has_levels(device) else 0.0


def _is_left_alone(device: AnyDevice) -> bool:
    return device.observing or device.manual_until is not None


def _is_at_risk(device: AnyDevice) -> bool:
    """Tell whether a need will be missed by more than the few minutes that a kettle costs."""
    if device.trouble is None:
        return False
    short_kwh = device.trouble.figures.get("energy_kwh")
    return not isinstance(short_kwh, float) or short_kwh > device.settings.power_kw * (BEARABLE_LOSS / HOUR)


def _has_levels(device: AnyDevice) -> bool:
    return getattr(device, "dial", None) is not None


def _can_give_way(device: Any, now: datetime) -> bool:
    """Tell whether a lower ceiling would do anything. A programme has none, and a minimum on time outranks it."""
    if not getattr(device, "ceiling_kw", 0) or _is_left_alone(device) or not device.reachable:
        return False
    can_be_turned_down = _has_levels(device) and device.kind != "battery"
    return can_be_turned_down or not hasattr(device, "may_switch") or bool(device.may_switch(now))
