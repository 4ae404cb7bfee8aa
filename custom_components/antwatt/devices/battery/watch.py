"""Checks a battery's level against its power, and both against the mode that it shows."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from math import inf
from typing import Annotated

from ...common.errors import Repair
from ...control.device import Device
from ...control.trust import Trusted, odd_level
from ...drivers import sensors
from ...model.clock import DAY, HOUR, MINUTE
from ...model.reason import Reason
from ...model.report import Usage
from ...model.signals import Mode
from ...model.witness import PAST, Stopwatch
from .settings import BatterySettings
from .steering import SMALLEST_KW

RETRY_AFTER = 10 * MINUTE
PATIENCE = 25 * MINUTE
VISIBLE_PERCENT = 4
# Many batteries stop short of full and of empty by a rule of their own.
OWN_LIMITS = (25, 90)
# A mode that did nothing is left out for this long, and complained of for a day unless it works before.
LEAVE_OUT = 2 * HOUR
# A battery that was seen to sink under its reserve is held for this long, even if no draw is expected.
SINKING_FOR = 2 * HOUR


@dataclass(kw_only=True)
class WatchMemory:
    """What is in doubt."""

    frozen_at: Annotated[float | None, "frozen_at"] = None
    """The level that stood still while power flowed."""
    failed_mode: Annotated[Mode | None, "failed_mode"] = None
    failed_at: Annotated[datetime | None, "failed_at", PAST] = None


class BatteryWatch:
    """Knows the level that can be believed, and whether commands have their effect."""

    def __init__(self, device: Device, settings: BatterySettings) -> None:
        self._device, self._settings = device, settings
        self._level = Trusted(device.name, sensors.percent(device.hass, settings.entity_id), odd_level)
        self._memory = device.recall("battery", WatchMemory)
        self._frozen, self._failed = (Repair(device.hass, key, device.id) for key in ("reading_frozen", "no_effect"))
        self.percent: float | None = None
        """The last level that was believed."""
        self.needs_repeat = False
        self._flowing, self._idle = Stopwatch(), Stopwatch()
        self._fell_at: datetime | None = None
        self._held_from: float | None = None
        self._repeated = False
        self._least_kw = inf
        self._ordered = timedelta(), 0.0, 0.0

    @property
    def is_readable(self) -> bool:
        """Whether the level is there and can be believed."""
        return self._level.value is not None and self._memory.frozen_at is None

    @property
    def trouble(self) -> Reason | None:
        """What is wrong."""
        if self._memory.frozen_at is not None:
            return Reason("reading_frozen")
        return Reason("no_effect") if self._memory.failed_mode else None

    def left_out(self, now: datetime) -> Mode | None:
        """Return the mode that is not to be planned with for now."""
        memory = self._memory
        return memory.failed_mode if memory.failed_at and now - memory.failed_at < LEAVE_OUT else None

    def is_sinking(self, now: datetime) -> bool:
        """Tell whether the level's last change, not long ago, was a fall."""
        return self._fell_at is not None and now - self._fell_at < SINKING_FOR

    def sense(self, now: datetime, mode: Mode | None, usage: Usage) -> None:
        """Read the level. `mode` is the one that Antwatt has put the battery in, if any."""
        before, percent = self.percent, self._level.sense(now)
        if percent is None:
            return
        if before is None:
            self._device.home.request_plan()
        self.percent, change = percent, percent - (percent if before is None else before)
        if change:
            self._fell_at = now if change < 0 else None
        trouble = self.trouble
        self._check_level(now, percent, change, usage.measured_kw)
        self._check_mode(now, mode, change, usage)
        self._check_hold(mode, percent)
        if self.trouble != trouble:
            self._device.changed()
        self._frozen.show_if(
            self._memory.frozen_at is not None, name=self._device.name, entity_id=self._settings.entity_id
        )
        self._failed.show_if(self._memory.failed_mode is not None, name=self._device.name)

    def _is_overdue(self, lasted: timedelta, power_kw: float, patience: timedelta) -> bool:
        """Tell whether a power would have moved the level by now."""
        moved_percent = 100 * abs(power_kw) * (lasted / HOUR) / self._settings.capacity_kwh
        return lasted >= patience and moved_percent >= VISIBLE_PERCENT

    def _check_level(self, now: datetime, percent: float, change: float, measured_kw: float | None) -> None:
        if self._memory.frozen_at != percent:
            self._memory.frozen_at = None
        flows = measured_kw is not None and abs(measured_kw) > 3 * SMALLEST_KW and 1 < percent < 99
        lasted = self._flowing.note(flows and not change, now)
        self._least_kw = min(self._least_kw, abs(measured_kw or 0.0)) if lasted else inf
        if lasted and self._is_overdue(lasted, self._least_kw, PATIENCE):
            self._memory.frozen_at = percent

    def _check_mode(self, now: datetime, mode: Mode | None, change: float, usage: Usage) -> None:
        """Send a mode again if nothing moves, and then do without it."""
        memory, percent, sign = (
            self._memory,
            self.percent or 0.0,
            {Mode.CHARGE: 1, Mode.EXPORT: -1}.get(mode or Mode.HOLD, 0),
        )
        works = sign * change > 0 or sign * (usage.measured_kw or 0.0) > SMALLEST_KW
        has_room = percent < OWN_LIMITS[1] if sign > 0 else percent > OWN_LIMITS[0]
        idle = self._idle.note(bool(sign) and has_room and not works, now)
        if (works and mode is memory.failed_mode) or now - (memory.failed_at or now) >= DAY:
            memory.failed_mode = memory.failed_at = None
        # The power may have been far lower until a moment ago, so it is the mean that must have shown.
        lasted, kwh, set_kw = self._ordered if idle else (timedelta(), 0.0, 0.0)
        kwh += set_kw * ((idle - lasted) / HOUR)
        self._ordered = idle, kwh, usage.estimated_kw or 0.0
        if not idle:
            self._repeated = False
        elif not self._repeated and self._is_overdue(idle, 2 * kwh / (idle / HOUR), RETRY_AFTER):
            self.needs_repeat = self._repeated = True
        elif self.left_out(now) is None and self._is_overdue(idle, kwh / (idle / HOUR), PATIENCE):
            memory.failed_mode, memory.failed_at = mode, now
            self._device.changed()

    def _check_hold(self, mode: Mode | None, percent: float) -> None:
        """Send a hold again that has run out unseen."""
        if mode is not Mode.HOLD:
            self._held_from = None
        elif self._held_from is None or percent > self._held_from:
            self._held_from = percent
        elif self._held_from - percent >= VISIBLE_PERCENT:
            self.needs_repeat, self._held_from = True, percent
