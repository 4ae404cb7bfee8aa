"""Lights, the kettle, the oven: loads that are forecast and never switched."""

from datetime import datetime
from typing import Any

from homeassistant.util import dt as dt_util
import numpy as np

from .. import history, readings
from ..clock import DAY, HOUR, Period
from ..const import SLOT
from ..learning.daily import QUARTERS, daily_profile
from ..outlook import Need, Outlook
from ..planner.plan import Plan
from ..planner.problem import Floats
from ..reason import Reason
from ..slots import Draw, Slots, slot_start
from .base import Device, Memory, Settings, Status

HISTORY = 7 * DAY


class Fixed(Device[Settings, Memory]):
    """A power sensor, or an entity that draws `power_kw` while it is on."""

    settings_type, memory_type = Settings, Memory
    entity_keys = frozenset({"status"})
    controls = ()

    def connect(self) -> None:
        """Start without a forecast."""
        self._usual_kw = np.full(QUARTERS, np.nan)
        self._forecast: list[Draw] = []
        self._on: bool | None = None

    @property
    def _metered(self) -> bool:
        return self.settings.entity_id.startswith("sensor.")

    @property
    def reachable(self) -> bool:
        """Whether the draw is known."""
        return self.draw_kw(dt_util.utcnow()) is not None

    def measured_kw(self) -> float | None:
        """Read the entity, if it is a power sensor."""
        return readings.power_kw(self.hass.states.get(self.settings.entity_id)) if self._metered else None

    def estimated_kw(self, now: datetime) -> float | None:
        """Read the entity, if it is on or off."""
        return None if self._metered else super().estimated_kw(now)

    def observe(self, now: datetime, changes: Any) -> None:
        """Plan again when the load is switched. A meter changes too often for that."""
        on = None if (power := self.estimated_kw(now)) is None else power > 0
        if on != self._on:
            self._on = on
            self.home.request_plan()

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Read the recorder."""
        if self._metered:
            return await history.async_power_kw(self.hass, self.settings.entity_id, slots)
        return await history.async_on_off_kw(self.hass, self.settings.entity_id, slots, self.settings.power_kw)

    async def async_learn(self, now: datetime) -> None:
        """Take the last week's mean for each time of day."""
        past = Slots(slot_start(now) - HISTORY, HISTORY // SLOT)
        self._usual_kw = daily_profile(await self.async_past_kw(past), history.week_quarters(past))

    def need(self, outlook: Outlook) -> Need:
        """Expect the usual draw. The present one holds for this slot, and for an hour if nothing is usual yet."""
        slots = outlook.slots
        power = self._usual_kw[history.week_quarters(slots) % QUARTERS]
        if (present := self.draw_kw(slots.now)) is not None:
            power[np.isnan(power) & (slots.shares(Period(slots.now, slots.now + HOUR)) > 0)] = present
            power[0] = present
        power = np.maximum(np.nan_to_num(power), 0).round(3)
        self._forecast = slots.draws(power)
        return Need(fixed_kw=power, unscheduled=self._forecast)

    def follow(self, plan: Plan, outlook: Outlook) -> list[Draw]:
        """Do as forecast."""
        return self._forecast

    def runs(self, now: datetime) -> list[Period]:
        """List none: a forecast is not a run."""
        return []

    def status(self, now: datetime) -> Status:
        """Tell whether the load draws power."""
        if (power := self.draw_kw(now)) is None:
            return Status.UNREACHABLE
        return Status.RUNNING if power > 0.01 else Status.IDLE

    def own_reason(self, now: datetime) -> Reason:
        """Say that it is never switched."""
        return Reason("fixed")
