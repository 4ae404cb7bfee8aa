"""A power sensor, or an entity that draws a stated power while it is on."""

from datetime import datetime

import numpy as np

from ...control.device import Device
from ...drivers import history, sensors
from ...learning.daily import QUARTERS, daily_profile
from ...model.clock import DAY, HOUR, SLOT, Period
from ...model.outlook import Need, Outlook
from ...model.power import Grant, Want, unbending
from ...model.reason import Reason
from ...model.report import Baseline, Report, Role, Usage, activity
from ...model.slots import Draw, Slots, slot_start
from ...planner.plan import Plan
from ...planner.problem import Floats

HISTORY = 7 * DAY


class FixedLoad:
    """Is forecast from its last week."""

    role = Role.FIXED
    entity_keys = frozenset({"status"})

    def __init__(self, device: Device) -> None:
        self._device, hass, entity_id = device, device.hass, device.settings.entity_id
        self._meter = device.watch(sensors.signed_power(hass, entity_id if device.metered else None))
        self._switch = device.watch(sensors.flag(hass, None if device.metered else entity_id))
        self._usual_kw = np.full(QUARTERS, np.nan)
        self._on: bool | None = None

    @property
    def reachable(self) -> bool:
        """Whether the draw is known."""
        return bool(self._meter.read() or self._switch.read())

    def sense(self, now: datetime) -> None:
        """Plan again when the load is switched. A meter changes too often for that."""
        if (on := sensors.value_of(self._switch)) != self._on:
            self._on = on
            self._device.home.request_plan()

    def need(self, outlook: Outlook) -> Need:
        """Expect the usual draw. The present one holds for this slot, and for an hour if nothing is usual yet."""
        slots = outlook.slots
        power = self._usual_kw[history.day_quarters(slots)]
        if (present := self.usage(slots.now).draw_kw) is not None:
            power[np.isnan(power) & (slots.shares(Period(slots.now, slots.now + HOUR)) > 0)] = present
            power[0] = present
        power = np.maximum(np.nan_to_num(power), 0).round(3)
        return Need(fixed_kw=power, unscheduled=slots.draws(power))

    def follow(self, plan: Plan, need: Need, outlook: Outlook) -> list[Draw]:
        """Do as forecast."""
        return need.unscheduled

    def want(self, now: datetime) -> Want:
        """Take what it takes."""
        return unbending(self.usage(now).draw_kw or 0.0)

    def drive(self, grant: Grant, now: datetime) -> None:
        """Leave it alone."""

    def report(self, now: datetime) -> Report:
        """Tell whether it draws power. A forecast is not a run."""
        drawing = (self.usage(now).draw_kw or 0.0) > 0.01
        return Report(status=activity(running=drawing, waiting=False), reason=Reason("fixed"))

    def usage(self, now: datetime) -> Usage:
        """Read the entity."""
        on = sensors.value_of(self._switch)
        return Usage(sensors.value_of(self._meter), None if on is None else on * self._device.settings.power_kw)

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Run just the same without Antwatt."""
        return Baseline(power_kw)

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the recorder."""
        hass, settings = self._device.hass, self._device.settings
        if self._device.metered:
            return await history.async_power_kw(hass, settings.entity_id, slots)
        return await history.async_on_off_kw(hass, settings.entity_id, slots, settings.power_kw)

    async def async_learn(self, now: datetime) -> None:
        """Take the last week's mean for each time of day."""
        past = Slots(slot_start(now) - HISTORY, HISTORY // SLOT)
        self._usual_kw = daily_profile(await self.async_past_kw(past), history.week_quarters(past))
