"""From a power to a load's switch, dial and gears."""

from collections.abc import Callable
from datetime import datetime, timedelta
from enum import Enum, auto

from ...control.budget import Budget
from ...control.channel import Channel
from ...control.device import Device
from ...model.power import Grant, Want
from ...model.reason import Reason
from ...model.report import Usage
from .gears import Gears, in_gear
from .levels import Levels
from .rules import LoadMemory, PausableSettings


class Steer(Enum):
    """What a load goes by."""

    PLAN = auto()
    ITSELF = auto()
    """It is left alone, unless it has to give way."""
    OFFER = auto()
    """It has power whatever the price, to see whether it takes any."""
    REST = auto()


class Throttle:
    """Sets a load within its minimum times and its budget of writes."""

    def __init__(
        self,
        device: Device,
        settings: PausableSettings,
        levels: Callable[[], Levels],
        memory: LoadMemory,
        *,
        switch: Channel[bool],
        dial: Channel[float] | None,
        gears: Gears | None,
        budget: Budget | None,
        is_at_risk: Callable[[], bool],
    ) -> None:
        self._device, self._settings, self._levels, self._memory = device, settings, levels, memory
        self._switch, self._dial, self.gears, self._budget, self._is_at_risk = switch, dial, gears, budget, is_at_risk

    def estimated_kw(self) -> float | None:
        """Work the draw out from the switch and the dial."""
        return (
            None
            if self._switch.value is None
            else self._kw(self._switch.value, self._dial.value if self._dial else None)
        )

    def choices_kw(self, now: datetime) -> list[float]:
        """List the powers that it may be set to now, rising."""
        levels, dial, gears, on = self._levels(), self._dial, self.gears, bool(self._switch.told)
        may_switch, dialled = self._may_switch(now), dial.told if dial else None
        if not (on or may_switch or self._device.sun_kw):
            return [0.0]
        may_be_off = may_switch or not on
        ranges = (True, False) if gears and gears.can_shift and may_be_off else (self._is_low,)
        powers_kw = [kw for low in ranges for kw in in_gear(levels, low=low).powers_kw]
        if dialled is not None and self._budget and not self._budget.allows_more(now, urgent=self._is_at_risk()):
            powers_kw = [min(powers_kw, key=lambda kw: abs(kw - self._kw(True, dialled)))]
        return [0.0] * may_be_off + sorted({round(kw, 6) for kw in powers_kw})

    def want(self, now: datetime, usage: Usage, *, steer: Steer = Steer.PLAN) -> Want:
        """State what it would draw, and how far its dial and its minimum times let it bend."""
        levels, dial = in_gear(self._levels(), low=self._wants_low), self._dial
        if self._switch.value is None:
            return Want(drawn_kw=usage.draw_kw or 0.0)
        dialled = dial.told if dial else None
        set_kw = self._kw(bool(self._switch.told), dialled)
        adjustable = dial is not None and dial.value is not None and levels.dial_step > 0
        if self._is_free(steer):
            planned_kw = set_kw
        else:
            steps = self._steps(self.aim_kw(now, steer), levels, now)
            planned_kw = self._kw(steps > 0, levels.setting(steps) if adjustable else dialled, levels)
        lowest_kw = levels.lowest_kw if adjustable else set_kw
        return Want(
            drawn_kw=usage.draw_kw or 0.0,
            set_kw=set_kw,
            planned_kw=planned_kw,
            least_kw=lowest_kw if self._switch.value and not self._may_switch(now) else 0.0,
            step_kw=levels.step_kw if adjustable else 0.0,
            lowest_kw=lowest_kw,
            rated_kw=self._settings.power_kw,
            priority=self._settings.priority,
            urgent=self._is_at_risk(),
        )

    def drive(self, grant: Grant, now: datetime, *, steer: Steer = Steer.PLAN) -> None:
        """Set the level and the switch."""
        if self._device.manual_until:
            return
        if self._is_free(steer):
            self._device.hand_back(now)
            return
        levels = in_gear(self._levels(), low=self._wants_low)
        steps = self._steps(min(self.aim_kw(now, steer), grant.most_kw), levels, now)
        if steps and self.gears and not self.gears.shift(self._wants_low, now):
            if self._may_switch(now):
                self._switch.set(False, now, Reason("changes_phases"))
            return
        why = Reason("tries_again") if steer in (Steer.OFFER, Steer.REST) and not grant.held else None
        if steps and self._dial and levels.dial_step:
            self._dial.set(self._affordable(self._dial, levels.setting(steps), now), now, why)
        self._switch.set(steps > 0, now, why)

    @property
    def _is_low(self) -> bool:
        return self.gears is not None and self.gears.is_low

    @property
    def _wants_low(self) -> bool:
        """Whether it is to run in its weaker range, which is only for a weak sun."""
        if self.gears is None or not self.gears.can_shift:
            return self._is_low
        return 0 < (self._device.sun_kw or 0.0) < self._levels().lowest_kw - 1e-6

    def _affordable(self, dial: Channel[float], setting: float, now: datetime) -> float:
        """Keep a dial where it is for as long as its budget of writes does not allow it to be turned up."""
        told, levels = dial.told, self._levels()
        if self._budget is None or told is None or told == setting or (dial.has(setting) and dial.pending is None):
            return setting
        is_optional = levels.setting(levels.lowest) <= told < setting
        if is_optional and not self._budget.allows_more(now, urgent=self._is_at_risk()):
            return told
        self._budget.spend(now)
        return setting

    def _is_unplanned(self, steer: Steer) -> bool:
        return steer is Steer.ITSELF or (self._device.planless and not self._device.memory.planned)

    def _is_free(self, steer: Steer) -> bool:
        return self._is_unplanned(steer) and not self._device.grant.held

    def aim_kw(self, now: datetime, steer: Steer) -> float:
        """Return what the plan wants. Without one, a load that was on takes what room there is."""
        if not self._is_unplanned(steer):
            return self._device.aim_kw(now) if steer is Steer.PLAN else self._levels().full_kw * (steer is Steer.OFFER)
        found = self._switch.memory.found
        return self._levels().full_kw * bool(self._switch.value if found is None else found)

    def _steps(self, power_kw: float, levels: Levels, now: datetime) -> int:
        """Return the level that comes nearest to a power without passing it, as far as the minimum times allow."""
        steps = int(min(power_kw, levels.full_kw) / levels.step_kw + 1e-4)
        on = steps >= levels.lowest if self._may_switch(now) else self._switch.value
        return max(steps, levels.lowest) if on else 0

    def _kw(self, on: bool, dialled: float | None, levels: Levels | None = None) -> float:
        levels = levels or in_gear(self._levels(), low=self._is_low)
        if dialled is None or not levels.dial_step:
            return on * levels.full_kw
        return on * max(dialled, 0) / levels.dial_step * levels.step_kw

    def _may_switch(self, now: datetime) -> bool:
        return now + timedelta(seconds=2) >= self._memory.switchable_at(self._settings, now)
