"""The last few minutes of a reading."""

from datetime import datetime, timedelta
from statistics import median_low

# Long enough for the median to pass over a kettle, or a small cloud.
WINDOW = timedelta(minutes=12)


class Recent:
    """Keeps one sample a minute."""

    def __init__(self) -> None:
        self._samples: dict[datetime, float] = {}

    def add(self, now: datetime, value: float | None) -> None:
        """Take a sample, if the value is known, and forget the old ones."""
        self._samples = {at: each for at, each in self._samples.items() if now - at < WINDOW}
        if value is not None:
            self._samples[now.replace(second=0, microsecond=0)] = value

    def typical(self) -> tuple[datetime, float] | None:
        """Return the middle time and the middle value."""
        return (median_low(self._samples), median_low(self._samples.values())) if self._samples else None
