"""A car's battery level, which arrives late, is often unavailable, and may be stale until charging begins."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum, auto
from math import inf
from typing import Annotated

from ...const import LOGGER
from ...control.device import Device
from ...control.trust import Trusted, odd_level
from ...drivers import sensors
from ...model.clock import HOUR, MINUTE, Period
from ...model.witness import LONGEST_GAP, PAST
from ..parts.pausable import PausableLoad
from .settings import CarSettings
from .uptake import Uptake

SMALLEST_CHANGE = 0.5
# A smaller error in the expected level can wait for the next quarter-hour's plan.
SURPRISE_KWH = 0.25
# A level may lag by this long, and charging this share of the battery must show.
LONGEST_LAG = 75 * MINUTE
VISIBLE_SHARE = 0.02

SHORTEST_TRIP = 20 * MINUTE
# A level that is the same after a trip gets this long to catch up, and then enough charging to show, or at least this.
WAKE_AFTER = 10 * MINUTE
WAKE_HOURS = 0.1


@dataclass
class LevelMemory:
    """The last level that could be read, and the car's own target, in percent."""

    value: Annotated[float | None, "value"] = None
    changed_at: Annotated[datetime | None, "changed_at", PAST] = None
    fell_at: Annotated[datetime | None, "fell_at", PAST] = None
    lost_at: Annotated[datetime | None, "lost_at", PAST] = None
    target: Annotated[float | None, "target"] = None
    stale_since: Annotated[datetime | None, "stale_since", PAST] = None
    """When the car came back from a trip that its level knows nothing of."""


class Evidence(Enum):
    """What the level says of the charging since it last changed."""

    AGREES = auto()
    SILENT = auto()
    """It has not been reported since."""
    DENIES = auto()


class CarLevel:
    """Knows how far the car is from a level. A sensor lags, so charging since its last change is counted."""

    def __init__(self, device: Device, settings: CarSettings, load: PausableLoad, uptake: Uptake) -> None:
        self._device, self._settings, self._load, self._uptake = device, settings, load, uptake
        self.memory = device.recall("car_level", LevelMemory)
        sensor = device.watch(sensors.percent(device.hass, settings.level_sensor))
        self._sensor = Trusted(device.name, sensor, odd_level, self.memory.value)
        self._target = device.watch(sensors.percent(device.hass, settings.target_entity))
        self.evidence = Evidence.AGREES

    @property
    def target(self) -> float:
        """The level to charge to."""
        chosen = self.memory.target if self._settings.target_entity else None
        return self._settings.target_level if chosen is None else chosen

    @property
    def percent_kwh(self) -> float:
        """The least energy that the sensor can show, or nothing where there is none."""
        return self._full_kwh / 100 if self._settings.level_sensor else 0.0

    @property
    def _full_kwh(self) -> float:
        """What it takes from the grid to go from empty to full."""
        return 100 * (self._settings.capacity_kwh or 0.0) / self._settings.efficiency

    def sense(self, now: datetime, *, away: bool) -> None:
        """Plan again only for news: a level that rises with the charge, or falls on the road, is none."""
        if (target := sensors.value_of(self._target)) not in (None, 0, self.memory.target):
            self.memory.target = target
            self._device.changed()
        if self._settings.level_sensor is None:
            return
        expected_kwh, evidence = self.kwh_to(100, now), self.evidence
        changed = self._read(now, away=away)
        self.evidence = self._weigh(now)
        if self.evidence is not evidence:
            self._uptake.discount()
            self._device.changed()
        elif changed and not away:
            left_kwh = self.kwh_to(100, now)
            if expected_kwh is None or left_kwh is None or abs(left_kwh - expected_kwh) > SURPRISE_KWH:
                self._device.changed()

    def kwh_to(self, percent: float, now: datetime) -> float | None:
        """Return what it takes to reach a level, if the present one is known."""
        memory = self.memory
        if memory.value is None or not (self._settings.level_sensor and self._full_kwh):
            return None
        counted_kwh = 0.0 if self.evidence is Evidence.DENIES else self._charged_kwh(now)
        return max((percent - memory.value) / 100 * self._full_kwh - counted_kwh, 0)

    def waking_hours(self, now: datetime) -> float:
        """Return the charging that is still needed at once, to find out what the level really is."""
        since = self.memory.stale_since
        if since is None or now - since < WAKE_AFTER:
            return 0.0
        offered_hours = self._load.memory.log.hours(Period(since, now)) + self._uptake.idle / HOUR
        visible_hours = 1.2 * VISIBLE_SHARE * self._full_kwh / self._load.levels().full_kw
        return max(max(WAKE_HOURS, visible_hours) - offered_hours, 0)

    def count_afresh(self, now: datetime) -> None:
        """Take a level that can be read as up to date."""
        if not self.memory.lost_at:
            self.memory.changed_at = now
        if now - (self.memory.stale_since or now) > HOUR:
            self.memory.stale_since = None

    def note_arrival(self, left_at: datetime | None, now: datetime) -> None:
        """Doubt a level that knows nothing of the trip, and forget one that cannot be read."""
        memory = self.memory
        if memory.lost_at:
            memory.value = None
        elif self.shows_no_trip(left_at, now):
            memory.stale_since = now

    def shows_no_trip(self, left_at: datetime | None, now: datetime) -> bool:
        """Tell whether the level has not fallen, although the cable has been out for long enough."""
        if left_at is None or self.memory.value is None:
            return False
        return now - left_at >= SHORTEST_TRIP and (self.memory.fell_at or left_at) <= left_at

    def _charged_kwh(self, until: datetime) -> float:
        return self._load.ran_kwh(Period(self.memory.changed_at or until, until))

    def _weigh(self, now: datetime) -> Evidence:
        """Set the level against the charging that should have shown by now. A live meter outranks it."""
        reading, meter = self._sensor.reading, self._load.meter
        unseen_kwh = self._charged_kwh(now - LONGEST_LAG)
        if self._device.observing or self.memory.value is None or unseen_kwh < VISIBLE_SHARE * self._full_kwh:
            return Evidence.AGREES
        if meter.power_kw() is not None and self.memory.stale_since:
            return Evidence.SILENT  # The meter shows what went in, but not where the level stood.
        if meter.power_kw() is not None:
            stuck = bool(self._load.switch.value) and now - (meter.changed_at or now) >= LONGEST_LAG
            return Evidence.SILENT if stuck and not self._load.standing_by else Evidence.AGREES
        if reading is None or now - reading.at > LONGEST_GAP:
            return Evidence.SILENT
        return Evidence.DENIES if reading.value < 99 else Evidence.AGREES

    def _read(self, now: datetime, *, away: bool) -> bool:
        """Return whether the level has changed."""
        memory, value = self.memory, self._sensor.sense(now)
        if value is None:
            if memory.lost_at is None:
                memory.lost_at = now
            return False
        memory.lost_at = None
        rise = inf if memory.value is None else value - memory.value
        if abs(rise) < SMALLEST_CHANGE:
            return False
        if rise < (0 if away else -1):
            memory.fell_at = now
            self._uptake.discount()
        elif 0 < rise < inf and self.evidence is Evidence.AGREES:
            self._load.meter.note_progress()
            self._uptake.note_rise(rise * self.percent_kwh, self.percent_kwh)
        LOGGER.debug("%s: its level went from %s to %s", self._device.name, memory.value, value)
        memory.value, memory.changed_at, memory.stale_since = value, now, None
        return True
