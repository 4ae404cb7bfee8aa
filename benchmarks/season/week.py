"""One home in one season: its equipment, its tariff, and what its people need."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property
from pathlib import Path

from demo.physics.appliances import DISHES, DRY, WASH, Machine
from demo.physics.home import BASE_LOAD, Home
from demo.physics.load import Load, Moment, Plug
from demo.physics.storage import Car
from demo.physics.thermal import Room, Tank
from demo.physics.weather import chance

from .series import DAY, LATITUDE, LONGITUDE, MINUTE, ZONE, Curve, Series, SeriesWeather, at, made_up, recorded

# What each of the paper's users goes without.
HOMES = {"passive": ("solar", "battery"), "semi-active": ("battery",), "active": ()}
# The second Monday of each season's middle month.
SEASONS = {
    "autumn": date(2025, 10, 13),
    "winter": date(2026, 1, 12),
    "spring": date(2026, 4, 13),
    "summer": date(2026, 7, 13),
}

MARKUP, TAX = 0.16, 0.19
PUBLISHED_HOUR = 13
LIMIT_KW = 11.0

# The car and the night's machines are due at this hour, so days begin and end with it.
MORNING_HOUR = 7
CAR_TARGET = 0.8
PUMP_KW, PUMP_HOURS, PUMP_WINDOW = 1.1, 4, (8, 22)
ROOM_BAND_C = 1.0
ROOM_KW = 2.5
TANK_KW, TANK_HOT_C, TANK_LEAST_C = 3.6, 60.0, 45.0
TANK_READY_HOURS = (6.5, 19.0)
# A thermostat swings this far around any setpoint, so that much past a limit is no discomfort.
ROOM_SWING_C, TANK_SWING_C = 0.3, 2.0
# The dryer is done when its tumbling against creases begins.
RUN_MINUTES = {"washing_machine": 90, "dryer": 75, "dishwasher": 105}
WASH_DAYS = (1, 3, 5)


@dataclass(frozen=True)
class Chore:
    """A machine that somebody loads, and wants done by a time."""

    machine: str
    loaded: datetime
    deadline: datetime

    @property
    def last_start(self) -> datetime:
        """The latest start that meets the deadline."""
        return self.deadline - RUN_MINUTES[self.machine] * MINUTE


@dataclass(kw_only=True)
class CurveLoad(Load):
    """A load that follows a series."""

    curve: Curve

    def power_kw(self, now: Moment) -> float:
        """Return the series' value."""
        return self.curve(now.local)


class House(Home):
    """The simulated home, with the loads that the benchmark compares."""

    def __init__(self, week: Week) -> None:
        weather = SeriesWeather(
            latitude=LATITUDE, longitude=LONGITUDE, zone=ZONE.key, seed=week.seed, series=week.series
        )
        super().__init__(week.start - week.history_days * DAY, weather, HOMES[week.home])
        room_c = week.room_c
        self.machines = {
            name: Machine(cycle=cycle, loaded=False, on=True)
            for name, cycle in zip(RUN_MINUTES, (WASH, DRY, DISHES), strict=True)
        }
        self.pump = Plug(rated_kw=PUMP_KW)
        self.room = Room(mode=week.room_mode, target_c=room_c, air_c=room_c, walls_c=room_c - 1, rated_kw=ROOM_KW)
        self.tank = Tank(rated_kw=TANK_KW, target_c=TANK_HOT_C)
        self.car = Car(current_a=32, level=CAR_TARGET)
        self.loads = {
            **self.machines,
            "pool_pump": self.pump,
            "air_conditioner": self.room,
            "hot_water_tank": self.tank,
            "car_charger": self.car,
            BASE_LOAD: CurveLoad(curve=week.series.base_kw),
        }


@dataclass(frozen=True, kw_only=True)
class Week:
    """The days that are measured. Before them the home runs unscheduled for `history_days`."""

    home: str
    season: str
    days: int = 7
    history_days: int = 7
    seed: int = 0
    recordings: Path | None = None

    @property
    def series(self) -> Series:
        """The prices, weather and base load."""
        return recorded(self.recordings) if self.recordings else made_up(self.seed)

    @cached_property
    def start(self) -> datetime:
        """When the measuring begins."""
        return at(SEASONS[self.season], MORNING_HOUR).astimezone(UTC)

    @property
    def end(self) -> datetime:
        """When it ends."""
        return self.start + self.days * DAY

    @property
    def room_mode(self) -> str:
        """Whether the room is heated or cooled."""
        return "cool" if self.season == "summer" else "heat"

    @property
    def room_c(self) -> float:
        """The setpoint that the people chose."""
        return 24.0 if self.room_mode == "cool" else 21.0

    def import_price(self, when: datetime) -> float:
        """Return what a kWh costs."""
        return (self.series.spot(when) + MARKUP) * (1 + TAX)

    def export_price(self, when: datetime) -> float:
        """Return what a kWh earns."""
        return self.series.spot(when)

    def chores(self, start: datetime, end: datetime) -> list[Chore]:
        """List the machines that are loaded in a period."""
        days = (start.astimezone(ZONE).date() + n * DAY for n in range((end - start) // DAY + 1))
        return [chore for day in days for chore in self._chores_on(day) if start <= chore.loaded < end]

    def _chores_on(self, day: date) -> Iterator[Chore]:
        def chore(machine: str, from_hour: float, deadline: datetime) -> Chore:
            loaded = at(day, from_hour + 1.5 * chance(self.seed, machine, day.toordinal()))
            return Chore(machine, loaded.astimezone(UTC), deadline.astimezone(UTC))

        if day.weekday() in WASH_DAYS:
            yield chore("washing_machine", MORNING_HOUR, at(day, 18))
            yield chore("dryer", 18.5, at(day + DAY, MORNING_HOUR))
        yield chore("dishwasher", 19.5, at(day + DAY, MORNING_HOUR))
