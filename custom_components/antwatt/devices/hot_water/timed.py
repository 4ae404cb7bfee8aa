"""A tank on a plug alone. It gets power for long enough to heat from cold, and its own thermostat stops it."""

from datetime import time
from math import ceil

from ...control.device import Device
from ...learning.tank import WATER_KWH_PER_LITRE_C
from ...model.clock import DAY, HOUR, SLOT, WEEKDAYS, Period, earlier, window_length
from ...model.routine import OwnDay, OwnDays, Routine, Window, days_in_use
from ...model.targets import Amount
from ...storage import records
from ..parts.daily_load import DailyLoad, Duty
from ..parts.levels import Levels
from ..parts.pausable import PausableLoad
from ..parts.rules import PausableSettings
from .settings import TANK_ENTITY_KEYS, HotWaterSettings

COLD_WATER_C = 10.0
# Water that was heated earlier than this may be used up when it is needed.
HEATED_WITHIN = 12 * HOUR


def build_timed_tank(device: Device, settings: HotWaterSettings) -> DailyLoad:
    """Run it like a timer that knows the prices."""
    from_cold_kwh = settings.litres * WATER_KWH_PER_LITRE_C * (settings.hot_c - COLD_WATER_C)
    run_time = min(ceil(from_cold_kwh / settings.power_kw * HOUR / SLOT) * SLOT, DAY)

    def window(last: time, ready: time) -> Window:
        length = min(window_length(last, ready), max(HEATED_WITHIN, run_time))
        return Window(earlier(ready, length), ready, Amount(run_time=min(run_time, length)))

    def windows(own: OwnDay) -> list[Window]:
        clocks = settings.ready_at(own.deadline or device.choices.deadline or time())
        return [window(clocks[n - 1], ready) for n, ready in enumerate(clocks)]

    def routine(own_days: OwnDays) -> Routine:
        days = {day: windows(own) for day, own in days_in_use(WEEKDAYS, own_days).items()}
        # The last set time of an absence stays, so that the water is hot at its end.
        rests = [Period(each.start, each.end - DAY) for each in device.absences]
        return Routine(days=days, zone=device.zone, by_closing=True, rests=rests)

    rules = records.load_answers(PausableSettings, device.answers)
    load = PausableLoad(device, rules, lambda: Levels(settings.power_kw), dial=None)
    duty = Duty(
        routine=routine, run_time=lambda: run_time, entity_keys=TANK_ENTITY_KEYS, counts_standby=True, runs_whole=True
    )
    return DailyLoad(device, load, duty, may_rest_all_day=True)
