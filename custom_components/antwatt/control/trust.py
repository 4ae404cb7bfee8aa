"""A reading is believed only if it could be true."""

from collections.abc import Callable
from datetime import datetime, timedelta

from ..const import LOGGER
from ..drivers.capabilities import Sensor
from ..model.signals import Reading

# How long an odd value must stand before it is believed after all.
PATIENCE = timedelta(minutes=15)

type IsOdd = Callable[[float, float], bool]


def odd_level(before: float, value: float) -> bool:
    """Tell whether a level in percent fell to zero, or rose by more than any charge between two reports."""
    return (value < 0.5 and before > 5) or value - before > 50


def odd_temperature(before: float, value: float) -> bool:
    """Tell whether a temperature jumped as only a faulty probe's does."""
    return (value < 0.5 and before > 5) or value - before > 15


class Trusted:
    """Passes over a value that jumps, until it has stood for a while or the next report bears it out."""

    def __init__(self, name: str, sensor: Sensor[float], is_odd: IsOdd, last: float | None = None) -> None:
        self._name, self._sensor, self._is_odd, self._last = name, sensor, is_odd, last
        self._odd: tuple[float, datetime] | None = None
        self.reading: Reading[float] | None = None
        """The last reading that was believed, while the sensor is there."""
        self.changed_at: datetime | None = None

    @property
    def value(self) -> float | None:
        """The value that is believed."""
        return self.reading.value if self.reading else None

    @property
    def doubted(self) -> bool:
        """Whether the sensor shows something else."""
        return self._odd is not None

    def sense(self, now: datetime) -> float | None:
        """Read the sensor, and return the value that is believed."""
        reading = self._sensor.read()
        if reading and not self._is_believable(reading.value, now):
            return self.value
        self.reading, self._odd = reading, None
        if reading and (reading.value != self._last or self.changed_at is None):
            self._last, self.changed_at = reading.value, now
        return self.value

    def _is_believable(self, value: float, now: datetime) -> bool:
        if self._last is None or not self._is_odd(self._last, value):
            return True
        if self._odd is None:
            LOGGER.debug("%s: doubts that %s went from %s to %s", self._name, self._sensor.entity_id, self._last, value)
            self._odd = value, now
        first, since = self._odd
        return now - since >= PATIENCE or 0 < abs(value - first) < 5
