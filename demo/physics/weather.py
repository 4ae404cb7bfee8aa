"""Made-up weather that depends only on the place, the seed and the time."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
import math
from random import Random
from zoneinfo import ZoneInfo


@lru_cache(maxsize=1024)
def chance(seed: int, topic: str, number: int) -> float:
    """Return a number from 0 to 1 that is always the same for the same arguments."""
    return Random(f"{seed}/{topic}/{number}").random()


def noise(seed: int, topic: str, when: datetime, hours: float) -> float:
    """Return a value that wanders between -1 and 1, changing course every so many hours."""
    knot, part = divmod(when.timestamp() / 3600 / hours, 1)
    return 2 * ((1 - part) * chance(seed, topic, int(knot)) + part * chance(seed, topic, int(knot) + 1)) - 1


@dataclass(frozen=True, kw_only=True)
class Weather:
    """The weather at one place, by default one like Melbourne."""

    latitude: float = -37.75
    longitude: float = 144.9
    zone: str = "Australia/Melbourne"
    mean_c: float = 15.5
    seasonal_swing_c: float = 5.5
    seed: int = 0
    # A forecast is the same weather without the surprises.
    is_forecast: bool = False

    def local(self, when: datetime) -> datetime:
        """Return the time on the home's clocks."""
        return when.astimezone(ZoneInfo(self.zone))

    def seasonal_c(self, when: datetime) -> float:
        """Return the usual daily mean temperature at this time of year."""
        northern_summer = math.cos(math.tau * (when.timetuple().tm_yday - 205) / 365)
        return self.mean_c + math.copysign(self.seasonal_swing_c, self.latitude) * northern_summer

    def temperature_c(self, when: datetime) -> float:
        """Return the outdoor temperature."""
        daily = 4.5 * math.cos(math.tau * (self._solar_hour(when) - 15) / 24)
        return self.seasonal_c(when) + daily + 4 * noise(self.seed, "fronts", when, 36) + self._surprise("air", when, 5)

    def cloud(self, when: datetime) -> float:
        """Return the share of the sky that is covered."""
        expected = 0.4 + 0.6 * noise(self.seed, "cloud", when, 18)
        return min(
            max(expected + 0.2 * self._surprise("cover", when, 8) + 0.2 * self._surprise("gaps", when, 0.4), 0), 1
        )

    def sun(self, when: datetime) -> float:
        """Return the sunshine on level ground, in kW per square metre."""
        tilt = math.radians(23.44) * math.cos(math.tau * (when.timetuple().tm_yday - 172) / 365)
        latitude, turn = math.radians(self.latitude), math.tau * (self._solar_hour(when) - 12) / 24
        height = math.sin(latitude) * math.sin(tilt) + math.cos(latitude) * math.cos(tilt) * math.cos(turn)
        return max(height, 0) * (1 - 0.8 * self.cloud(when) ** 2)

    def _solar_hour(self, when: datetime) -> float:
        return (when.timestamp() / 3600 + self.longitude / 15) % 24

    def _surprise(self, topic: str, when: datetime, hours: float) -> float:
        return 0 if self.is_forecast else noise(self.seed, topic, when, hours)
