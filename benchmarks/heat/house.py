"""A case, its simulated house, and the two ways of running it without Antwatt."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
import json
from pathlib import Path
import subprocess
from zoneinfo import ZoneInfo

import numpy as np

from benchmarks.season.series import DAY, MINUTE, QUARTER, Series, made_up, recorded
from benchmarks.season.series import ZONE as MARKET_ZONE

ZONE = ZoneInfo("America/Phoenix")  # Denver's standard time, all year.
HISTORY_DAYS, DAYS = 5, 7
MEASURED = slice(HISTORY_DAYS * 1440, (HISTORY_DAYS + DAYS) * 1440)
BAND_C, TANK_C, TANK_LEAST_C = 1.0, 55.0, 45.0

type Minutes = dict[str, list[float]]
type Step = Callable[[float, float], dict[str, float]]


@cache
def _series(recordings: Path | None) -> Series:
    return recorded(recordings) if recordings else made_up(0)


@dataclass(frozen=True)
class Case:
    """A house, a week and a tariff, with the Python that has OCHRE."""

    building: str
    month: int
    day: int
    tariff: str
    python: Path
    recordings: Path | None

    @property
    def start(self) -> datetime:
        """When its history begins."""
        return datetime(2027, self.month, self.day, tzinfo=ZONE)

    @property
    def mode(self) -> str:
        """Whether the house is heated or cooled."""
        return "cool" if 6 <= self.month <= 9 else "heat"

    @property
    def sign(self) -> int:
        """1 for heating, and -1 for cooling."""
        return 1 if self.mode == "heat" else -1

    @property
    def room_c(self) -> float:
        """The owner's setpoint."""
        return 21.0 if self.mode == "heat" else 24.0

    def price(self, when: datetime) -> float:
        """Return one of two prices, or the day-ahead price of the same date with fees and tax."""
        when = when.astimezone(ZONE)
        if self.tariff == "peaks":
            return 0.40 if 6 <= when.hour < 9 or 16 <= when.hour < 21 else 0.17
        same_time = when.replace(year=2025 if when.month >= 10 else 2026, tzinfo=MARKET_ZONE)
        return round((_series(self.recordings).spot(same_time) + 0.16) * 1.19, 4)

    def prices(self) -> list[float]:
        """List the price of each measured minute."""
        first = self.start + HISTORY_DAYS * DAY
        return [price for n in range(96 * DAYS) for price in [self.price(first + n * QUARTER)] * 15]


@contextmanager
def house(case: Case) -> Iterator[tuple[Step, Minutes]]:
    """Yield a function that simulates a minute at two setpoints, and the readings so far."""
    arguments = (Path(__file__).with_name("simulator.py"), case.building, case.month, case.day, HISTORY_DAYS + DAYS + 3)
    pipe, minutes = subprocess.PIPE, dict[str, list[float]]()

    def step(room_c: float, tank_c: float) -> dict[str, float]:
        print(json.dumps([case.mode, room_c, tank_c]), file=process.stdin, flush=True)
        if not (line := process.stdout.readline() if process.stdout else ""):
            raise RuntimeError(f"The simulator stopped. Does {case.python} have OCHRE?")
        readings: dict[str, float] = json.loads(line)
        for key, value in (readings | {"room_set_c": room_c}).items():
            minutes.setdefault(key, []).append(value)
        return readings

    command = [str(each) for each in (case.python, *arguments)]
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, text=True) as process:
        yield step, minutes


def held(case: Case, offset_c: float = 0.0) -> Minutes:
    """Hold both setpoints. Two more days give the weather forecast something to forecast."""
    with house(case) as (step, minutes):
        for minute in range(MEASURED.stop + timedelta(days=2, hours=1) // MINUTE):
            step(case.room_c + case.sign * offset_c * (minute >= MEASURED.start), TANK_C)
    return minutes


def lower(case: Case) -> Minutes:
    """Hold the room a degree nearer to the outdoors."""
    return held(case, -1.0)


def rule(case: Case) -> Minutes:
    """Run more while the next hours are dearer and less while this one is dear, rising by half a degree at a time."""
    with house(case) as (step, minutes):
        offset_c, tank_c = 0.0, TANK_C
        for minute in range(MEASURED.stop):
            if minute >= MEASURED.start and minute % 30 == 0:
                prices = np.array([case.price(case.start + minute * MINUTE + n * QUARTER) for n in range(-16, 26)])
                now, soon, around = prices[16:18].mean(), prices[18:28].mean(), prices.mean()
                wanted_c = -BAND_C if now > 1.1 * around else BAND_C if soon > 1.1 * now else 0.0
                offset_c, tank_c = min(wanted_c, offset_c + 0.5), TANK_LEAST_C if wanted_c < 0 else TANK_C
            step(case.room_c + case.sign * offset_c, tank_c)
    return minutes
