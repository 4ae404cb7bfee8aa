"""Runs each controller on the paper's homes, and reports the paper's measures."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from custom_components.antwatt.planner import from_document, slot_costs

from ..referee import exact
from ..referee.score import Document, score
from ..trials import Options, print_table, search_document, timed
from .households import USERS, draw_kw, household, unscheduled
from .plots import plot_loads, plot_waiting
from .textbook import textbook

CONTROLLERS: dict[str, Callable[[Document], Document]] = {
    "Unscheduled": unscheduled,
    "Textbook colony": textbook,
    "Antwatt": lambda home: search_document(home, seconds=10),
    "Optimum": lambda home: exact.solve(home, np.inf).plan,
}
WAITS = range(6)


@dataclass(frozen=True)
class Day:
    """One home's day under one controller."""

    import_kw: np.ndarray
    hourly_cost: np.ndarray
    overload_kwh: float
    mean_wait_hours: float
    seconds: float


def report(options: Options) -> None:
    """Print the measures for one home and for many, and draw the plots."""
    days = {
        (user, name): [_day(household(seed, user), controller) for seed in range(options.homes)]
        for user in USERS
        for name, controller in CONTROLLERS.items()
    }
    head = "User", "Controller", "Bill", "Highest hourly cost", "PAR", "Mean wait, h", "Overload, kWh", "Time, s"
    for count in sorted({1, options.homes}):
        rows = ([*key, *_measures(each[:count])] for key, each in days.items())
        print_table(f"The paper, {count} {'home' if count == 1 else 'homes'}", head, rows)

    options.plots.mkdir(parents=True, exist_ok=True)
    plot_loads({key: [day.import_kw for day in each] for key, each in days.items()}, options.plots / "paper-loads.png")
    bills = {
        (user, name): [_day(household(0, user, wait), CONTROLLERS[name]).hourly_cost.sum() for wait in WAITS]
        for user in USERS
        for name in ("Textbook colony", "Antwatt", "Optimum")
    }
    plot_waiting(WAITS, bills, options.plots / "paper-waiting.png")


def _day(home: Document, controller: Callable[[Document], Document]) -> Day:
    plan, seconds = timed(controller, home)
    scored, kw = score(home, plan), draw_kw(home, plan)
    mean_wait_hours = scored.waiting_hours / len(home["shiftable"])
    return Day(np.maximum(kw, 0), slot_costs(from_document(home), kw), scored.overload_kwh, mean_wait_hours, seconds)


def _measures(days: list[Day]) -> list[str]:
    kw, cost = sum(day.import_kw for day in days), sum(day.hourly_cost for day in days)
    wait_hours = np.mean([day.mean_wait_hours for day in days])
    totals = sum(day.overload_kwh for day in days), sum(day.seconds for day in days)
    return [f"{value:.2f}" for value in (cost.sum(), cost.max(), kw.max() / kw.mean(), wait_hours, *totals)]
