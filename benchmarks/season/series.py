"""Prices, weather and the base load of a home in Berlin: made up, or read from recordings."""

from collections.abc import Callable
import csv
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache, lru_cache
import math
from pathlib import Path
from statistics import fmean
from zoneinfo import ZoneInfo

from demo.physics.appliances import BaseLoad
from demo.physics.load import Moment
from demo.physics.weather import Weather, noise

type Curve = Callable[[datetime], float]

ZONE, SYDNEY = ZoneInfo("Europe/Berlin"), ZoneInfo("Australia/Sydney")
LATITUDE, LONGITUDE = 52.52, 13.41
MINUTE, QUARTER, HOUR, DAY = (timedelta(minutes=minutes) for minutes in (1, 15, 60, 1440))
# Whole weeks, so that a recording from another year keeps its weekdays.
YEAR = 364 * DAY
RECORDED_PEAK_KW = 1.04
PANEL_YIELD = 0.85


@dataclass(frozen=True, kw_only=True)
class Series:
    """What really happens."""

    spot: Curve
    outdoor_c: Curve
    sun: Curve
    base_kw: Curve


def at(day: date, hour: float) -> datetime:
    """Return a time on the home's clocks, to the minute."""
    return datetime.combine(day, time(), ZONE) + round(hour * 60) * MINUTE


@cache
def made_up(seed: int) -> Series:
    """Return series with the usual daily shapes."""
    weather = Weather(latitude=LATITUDE, longitude=LONGITUDE, zone=ZONE.key, mean_c=10, seasonal_swing_c=9, seed=seed)

    def spot(when: datetime) -> float:
        when -= when.minute % 15 * MINUTE
        hour = (local := weather.local(when)).hour + local.minute / 60
        peaks = 0.04 * math.exp(-(((hour - 8) / 1.5) ** 2)) + 0.08 * math.exp(-(((hour - 19) / 2) ** 2))
        wind = 0.04 * noise(seed, "wind", when, 20) + 0.01 * noise(seed, "auction", when, 0.5)
        return round(0.09 + peaks * (1 + 0.6 * noise(seed, "scarcity", when, 24)) + wind - 0.13 * weather.sun(when), 5)

    def base_kw(when: datetime) -> float:
        return BaseLoad().power_kw(Moment(local=weather.local(when), outdoor_c=0, sun=0, seed=seed))

    return Series(spot=spot, outdoor_c=weather.temperature_c, sun=weather.sun, base_kw=base_kw)


class Recording:
    """A file with the columns `start_utc,value`, and rows of equal length."""

    def __init__(self, path: Path) -> None:
        with path.open() as file:
            rows = list(csv.DictReader(file))
        self.path, self.values = path, [float(row["value"]) for row in rows]
        self.start, second = (datetime.fromisoformat(row["start_utc"]) for row in rows[:2])
        self.step = second - self.start

    def value(self, when: datetime) -> float:
        """Return the value of the row that holds a moment."""
        if not 0 <= (row := (when - self.start) // self.step) < len(self.values):
            raise ValueError(f"{self.path} has no row for {when}")
        return self.values[row]

    def in_any_year(self, when: datetime) -> float:
        """Return the value at that time of the recorded year."""
        return self.value(self.start + (when - self.start) % YEAR)


@cache
def recorded(folder: Path) -> Series:
    """Return German prices and Berlin's air, with the sun and the load of a home in Sydney half a year on."""
    spot = Recording(folder / "price_de_15min_2025_2026.csv")
    air = Recording(folder / "temperature_berlin_60min_2024_2025.csv")
    panels = Recording(folder / "pv_sydney_30min_2011_2012.csv")
    load = Recording(folder / "load_sydney_30min_2011_2012.csv")

    def in_sydney(when: datetime) -> datetime:
        first = load.start.astimezone(SYDNEY)
        # Each year is a day or two more than 52 weeks, which has added up to over two weeks since the recording.
        return first + (when.astimezone(ZONE).replace(tzinfo=SYDNEY) + YEAR / 2 - 14 * DAY - first) % YEAR

    def outdoor_c(when: datetime) -> float:
        part = when.minute / 60
        return (1 - part) * air.in_any_year(when) + part * air.in_any_year(when + HOUR)

    return Series(
        spot=spot.value,
        outdoor_c=outdoor_c,
        sun=lambda when: panels.value(in_sydney(when)) / RECORDED_PEAK_KW / PANEL_YIELD,
        base_kw=lambda when: load.value(in_sydney(when)),
    )


@dataclass(frozen=True, kw_only=True)
class SeriesWeather(Weather):
    """The weather of a series. Its forecast is off for hours on end, and knows nothing of single clouds."""

    series: Series

    def temperature_c(self, when: datetime) -> float:
        """Return the outdoor temperature."""
        return self.series.outdoor_c(when) + (2.5 * noise(self.seed, "air error", when, 12) if self.is_forecast else 0)

    def sun(self, when: datetime) -> float:
        """Return the sunshine. The forecast is a usual day's, scaled to a wrong guess of this day's total."""
        if not self.is_forecast:
            return self.series.sun(when)
        usual = _on_nearby_days(self.series.sun, when)
        guess = _brightness(self.series.sun, self.local(when).date()) * (1 + 0.5 * noise(self.seed, "guess", when, 18))
        return min(fmean(usual) * guess, max(usual))


def _on_nearby_days(sun: Curve, when: datetime) -> list[float]:
    return [sun(when + days * DAY) for days in range(-7, 8)]


@lru_cache(maxsize=16)
def _brightness(sun: Curve, day: date) -> float:
    times = [at(day, half / 2) for half in range(48)]
    return sum(map(sun, times)) / sum(fmean(_on_nearby_days(sun, when)) for when in times)
