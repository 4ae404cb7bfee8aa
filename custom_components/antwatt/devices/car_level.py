"""A car's battery level, which arrives late and is often unavailable."""

from dataclasses import dataclass
from datetime import datetime

from homeassistant.core import HomeAssistant

from .. import readings
from ..const import LOGGER

SMALLEST_CHANGE = 0.5


@dataclass
class CarLevel:
    """The last level that could be read, in percent."""

    value: float | None = None
    changed_at: datetime | None = None
    fell_at: datetime | None = None
    lost_at: datetime | None = None

    def observe(self, hass: HomeAssistant, entity_id: str, now: datetime) -> bool:
        """Read the sensor, and return whether the level has changed."""
        value = readings.percent(hass.states.get(entity_id))
        if value is None:
            if self.lost_at is None:
                LOGGER.info("%s is unavailable", entity_id)
                self.lost_at = now
            return False
        if self.lost_at:
            LOGGER.info("%s is available again", entity_id)
            self.lost_at = None
        if self.value is not None and abs(value - self.value) < SMALLEST_CHANGE:
            return False
        if self.value is not None and value < self.value - 1:
            self.fell_at = now
        self.value, self.changed_at = value, now
        return True
