"""A car's battery level, which arrives late and is often unavailable."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from ...const import LOGGER
from ...control.device import Device
from ...drivers import sensors
from ...model.clock import Period
from ..parts.pausable import PausableLoad
from .settings import CarSettings

SMALLEST_CHANGE = 0.5


@dataclass
class LevelMemory:
    """The last level that could be read, and the car's own target, in percent."""

    value: Annotated[float | None, "value"] = None
    changed_at: Annotated[datetime | None, "changed_at"] = None
    fell_at: Annotated[datetime | None, "fell_at"] = None
    lost_at: Annotated[datetime | None, "lost_at"] = None
    target: Annotated[float | None, "target"] = None


class CarLevel:
    """Knows how far the car is from a level. A sensor lags, so charging since its last change is counted."""

    # A smaller error in the expected level can wait for the next quarter-hour's plan.
    SURPRISE_KWH = 0.25

    def __init__(self, device: Device, settings: CarSettings, load: PausableLoad) -> None:
        self._device, self._settings, self._load = device, settings, load
        self._sensor = device.watch(sensors.percent(device.hass, settings.level_sensor))
        self._target = device.watch(sensors.percent(device.hass, settings.target_entity))
        self.memory = device.recall("car_level", LevelMemory)

    @property
    def target(self) -> float:
        """The level to charge to."""
        chosen = self.memory.target if self._settings.target_entity else None
        return self._settings.target_level if chosen is None else chosen

    def sense(self, now: datetime, *, away: bool) -> None:
        """Plan again only for news: a level that rises with the charge, or falls on the road, is none."""
        if (target := sensors.value_of(self._target)) not in (None, self.memory.target):
            self.memory.target = target
            self._device.changed()
        if self._sensor.entity_id is None:
            return
        expected_kwh = self.kwh_to(100, now)
        if self._read(now) and not away:
            left_kwh = self.kwh_to(100, now)
            if expected_kwh is None or left_kwh is None or abs(left_kwh - expected_kwh) > self.SURPRISE_KWH:
                self._device.changed()

    def kwh_to(self, percent: float, now: datetime) -> float | None:
        """Return what it takes to reach a level, if the present one is known."""
        memory, settings = self.memory, self._settings
        if memory.value is None or not (settings.level_sensor and settings.capacity_kwh):
            return None
        needed_kwh = (percent - memory.value) * settings.capacity_kwh / settings.efficiency
        return max(needed_kwh - self._load.ran_kwh(Period(memory.changed_at or now, now)), 0)

    def count_afresh(self, now: datetime) -> None:
        """Take a level that can be read as up to date."""
        if not self.memory.lost_at:
            self.memory.changed_at = now

    def note_arrival(self) -> None:
        """Forget a level that cannot be read, for the car has been driven since it was last seen."""
        if self.memory.lost_at:
            self.memory.value = None

    def _read(self, now: datetime) -> bool:
        """Return whether the level has changed."""
        memory, value = self.memory, sensors.value_of(self._sensor)
        if value is None:
            if memory.lost_at is None:
                LOGGER.info("%s is unavailable", self._sensor.entity_id)
                memory.lost_at = now
            return False
        if memory.lost_at:
            LOGGER.info("%s is available again", self._sensor.entity_id)
            memory.lost_at = None
        if memory.value is not None and abs(value - memory.value) < SMALLEST_CHANGE:
            return False
        if memory.value is not None and value < memory.value - 1:
            memory.fell_at = now
        LOGGER.debug("%s: its level went from %s to %s", self._device.name, memory.value, value)
        memory.value, memory.changed_at = value, now
        return True
