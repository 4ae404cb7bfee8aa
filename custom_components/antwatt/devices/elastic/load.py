"""An elastic load: a daily load with a window of its own choice, and perhaps a dial."""

from dataclasses import dataclass
from datetime import time, timedelta

from ...control.device import ENTITY_KEYS, Device
from ...drivers.entities import Dial
from ...model.clock import WEEKDAYS
from ...model.routine import OwnDays, Routine, Window, days_in_use
from ...model.targets import Amount
from ...storage import records
from ..parts.daily_load import DailyLoad, Duty
from ..parts.levels import Levels, dial_levels
from ..parts.pausable import PausableLoad
from ..parts.rules import PausableSettings


@dataclass(frozen=True, kw_only=True)
class ElasticSettings(PausableSettings):
    """The answers to the form."""

    earliest: time = time()
    weekdays: tuple[str, ...] = WEEKDAYS
    level_entity: str | None = None
    min_power_kw: float = 0.0
    count_standby: bool = False


def build_elastic(device: Device) -> DailyLoad:
    """Put the parts together."""
    settings, choices = records.load_answers(ElasticSettings, device.answers), device.choices
    dial = Dial(device.hass, settings.level_entity) if settings.level_entity else None

    def levels() -> Levels:
        if dial is None or dial.read() is None:
            return Levels(settings.power_kw)
        return dial_levels(dial.scale(), settings.power_kw, settings.min_power_kw)

    def run_time() -> timedelta:
        return choices.run_time or timedelta()

    def routine(own_days: OwnDays) -> Routine:
        usual = Window(settings.earliest, choices.deadline or time(), Amount(run_time=run_time()))
        days = days_in_use(settings.weekdays or WEEKDAYS, own_days)
        return Routine(days={day: [own.applied_to(usual)] for day, own in days.items()}, zone=device.zone)

    load = PausableLoad(device, settings, levels, device.channel("level", dial, float) if dial else None)
    keys = ENTITY_KEYS | {"run_now", "cancel", "deadline", "run_time"}
    duty = Duty(
        routine=routine,
        day_fields=frozenset({"earliest", "run_time", "energy_kwh"}),
        run_time=run_time,
        entity_keys=keys,
        counts_standby=settings.count_standby,
    )
    return DailyLoad(device, load, duty, may_rest_all_day=settings.longest_rest is None)
