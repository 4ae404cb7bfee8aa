"""Watches a battery's first forced charges and exports, in case its commands mean the opposite."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated

from ...common.errors import Repair
from ...control.device import Device
from ...model.clock import HOUR, MINUTE
from ...model.report import Usage
from ...model.signals import Mode
from ...storage import records
from .settings import BatterySettings

SIGNS = {Mode.CHARGE: 1, Mode.EXPORT: -1}
SURE_PERCENT = 2
SHORTEST_LOOK = 2 * MINUTE
# A battery that merely goes on supplying the home does not move this fast.
SHARE_OF_POWER = 0.5


@dataclass(kw_only=True)
class DirectionMemory:
    """What is known of one way of commanding it."""

    commands: Annotated[str, "commands"] = ""
    proven: Annotated[bool, "proven"] = False
    is_reversed: Annotated[bool, "reversed"] = False


class Direction:
    """Goes by the level, since a power sensor's sign can be as wrong as a control's."""

    def __init__(self, device: Device, settings: BatterySettings) -> None:
        self._device, self._settings = device, settings
        self._memory = memory = device.recall("direction", DirectionMemory)
        self._repair = Repair(device.hass, "wrong_way", device.id)
        self._start: tuple[Mode, datetime, float] | None = None
        commands = records.dump([settings.brand, settings.power_sign, *settings.commands.items(), settings.actions])
        if memory.commands != str(commands):
            memory.commands, memory.proven, memory.is_reversed = str(commands), False, False

    @property
    def is_reversed(self) -> bool:
        """Whether it must be left in self-use."""
        return self._memory.is_reversed

    def trust(self) -> None:
        """Take its commands as right."""
        self._memory.proven, self._memory.is_reversed = True, False

    def sense(self, now: datetime, mode: Mode | None, percent: float | None, usage: Usage) -> None:
        """Compare the level with the mode that Antwatt has put it in."""
        if self._memory.proven or percent is None or mode is None or mode not in SIGNS:
            self._start = None
        elif self._start is None or self._start[0] is not mode:
            self._start = mode, now, percent
        else:
            self._judge(SIGNS[mode], now - self._start[1], percent - self._start[2], usage)
        self._repair.show_if(self.is_reversed, name=self._device.name)

    def _judge(self, sign: int, lasted: timedelta, moved_percent: float, usage: Usage) -> None:
        gained_percent = sign * moved_percent
        if gained_percent >= SURE_PERCENT:
            self.trust()
        elif gained_percent < 0 and lasted >= SHORTEST_LOOK and not self.is_reversed:
            lost_kw = -gained_percent / 100 * self._settings.capacity_kwh / (lasted / HOUR)
            least_kw = SHARE_OF_POWER * max(abs(usage.estimated_kw or 0.0), self._settings.power_kw / 2)
            level_says = gained_percent <= -SURE_PERCENT and lost_kw >= least_kw
            if level_says or -sign * (usage.measured_kw or 0.0) >= least_kw:
                self._memory.is_reversed = True
                self._device.changed(at_once=True)
