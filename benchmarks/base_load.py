"""How well the base load and the sun are forecast, beside "the same as yesterday".

Run with `python -m benchmarks.base_load [--data FOLDER]`. Without a folder, the series are made up.
"""

import argparse
from collections.abc import Callable
import csv
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from custom_components.antwatt.learning import base_load, sun
from custom_components.antwatt.learning.daily import QUARTERS, Floats, Ints

ZONE = ZoneInfo("Australia/Sydney")
FILES = {"load": "load_sydney_30min_2011_2012.csv", "sun": "pv_sydney_30min_2011_2012.csv"}
HISTORY_DAYS = (1, 3, 21)
# Five hours apart, so that forecasts are made at every time of day.
STRIDE = 20

type Forecaster = Callable[[Floats, Ints, Ints], Floats]


def recorded(path: Path) -> tuple[datetime, Floats]:
    """Read a half-hourly file as quarter-hours."""
    with path.open() as file:
        rows = list(csv.DictReader(file))
    return datetime.fromisoformat(rows[0]["start_utc"]), np.array([float(row["value"]) for row in rows]).repeat(2)


def made_up(kind: str, days: int = 120) -> tuple[datetime, Floats]:
    """Make a home with evening peaks and stray appliances, or a roof with changing weather."""
    chance, hour = np.random.default_rng(0), np.arange(days * QUARTERS) % QUARTERS / 4
    if kind == "load":
        power_kw = 0.3 + 0.8 * np.exp(-((hour - 19) ** 2) / 6) + chance.exponential(0.15, days * 48).repeat(2)
    else:
        power_kw = np.maximum(np.sin((hour - 6) / 12 * np.pi), 0) * chance.uniform(0.2, 1, days).repeat(QUARTERS)
    return datetime(2027, 4, 5, tzinfo=ZONE).astimezone(UTC), power_kw


def yesterday(past_kw: Floats, _past: Ints, _ahead: Ints) -> Floats:
    """Expect the last 24 hours again."""
    return past_kw[-QUARTERS:]


def load_forecast(past_kw: Floats, past: Ints, ahead: Ints) -> Floats:
    """Forecast as the house does, with the last quarter-hour for the live reading."""
    hourly_kw, trust = base_load.without_devices(past_kw, [], past)
    usual_kw = base_load.weekly_profile(hourly_kw, past, trust)
    return base_load.corrected(usual_kw[ahead], usual_kw[past[-1]], past_kw[-1])


def sun_forecast(past_kw: Floats, past: Ints, ahead: Ints) -> Floats:
    """Do the same for a home that has no forecast service."""
    usual_kw = np.nan_to_num(sun.usual_output(past_kw, past))
    return sun.corrected(usual_kw[ahead % QUARTERS], usual_kw[past[-1] % QUARTERS], past_kw[-1])


def errors_w(start: datetime, power_kw: Floats, forecaster: Forecaster, days: int) -> tuple[float, float, float]:
    """Return the mean absolute error over the next hour and the next day, and the day's root mean square."""
    times = [(start + n * timedelta(minutes=15)).astimezone(ZONE) for n in range(len(power_kw))]
    quarters = np.array([time.weekday() * QUARTERS + time.hour * 4 + time.minute // 15 for time in times])
    errors = []
    for now in range(max(HISTORY_DAYS) * QUARTERS, len(power_kw) - QUARTERS, STRIDE):
        past, ahead = slice(now - days * QUARTERS, now), slice(now, now + QUARTERS)
        errors.append(forecaster(power_kw[past], quarters[past], quarters[ahead]) - power_kw[ahead])
    watts = 1000 * np.abs(errors)
    return float(watts[:, :4].mean()), float(watts.mean()), float(np.sqrt((watts**2).mean()))


def main() -> None:
    """Print a table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, help=f"a folder with {' and '.join(FILES.values())}")
    folder = parser.parse_args().data
    if folder and (missing := [name for name in FILES.values() if not (folder / name).is_file()]):
        parser.error(f"{folder} has no {missing[0]}")
    print("| Series | Forecast | Next hour, MAE | Next day, MAE | Next day, RMSE |\n|---|---|---|---|---|")
    for kind, forecaster in (("load", load_forecast), ("sun", sun_forecast)):
        series = recorded(folder / FILES[kind]) if folder else made_up(kind)
        rows: list[tuple[str, Forecaster, int]] = [("The same as yesterday", yesterday, 1)]
        rows += [(f"Antwatt, {days} d of history", forecaster, days) for days in HISTORY_DAYS]
        for name, method, days in rows:
            figures = " | ".join(f"{error:.0f} W" for error in errors_w(*series, method, days))
            print(f"| {kind.title()}, mean {1000 * series[1].mean():.0f} W | {name} | {figures} |")


if __name__ == "__main__":
    main()
