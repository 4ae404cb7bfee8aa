"""A battery's mode and power, set with as few writes as possible."""

from datetime import datetime
from math import floor, inf
from typing import Any

from ...const import MAX_POWER_KW
from ...control.channel import Cause, Channel, Release
from ...control.device import Device
from ...control.habits import Habit
from ...drivers.capabilities import Level
from ...model.clock import HALF_MINUTE
from ...model.reason import Reason
from ...model.signals import Mode
from .controls import Controls
from .settings import BatterySettings
from .steering import SMALLEST_KW

# A change of less than this share of the full power is not worth a write.
SMALLEST_CHANGE = 0.1


class PowerDial:
    """The power of a forced charge or export. Unless its unit is one of power, its maximum means full power."""

    def __init__(self, device: Device, level: Level, full_kw: float) -> None:
        self._level, self._full_kw = level, full_kw
        self.channel = device.channel("power", level, float)

    def as_kw(self, value: float | None) -> float | None:
        """Return the power that a setting means."""
        return None if value is None else value / self._per_kw

    @property
    def power_kw(self) -> float | None:
        """What it is set to."""
        return self.as_kw(self.channel.value)

    @property
    def step_kw(self) -> float:
        """Its smallest change."""
        return self._level.scale().step / self._per_kw

    @property
    def least_kw(self) -> float:
        """The lowest power above zero that it can be set to."""
        return max(self._level.scale().least / self._per_kw, self.step_kw)

    def setting(self, power_kw: float) -> float:
        """Return the highest setting that does not pass a power."""
        scale = self._level.scale()
        value = floor(power_kw * self._per_kw / scale.step + 1e-3) * scale.step
        return round(min(max(value, self.least_kw * self._per_kw), inf if scale.most is None else scale.most), 6)

    @property
    def _per_kw(self) -> float:
        scale = self._level.scale()
        return scale.per_kw or (scale.most or 100) / self._full_kw


class Inverter:
    """The controls through which a battery is commanded."""

    def __init__(self, device: Device, settings: BatterySettings, controls: Controls) -> None:
        self._settings, driver = settings, controls.modes
        self.modes = driver.modes
        self.switch = device.channel(
            "mode", driver, Mode, Release(value=Mode.SELF_USE), Habit(rest=Mode.SELF_USE, protects=False)
        )
        self.dial = PowerDial(device, controls.dial, settings.power_kw) if controls.dial else None

    @property
    def mode(self) -> Mode | None:
        """The mode that it shows, if that is one that Antwatt knows."""
        return None if self.switch.value is Mode.FOREIGN else self.switch.value

    @property
    def set_kw(self) -> float | None:
        """The power that it is set to, if it has a control for that."""
        return self.dial.power_kw if self.dial else None

    @property
    def least_kw(self) -> float:
        """The lowest power at which it can charge from the grid."""
        # Some inverters offer their power only once they are forced, so there must be room for all of it.
        if self.dial is None or self.set_kw is None:
            return self._settings.power_kw
        return max(self.dial.least_kw, SMALLEST_KW)

    def observe(self, now: datetime) -> bool:
        """Tell whether a person changed it. Inverters reset their own power, so that counts only if a user did it."""
        mode, power = self.switch.observe(now), self.dial.channel.observe(now) if self.dial else None
        if mode and mode.cause in (Cause.TIMER, Cause.OUTAGE):
            self.switch.memory.written_at = None  # A mode that ran out may be set again at once.
        return bool(mode and mode.by_hand) or bool(power and power.cause is Cause.USER)

    def asked(self, now: datetime) -> Mode | None:
        """Return the mode that it has, or is about to have."""
        return self.switch.told if self.mode and self.free_at(now) > now + HALF_MINUTE else self.mode

    def free_at(self, now: datetime) -> datetime:
        """Return when the mode may next be changed."""
        return self._free_at(self.switch, now)

    def set(self, mode: Mode, power_kw: float | None, most_charge_kw: float, now: datetime, why: Reason) -> None:
        """Set the power and then the mode. In self-use the power is put back, for it may be a limit there too."""
        if self.dial and mode in (Mode.CHARGE, Mode.EXPORT):
            most_kw = most_charge_kw if mode is Mode.CHARGE else inf
            setting = self._power_setting(self.dial, power_kw, most_kw, now, starts=mode is not self.asked(now))
            if setting is not None:
                self.dial.channel.set(setting, now, why)
        if not self.switch.set(mode, now, why):
            return
        if mode is not Mode.SELF_USE:
            self.switch.claim(Mode.SELF_USE)
        elif self.switch.pending is None:
            self.switch.keep()
            if self.dial:
                self.dial.channel.hand_back(now, why)

    def _power_setting(
        self, dial: PowerDial, power_kw: float | None, most_kw: float, now: datetime, *, starts: bool
    ) -> float | None:
        if (shown_kw := dial.power_kw) is None:
            return None
        wanted_kw = min(shown_kw if power_kw is None else power_kw, most_kw)
        worth_it = abs(wanted_kw - shown_kw) >= SMALLEST_CHANGE * self._settings.power_kw
        is_free = self._free_at(dial.channel, now) <= now + HALF_MINUTE
        if starts or shown_kw > most_kw + 1e-3 or (worth_it and is_free):
            return dial.setting(wanted_kw)
        pending = dial.channel.pending
        return None if pending is None else min(pending, dial.setting(min(most_kw, MAX_POWER_KW)))

    def _free_at(self, channel: Channel[Any], now: datetime) -> datetime:
        written_at = channel.memory.written_at
        return max(written_at + self._settings.write_interval, now) if written_at else now
