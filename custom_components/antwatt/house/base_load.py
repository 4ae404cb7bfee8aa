"""What the home draws besides the devices that Antwatt knows."""

from collections.abc import Mapping
from datetime import datetime
from typing import Protocol

import numpy as np

from ..drivers import history
from ..learning import base_load
from ..model.clock import SLOT
from ..model.report import Role, Usage
from ..model.slots import Slots
from ..planner.problem import Floats
from .meters import Meters
from .recent import Recent

# With no history at all, the present draw stands in for it, but it may well be the oven's.
MOST_UNLEARNT_KW = 1.0


class Consumer(Protocol):
    """A device, as far as the meters are concerned."""

    @property
    def role(self) -> Role:
        """What it is to the rest of the home."""

    @property
    def metered(self) -> bool:
        """Whether its past draw is measured, and not worked out from its state."""

    def usage(self, now: datetime) -> Usage:
        """Return its present draw."""

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Return what it drew in past slots, with NaN for unknown."""


class BaseLoad:
    """The meters less the devices. It is negative where the home has generation that Antwatt cannot see."""

    def __init__(self, meters: Meters, devices: Mapping[str, Consumer]) -> None:
        self._meters, self._devices = meters, devices
        self._usual_kw = np.full(base_load.WEEK, np.nan)
        self._recent = Recent()
        self.most_export_kw = 0.0
        """The most that the meters showed to be left over. Generation that has no meter is believed up to this."""

    async def async_learn(self, past: Slots, generation_kw: Floats) -> int:
        """Learn the usual week, and return from how many quarter-hours."""
        meters, quarters = self._meters, history.week_quarters(past)
        total_kw = await meters.grid.async_past_kw(past)
        if np.isnan(total_kw).all():
            return 0
        devices = [(each, await each.async_past_kw(past)) for each in self._counted(meters.battery.exists)]
        # Whatever feeds the home counts as a device with a negative draw.
        devices_kw = [past_kw for each, past_kw in devices if not _is_estimated(each)]
        if meters.battery.exists:
            devices_kw.append(-await meters.battery.async_past_kw(past))
        left_kw = total_kw - np.nansum([np.zeros(past.count), *devices_kw], axis=0)
        self.most_export_kw = float(np.nanmax(-base_load.hourly(left_kw), initial=0))
        if meters.generation.exists:
            devices_kw.append(-generation_kw)
        left_kw += generation_kw if meters.generation.exists else self.most_export_kw
        devices_kw += [base_load.unless_idle(past_kw, left_kw) for each, past_kw in devices if _is_estimated(each)]
        base_kw, trust = base_load.without_devices(total_kw, devices_kw, quarters)
        self._usual_kw = base_load.weekly_profile(base_kw, quarters, trust)
        return int((~np.isnan(base_kw)).sum())

    def net_kw(self, now: datetime) -> float | None:
        """Return the present base load less generation."""
        battery, grid_kw = self._meters.battery, self._meters.grid.power_kw()
        if grid_kw is None:
            return None
        battery_kw = battery.power_kw()
        usages = [(device.role, device.usage(now)) for device in self._counted(battery_kw is not None)]
        # A battery in self-use hides the home's draw from the grid meter, so no guess at its power will do.
        measured = [usage.measured_kw for role, usage in usages if role is Role.BATTERY]
        if None in measured or (battery.exists and battery_kw is None and not measured):
            return None
        left_kw = grid_kw + (battery_kw or 0.0)
        # Without the devices, whose meters may show a start before the grid's does.
        self.most_export_kw = max(self.most_export_kw, sum(filter(None, measured)) - left_kw)
        left_kw -= sum(usage.measured_kw or 0.0 for _, usage in usages)
        generation_kw = self._meters.generation.power_kw()
        most_kw = (left_kw + (self.most_export_kw if generation_kw is None else generation_kw)) / base_load.IDLE_SHARE
        estimates_kw = [usage.estimated_kw or 0.0 for _, usage in usages if usage.measured_kw is None]
        return left_kw - sum(each for each in estimates_kw if each <= most_kw)

    def sample(self, now: datetime, generation_kw: float | None) -> None:
        """Note the present base load."""
        net_kw = self.net_kw(now)
        self._recent.add(now, None if net_kw is None or generation_kw is None else net_kw + generation_kw)

    def forecast_kw(self, slots: Slots) -> Floats:
        """Return the draw in each slot."""
        if not self._meters.grid.exists:
            return np.zeros(slots.count)
        at, present_kw = self._recent.typical() or (None, 0.0)
        quarters = history.week_quarters(Slots(slots.edges[0] - SLOT, slots.count + 1))
        usual_kw: Floats = np.nan_to_num(self._usual_kw[quarters], nan=min(max(present_kw, 0), MOST_UNLEARNT_KW))
        if at is None:
            return usual_kw[1:]
        return base_load.corrected(usual_kw[1:], float(usual_kw[int(at >= slots.edges[0])]), present_kw)

    def _counted(self, battery_is_metered: bool) -> list[Consumer]:
        return [each for each in self._devices.values() if each.role is not Role.BATTERY or not battery_is_metered]


def _is_estimated(device: Consumer) -> bool:
    """Tell whether a device's draw is worked out from its state."""
    return not device.metered and device.role is not Role.BATTERY
