"""Run the cases, and print a table."""

from argparse import ArgumentParser
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
import json
from multiprocessing import get_context
from pathlib import Path
import sys

import numpy as np

from .house import MEASURED, Case, Minutes, held, lower, rule
from .live import run_antwatt

CASES = (
    *("bungalow:1:8:peaks", "bungalow:3:5:dynamic", "bungalow:7:9:peaks"),
    *("family:2:5:dynamic", "family:11:5:peaks", "family:7:16:dynamic"),
)
COLUMNS = ("Bill", "Rule: room", "tank", "Antwatt: room", "tank", "Shown", "°C", "Backup kWh", "Cold kWh")


@dataclass(frozen=True)
class Score:
    """One contestant's week."""

    room_bill: float
    tank_bill: float
    comfort_c: float
    backup_kwh: float
    cold_kwh: float

    @classmethod
    def of(cls, case: Case, minutes: Minutes) -> Score:
        """Add the measured minutes up."""
        week, prices = {key: np.array(values[MEASURED]) for key, values in minutes.items()}, case.prices()
        room_bill, tank_bill = (float(week[key] @ prices) / 60 for key in ("room_kw", "tank_kw"))
        backup_kwh, cold_kwh = (float(week[key].sum()) / 60 for key in ("backup_kw", "unmet_kw"))
        return cls(room_bill, tank_bill, case.sign * float(week["room_c"].mean()), backup_kwh, cold_kwh)


def _kept(run: Callable[[Case], Minutes], case: Case, folder: Path | None) -> Minutes:
    """Keep a run that does not depend on Antwatt."""
    if folder is None:
        return run(case)
    prices = f"{case.tariff}-{'recorded' if case.recordings else 'made-up'}" if run is rule else "any"
    path = folder / f"{case.building}-{case.month}-{case.day}-{run.__name__}-{prices}.json"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(run(case)))
    minutes: Minutes = json.loads(path.read_text())
    return minutes


def judge(case: Case, folder: Path | None) -> list[float]:
    """Return a case's row. A room that was kept cooler is compared with one that is held as cool."""
    usual = _kept(held, case, folder)
    base, low, ruled = (Score.of(case, each) for each in (usual, _kept(lower, case, folder), _kept(rule, case, folder)))
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        minutes, shown = pool.submit(run_antwatt, case, usual["outdoor_c"]).result()
    ours, per_c = Score.of(case, minutes), (base.room_bill - low.room_bill) / (base.comfort_c - low.comfort_c)

    def savings(it: Score) -> list[float]:
        cooler_c = max(base.comfort_c - it.comfort_c, 0)
        return [base.room_bill - it.room_bill - per_c * cooler_c, base.tank_bill - it.tank_bill]

    changes = [ours.comfort_c - base.comfort_c, ours.backup_kwh - base.backup_kwh, ours.cold_kwh - base.cold_kwh]
    return [base.room_bill + base.tank_bill, *savings(ruled), *savings(ours), shown, *changes]


def main() -> None:
    """Print a row for each case, and the shares of the whole bill."""
    parser = ArgumentParser(prog="python -m benchmarks.heat", description=sys.modules[__package__].__doc__)
    parser.add_argument("python", type=Path, help="a Python that has OCHRE")
    parser.add_argument("cases", nargs="*", default=CASES, metavar="BUILDING:MONTH:DAY:TARIFF")
    parser.add_argument("--recordings", type=Path, metavar="FOLDER", help="recorded prices (default: made-up ones)")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the runs without Antwatt here")
    options, rows = parser.parse_args(), []
    print("| Case |", " | ".join(COLUMNS), "|\n" + "|---" * (len(COLUMNS) + 1) + "|")
    for name in options.cases:
        building, month, day, tariff = name.split(":")
        rows.append(
            judge(Case(building, int(month), int(day), tariff, options.python, options.recordings), options.keep)
        )
        print(f"| {name} |", " | ".join(f"{each:.2f}" for each in rows[-1]), "|", flush=True)
    table = np.array(rows)
    bill, ruled, ours = table[:, 0].sum(), table[:, 1:3].sum(axis=1), table[:, 3:5].sum(axis=1)
    print(f"Antwatt saves {ours.sum() / bill:.1%} of the bill, and the rule {ruled.sum() / bill:.1%}.")
    print(f"The saving that it shows is off by {np.abs(table[:, 5] - ours).sum() / bill:.1%} of the bill.")


if __name__ == "__main__":
    main()
