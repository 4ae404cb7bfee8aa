"""A tank on a plug alone. It gets power for long enough to heat up, and its own thermostat stops it."""

from datetime import datetime, time, timedelta
from math import ceil

import numpy as np

from ...control.device import Device
from ...learning.daily import QUARTERS
from ...learning.layers import COLD_WATER_C
from ...learning.tank import WATER_KWH_PER_LITRE_C
from ...model.clock import DAY, HOUR, SLOT, WEEKDAYS, Period, earlier, window_length
from ...model.routine import OwnDay, OwnDays, Routine, Window, days_in_use
from ...model.slots import Slots, slot_start
from ...model.targets import Amount
from ...storage import records
from ..parts.daily_load import DailyLoad, Duty
from ..parts.heat_store import HISTORY
from ..parts.levels import Levels
from ..parts.pausable import PausableLoad
from ..parts.rules import PausableSettings
from .settings import TANK_ENTITY_KEYS, HotWaterSettings

# Water that was heated earlier than this may be used up when it is needed.
HEATED_WITHIN = 12 * HOUR
LEAST_DAYS = 7
# A time that has proved too short grows by this much.
SPARE = 1.25


class TimedTank(DailyLoad):
    """Runs like a timer that knows the prices: as long as it takes from cold, or as its meter shows it needs."""

    def __init__(self, device: Device, settings: HotWaterSettings) -> None:
        self._settings, self._most_kwh = settings, np.inf
        rules = records.load_answers(PausableSettings, device.answers)
        load = PausableLoad(device, rules, lambda: Levels(settings.power_kw), dial=None)
        duty = Duty(
            routine=self._week,
            run_time=self._run_time,
            entity_keys=TANK_ENTITY_KEYS,
            counts_standby=True,
            runs_whole=True,
        )
        super().__init__(device, load, duty, may_rest_all_day=True)

    async def async_learn(self, now: datetime) -> None:
        """Find the most that it has taken in a day."""
        if self._load.meter.exists:
            past_kw = await self.async_past_kw(Slots(slot_start(now) - HISTORY, HISTORY // SLOT))
            days_kwh = np.convolve(np.nan_to_num(past_kw), np.ones(QUARTERS), "valid") * (SLOT / HOUR)
            is_known = np.count_nonzero(~np.isnan(past_kw)) >= LEAST_DAYS * QUARTERS
            # A week away says nothing of the day after it.
            self._most_kwh = max(float(days_kwh.max()), self._from_cold_kwh / 3) if is_known else np.inf

    @property
    def _from_cold_kwh(self) -> float:
        return self._settings.litres * WATER_KWH_PER_LITRE_C * (self._settings.hot_c - COLD_WATER_C)

    def _run_time(self) -> timedelta:
        energy_kwh = min(self._from_cold_kwh, SPARE * self._most_kwh)
        return min(ceil(energy_kwh / self._settings.power_kw * HOUR / SLOT) * SLOT, DAY)

    def _week(self, own_days: OwnDays) -> Routine:
        days = {day: self._windows(own) for day, own in days_in_use(WEEKDAYS, own_days).items()}
        # The last set time of an absence stays, so that the water is hot at its end.
        rests = [Period(each.start, each.end - DAY) for each in self._device.absences]
        return Routine(days=days, zone=self._device.zone, by_closing=True, rests=rests)

    def _windows(self, own: OwnDay) -> list[Window]:
        clocks = self._settings.ready_at(own.deadline or self._device.choices.deadline or time())
        return [self._window(clocks[n - 1], ready) for n, ready in enumerate(clocks)]

    def _window(self, last: time, ready: time) -> Window:
        run_time = self._run_time()
        length = min(window_length(last, ready), max(HEATED_WITHIN, run_time))
        return Window(earlier(ready, length), ready, Amount(run_time=min(run_time, length)))
