"""A change in a draw that a meter has yet to show."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ..model.signals import Reading

# The first reading after a command may have been taken before it.
READINGS = 2
# A quick meter's readings also have to cover the time in which most devices answer, or in which a slow car does.
USUAL_ANSWER = timedelta(seconds=10)
LONGEST_ANSWER = timedelta(seconds=35)


@dataclass
class Lag:
    """Is judged by the meter's next readings, however far apart they are."""

    change_kw: float
    from_kw: float
    since: datetime
    least: timedelta = USUAL_ANSWER
    _last_at: datetime | None = None
    _readings: int = 0

    def is_shown(self, reading: Reading[float]) -> bool:
        """Tell whether the meter has moved by half the change."""
        return (reading.value - self.from_kw) * self.change_kw >= self.change_kw**2 / 2

    def is_over(self, reading: Reading[float]) -> bool:
        """Count a reading, and tell whether the change has shown or will not."""
        if reading.at > (self._last_at or self.since):
            self._last_at, self._readings = reading.at, self._readings + 1
        return self.is_shown(reading) or (self._readings >= READINGS and reading.at >= self.since + self.least)
