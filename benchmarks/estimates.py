"""Measures what it costs to plan on estimated prices, beside "the same as yesterday".

python -m benchmarks.estimates [--prices FOLDER]

FOLDER holds files named price_*.csv with the columns start_utc and value. Without it, the prices are made up.
"""

from argparse import ArgumentParser
from collections.abc import Callable, Iterator
import csv
from datetime import date, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from custom_components.antwatt.planner.problem import Floats
from custom_components.antwatt.prices.estimate import HISTORY, Outlook
from custom_components.antwatt.prices.timeline import DAY, HOUR, QUARTER, Interval, between, midnight, sample, utc

SEED = 1


def cheapest_quarters(prices: Floats) -> Floats:
    """Return when a load runs that needs four hours and may be interrupted."""
    return np.argsort(prices, kind="stable")[:16]


def cheapest_run(prices: Floats) -> Floats:
    """Return when a programme of two hours runs."""
    return np.convolve(prices, np.ones(8), "valid").argmin() + np.arange(8)


# Each is planned once, when prices are known up to midnight: the window's start in hours from then, and the load.
TASKS: dict[str, tuple[int, Callable[[Floats], Floats]]] = {
    "4 h, 10:00 to 10:00": (-14, cheapest_quarters),
    "4 h, tomorrow": (0, cheapest_quarters),
    "2 h in one run, tomorrow": (0, cheapest_run),
}


def recorded(path: Path) -> list[Interval]:
    """Read a recording."""
    with path.open(newline="") as file:
        rows = [
            (int(datetime.fromisoformat(row["start_utc"]).timestamp()), row["value"]) for row in csv.DictReader(file)
        ]
    return [Interval(start, end, float(price)) for (start, price), (end, _) in pairwise(rows)]


def made_up(zone: ZoneInfo) -> list[Interval]:
    """Return a year of hourly prices with two daily peaks, quiet weekends, changing sun and drifting wind."""
    random, first = np.random.default_rng(SEED), midnight(date(2026, 1, 1), zone)
    sun, wind, prices = random.uniform(0, 0.08, 366), 0.0, []
    for start in range(first, first + 365 * DAY, HOUR):
        local = utc(start).astimezone(zone)
        morning, noon, evening = (np.exp(-(((local.hour - hour) / 2.5) ** 2)) for hour in (8, 13, 19))
        wind = 0.97 * wind + random.normal(0, 0.008)
        demand = (0.04 * morning + 0.06 * evening) * (0.4 if local.weekday() >= 5 else 1)
        prices.append(Interval(start, start + HOUR, 0.09 + demand - sun[(start - first) // DAY] * noon + wind))
    return prices


def midnights(prices: list[Interval], zone: ZoneInfo) -> Iterator[int]:
    """Return each midnight that has four weeks of prices before it and a day after."""
    day = utc(prices[0].start + HISTORY + DAY).astimezone(zone).date()
    while midnight(day, zone) + DAY <= prices[-1].end:
        yield midnight(day, zone)
        day += timedelta(days=1)


def extra_costs(prices: list[Interval], zone: ZoneInfo) -> dict[str, Floats]:
    """Return a kWh's extra cost for each task and day: by the estimate, by yesterday's prices, and unplanned."""
    costs: dict[str, list[list[float]]] = {task: [] for task in TASKS}
    for edge in midnights(prices, zone):
        near = between(prices, edge - HISTORY, edge + DAY)
        outlook = Outlook(between(near, 0, edge), zone)
        for task, (offset, plan) in TASKS.items():
            instants = edge + offset * HOUR + np.arange(0, DAY, QUARTER, dtype=float)
            true = sample(near, instants)
            yesterday = sample(near, np.where(instants < edge, instants, instants - DAY))
            paid = [true[plan(outlook.at(instants)[0])].mean(), true[plan(yesterday)].mean(), true.mean()]
            costs[task].append([cost - true[plan(true)].mean() for cost in paid])
    return {task: np.array(rows) for task, rows in costs.items()}


def main() -> None:
    """Print a table in hundredths of the currency unit per kWh."""
    parser = ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--prices", type=Path, metavar="FOLDER")
    folder = parser.parse_args().prices
    series = {path.stem: recorded(path) for path in sorted(folder.glob("price_*.csv"))} if folder else {}
    if folder and not series:
        parser.error(f"{folder} has no file named price_*.csv")
    print("| Prices | Days | Load | Antwatt's estimate | Same as yesterday | No planning |\n|---|--:|---|--:|--:|--:|")
    for name, prices in (series or {"made up": made_up(ZoneInfo("Europe/Berlin"))}).items():
        for task, costs in extra_costs(
            prices, ZoneInfo("Europe/London" if "_uk_" in name else "Europe/Berlin")
        ).items():
            print(f"| {name} | {len(costs)} | {task} |", " | ".join(f"{100 * cost:.2f}" for cost in costs.mean(0)), "|")


if __name__ == "__main__":
    main()
