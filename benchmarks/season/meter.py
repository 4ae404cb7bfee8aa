"""Steps the house minute by minute, and measures what happens, whoever is in control."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from statistics import fmean
from typing import Any

from .series import MINUTE
from .week import (
    CAR_TARGET,
    LIMIT_KW,
    MORNING_HOUR,
    PUMP_HOURS,
    PUMP_KW,
    PUMP_WINDOW,
    ROOM_BAND_C,
    ROOM_SWING_C,
    TANK_HOT_C,
    TANK_LEAST_C,
    TANK_READY_HOURS,
    TANK_SWING_C,
    Chore,
    House,
    Week,
)


@dataclass(kw_only=True)
class Result:
    """One contestant's week. Money is in the prices' currency."""

    bill: float
    peak_kw: float
    mean_kw: float
    over_limit_kwh: float
    waiting_hours: float
    room_mean_c: float
    room_degree_hours: float
    tank_degree_hours: float
    switches: dict[str, int]
    missed: list[str]
    costs: dict[str, float]
    """The bill by device, with the sun's power at the export price."""
    end: dict[str, Any]
    next_day: float = 0.0
    """The least that the day after can cost. It is lower where more is left in the stores."""
    ledger: dict[str, float] = field(default_factory=dict)
    """The saving that Antwatt claims, for the home and by device."""
    errors: list[str] = field(default_factory=list)


class Meter:
    """Watches one house from the start of a week."""

    def __init__(self, week: Week, house: House) -> None:
        self.week, self.house = week, house
        self._waiting: list[Chore] = week.chores(week.start, week.end)
        self._waits_hours: list[float] = []
        self._missed: list[str] = []
        self._costs: defaultdict[str, float] = defaultdict(float)
        self._quarters_kwh: defaultdict[int, float] = defaultdict(float)
        self._sums: defaultdict[str, float] = defaultdict(float)
        self._switches: Counter[str] = Counter()
        self._settings = self._read_settings()

    def step(self) -> None:
        """Let a minute pass."""
        house, began = self.house, self.house.time
        self._note_starts(began)
        settings = self._read_settings()
        self._switches.update(name for name, value in settings.items() if value != self._settings[name])
        self._settings = settings
        before = self._read_counters()
        house.step(60)
        self._bill(began, {name: kwh - before[name] for name, kwh in self._read_counters().items()})
        self._note_comfort()
        self._check_deadlines()

    def result(self) -> Result:
        """Sum the week up."""
        house, sums, hours = self.house, self._sums, self.week.days * 24
        cut = [f"{name} was cut" for name, machine in house.machines.items() if machine.minutes_interrupted]
        return Result(
            bill=sum(self._costs.values()),
            peak_kw=4 * max(self._quarters_kwh.values()),
            mean_kw=sum(self._quarters_kwh.values()) / hours,
            over_limit_kwh=sums["over"],
            waiting_hours=fmean(self._waits_hours or [0]),
            room_mean_c=sums["air"] / hours,
            room_degree_hours=sums["room"],
            tank_degree_hours=sums["tank"],
            switches=dict(self._switches),
            missed=[*self._missed, *cut, *(f"{chore.machine} never ran" for chore in self._waiting)],
            costs=dict(self._costs),
            end=house.snapshot(),
        )

    def _read_settings(self) -> dict[str, object]:
        house, battery = self.house, self.house.battery
        return {
            **{name: machine.on for name, machine in house.machines.items()},
            "pool_pump": house.pump.on and house.pump.rated_kw,
            "air_conditioner": (house.room.target_c, house.room.rated_kw),
            "hot_water_tank": house.tank.on and (house.tank.target_c, house.tank.rated_kw),
            "car_charger": house.car.on and house.car.current_a,
            "battery": battery and (battery.mode, battery.mode in ("charge", "discharge") and battery.set_kw),
        }

    def _read_counters(self) -> dict[str, float]:
        house = self.house
        counters = {name: load.energy_kwh for name, load in house.loads.items()}
        if house.battery:
            counters["battery"] = house.battery.charged_kwh - house.battery.discharged_kwh
        return counters | {"solar": house.solar.energy_kwh if house.solar else 0.0}

    def _bill(self, when: datetime, used_kwh: dict[str, float]) -> None:
        solar_kwh, total_kwh = used_kwh.pop("solar"), sum(used_kwh.values())
        imported_kwh, export_price = max(total_kwh - solar_kwh, 0), self.week.export_price(when)
        taken_kwh = sum(kwh for kwh in used_kwh.values() if kwh > 0)
        # Those that draw share what is bought. The rest, from the sun or the battery, could have been exported.
        extra = (self.week.import_price(when) - export_price) * imported_kwh / taken_kwh if taken_kwh else 0.0
        for name, kwh in used_kwh.items():
            self._costs[name] += kwh * export_price + max(kwh, 0) * extra
        self._costs["solar"] -= solar_kwh * export_price
        self._quarters_kwh[int(when.timestamp()) // 900] += imported_kwh
        self._sums["over"] += max(imported_kwh - LIMIT_KW / 60, 0)
        self._sums["pumped"] += used_kwh["pool_pump"] if PUMP_WINDOW[0] <= self._hour(when) < PUMP_WINDOW[1] else 0

    def _note_starts(self, now: datetime) -> None:
        for chore in self._waiting[:3]:
            if chore.loaded <= now and self.house.machines[chore.machine].status == "running":
                self._waiting.remove(chore)
                self._waits_hours.append((now - chore.loaded) / MINUTE / 60)
                if now > chore.last_start + MINUTE:
                    self._miss(f"{chore.machine} ends {(now - chore.last_start) // MINUTE} minutes late")

    def _note_comfort(self) -> None:
        room, sums = self.house.room, self._sums
        lack_c = (self.week.room_c - room.air_c) * (1 if room.mode == "heat" else -1)
        sums["air"] += room.air_c / 60
        sums["room"] += max(lack_c - ROOM_BAND_C - ROOM_SWING_C, 0) / 60
        sums["tank"] += max(TANK_LEAST_C - TANK_SWING_C - self.house.tank.water_c, 0) / 60

    def _check_deadlines(self) -> None:
        house, hour = self.house, self.house.now.hour
        if hour == MORNING_HOUR and house.car.level < CAR_TARGET - 0.005:
            self._miss(f"the car is at {house.car.level:.1%}")
        if hour in TANK_READY_HOURS and house.tank.water_c < TANK_HOT_C - TANK_SWING_C - 0.1:
            self._miss(f"the water is at {house.tank.water_c:.1f} °C")
        if hour == PUMP_WINDOW[1]:
            minutes = 60 * self._sums.pop("pumped") / PUMP_KW
            if minutes < 60 * PUMP_HOURS - 2:
                self._miss(f"the pump ran {minutes:.0f} minutes")

    def _hour(self, when: datetime) -> int:
        return self.house.weather.local(when).hour

    def _miss(self, what: str) -> None:
        self._missed.append(f"{self.house.now.local:%a %H:%M}: {what}")
