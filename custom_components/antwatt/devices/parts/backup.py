"""Backup heat, which a thermostat adds when its setpoint is far ahead of the temperature, at several times the cost."""

from dataclasses import dataclass
from datetime import datetime
from math import floor
from typing import Annotated

from ...control.device import Device
from ...model.clock import DAY
from ...model.witness import PAST

# A draw that is this many times the usual one, and this much more, is not the compressor alone.
WOKEN_RATIO = 1.5
WOKEN_KW = 1.0
RUNNING_SHARE = 0.2
USUAL_WEIGHT = 0.05
REMEMBERED_FOR = 60 * DAY


@dataclass(kw_only=True)
class BackupMemory:
    """The leads of the setpoint over the temperature that did and did not wake it."""

    usual_kw: Annotated[float | None, "usual_kw"] = None
    quiet_c: Annotated[float, "quiet_c"] = 0.0
    woken_c: Annotated[float | None, "woken_c"] = None
    woken_at: Annotated[datetime | None, "woken_at", PAST] = None


class Backup:
    """Starts with a careful lead, tries a little more after a quiet rise, and stays under one that woke it."""

    def __init__(self, device: Device, careful_c: float) -> None:
        self._device, self._careful_c = device, careful_c
        self._memory = device.recall("backup", BackupMemory)
        self._peak_c = 0.0
        self._has_woken = False
        """In the rise that is under way."""
        self.is_running = False
        self.draw_kw = 0.0
        """Of the backup heat alone."""

    @property
    def is_awake(self) -> bool:
        """Whether the meter shows it."""
        return self.draw_kw > 0

    @property
    def woken_c(self) -> float | None:
        """The smallest lead that is known to wake it."""
        return self._memory.woken_c

    @property
    def lead_c(self) -> float:
        """How far past the temperature the setpoint may be put."""
        memory, margin_c = self._memory, self._careful_c / 4
        # Trying costs money, so a larger lead is used only once a person or the cold has shown it to be quiet.
        tried_c = max(self._careful_c, min(memory.quiet_c, self._careful_c) + margin_c, memory.quiet_c - 2 * margin_c)
        return tried_c if memory.woken_c is None else max(min(tried_c, memory.woken_c - margin_c), 2 * margin_c)

    def sense(self, now: datetime, lead_c: float | None, power_kw: float | None) -> None:
        """Set the device's own meter against the setpoint's lead."""
        memory, stated_kw = self._memory, self._device.settings.power_kw
        if memory.woken_at and now - memory.woken_at > REMEMBERED_FOR:
            memory.woken_c = memory.woken_at = None
        if lead_c is None or power_kw is None:
            self._peak_c, self.draw_kw, self.is_running = 0.0, 0.0, False
            return
        self.is_running, is_calm = power_kw > RUNNING_SHARE * stated_kw, lead_c < self._careful_c / 2
        if self.is_running and is_calm and not self._has_woken:
            usual_kw = memory.usual_kw or power_kw
            memory.usual_kw = usual_kw + USUAL_WEIGHT * (power_kw - usual_kw)
        usual_kw = max(memory.usual_kw or power_kw, stated_kw)
        self.draw_kw = power_kw - usual_kw if power_kw > max(WOKEN_RATIO * usual_kw, usual_kw + WOKEN_KW) else 0.0
        if is_calm:
            self._end_rise()
        elif self.is_running or lead_c > self._peak_c > 0:
            self._peak_c = max(self._peak_c, lead_c)
        # Under the careful lead it is the cold or a defrosting that wakes it, and not the setpoint.
        if self.is_awake and not self._has_woken and self._peak_c > 0.9 * self._careful_c:
            memory.woken_c = min(self._peak_c, memory.woken_c or self._peak_c)
            memory.woken_at, memory.quiet_c = now, min(memory.quiet_c, self._peak_c - self._careful_c / 2)
            self._has_woken = True
            self._device.changed()

    def _end_rise(self) -> None:
        memory = self._memory
        if not self._has_woken and memory.usual_kw:
            memory.quiet_c = max(memory.quiet_c, self._peak_c)
        if not self.is_awake:
            self._has_woken = False
        self._peak_c = 0.0

    def must_retreat(self, *, present_c: float, sensed_c: float | None) -> bool:
        """Tell whether a raised setpoint has woken it, or is about to since the temperature falls away."""
        is_falling_away = sensed_c is not None and present_c - sensed_c > self.lead_c + self._careful_c / 8
        return present_c > 0 and (self.is_awake or is_falling_away)

    def gentle_c(
        self, wanted_c: float, *, present_c: float, sensed_c: float | None, step_c: float, is_patient: bool = False
    ) -> float:
        """Return as much of an offset as leaves it asleep. Unless patient, always step back towards the user's own."""
        reach_c = step_c * floor(((present_c if sensed_c is None else sensed_c) + self.lead_c) / step_c + 1e-6)
        if self.must_retreat(present_c=present_c, sensed_c=sensed_c):
            return min(wanted_c, 0.0 if self.is_awake else max(reach_c, 0.0))
        # A device with coarse steps could otherwise never be raised at all.
        coarse_c = present_c + step_c if step_c > self.lead_c else present_c
        back_c = present_c if is_patient else min(present_c + self._careful_c / 2, 0.0)
        return min(wanted_c, max(reach_c, coarse_c, back_c))

    def forget(self) -> None:
        """Be careful again."""
        memory = self._memory
        memory.usual_kw, memory.quiet_c, memory.woken_c, memory.woken_at = None, 0.0, None, None
