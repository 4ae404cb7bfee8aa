"""The two contestants that need no planner."""

from collections.abc import Iterable
from datetime import datetime
from math import ceil
from statistics import fmean

from demo.physics.storage import VOLTS, Battery

from .series import DAY, HOUR, MINUTE, QUARTER, ZONE, at
from .week import (
    CAR_TARGET,
    LIMIT_KW,
    MORNING_HOUR,
    PUMP_HOURS,
    PUMP_WINDOW,
    ROOM_BAND_C,
    RUN_MINUTES,
    TANK_HOT_C,
    TANK_LEAST_C,
    TANK_READY_HOURS,
    Chore,
    House,
    Week,
)

LEAST_A, MOST_A = 6, 32
TANK_HOURS = 2


class Unscheduled:
    """Everything runs as soon as it may. The charger turns itself down to keep the grid limit."""

    def __init__(self, week: Week, house: House) -> None:
        self.week, self.house = week, house
        self._chores = {chore.loaded: chore for chore in week.chores(house.time, week.end)}
        self._starts: dict[str, datetime] = {}

    def act(self) -> None:
        """Set the devices for the coming minute."""
        house = self.house
        self.run_machines()
        house.pump.on = self.pump_runs()
        house.car.on = house.car.plugged_in and house.car.level < CAR_TARGET and self.car_charges()
        self._keep_limit()

    def run_machines(self) -> None:
        """Load the machines at their times, and hold each until its start."""
        now = self.house.time
        if chore := self._chores.get(now):
            self.house.machines[chore.machine].loaded = True
            self._starts[chore.machine] = self.start_of(chore)
        for name, start in self._starts.items():
            self.house.machines[name].on = now >= start

    def start_of(self, chore: Chore) -> datetime:
        """Choose a machine's start."""
        return chore.loaded

    def pump_runs(self) -> bool:
        """Tell whether the pump runs now."""
        return 0 <= self.house.now.hour - PUMP_WINDOW[0] < PUMP_HOURS

    def car_charges(self) -> bool:
        """Tell whether a car that is short of its target charges now."""
        return True

    def _keep_limit(self) -> None:
        house, car = self.house, self.house.car
        if car.on:
            others_kw = house.shortfall_kw - car.power_kw(house.now)
            helping_kw = house.battery.power_kw(LIMIT_KW) if house.battery else 0.0
            room_a = (LIMIT_KW - others_kw + max(helping_kw, 0)) * 1000 // VOLTS
            car.on, car.current_a = room_a >= LEAST_A, min(max(room_a, LEAST_A), MOST_A)
        if house.battery and house.battery.mode == "charge":
            house.battery.set_kw = min(max(LIMIT_KW - house.shortfall_kw, 0), house.battery.rated_kw)


class UsualRule(Unscheduled):
    """Each device takes its own cheapest hours, of those whose prices are published."""

    _charging = False

    def act(self) -> None:
        """Choose anew at each quarter-hour."""
        house = self.house
        if house.time.minute % 15 == 0:
            self._today = _quarters(at(house.now.local.date(), 0), at(house.now.local.date(), 24))
            self._pumping = self._is_cheap(_quarters(*map(self._at, PUMP_WINDOW)), PUMP_HOURS)
            self._set_room()
            self._set_tank()
            self._charging = self._car_due()
            if house.battery:
                house.battery.mode = "charge" if self._battery_due(house.battery) else "self_use"
        super().act()

    def start_of(self, chore: Chore) -> datetime:
        """Take the stretch with the lowest mean price."""
        starts = [
            chore.loaded,
            *(when for when in _quarters(chore.loaded, chore.last_start + MINUTE) if when > chore.loaded),
        ]
        minutes = range(0, RUN_MINUTES[chore.machine], 5)
        return min(starts, key=lambda start: sum(self.week.import_price(start + n * MINUTE) for n in minutes))

    def pump_runs(self) -> bool:
        """Run in the window's cheapest quarter-hours."""
        return self._pumping

    def car_charges(self) -> bool:
        """Charge in the cheapest quarter-hours before the departure."""
        return self._charging

    def _car_due(self) -> bool:
        car, ahead = self.house.car, _quarters(self.house.time, self._next(MORNING_HOUR))
        hours = (CAR_TARGET - car.level) * car.capacity_kwh / car.efficiency / car.rated_kw
        # Nothing is left for the last hour, in which the grid limit might slow the charger.
        return self._is_cheap(ahead[:-4], hours) or len(ahead) <= 4

    def _set_room(self) -> None:
        """Run more in the day's cheapest third, and less in its dearest."""
        more = self._is_cheap(self._today, 8) - (not self._is_cheap(self._today, 16))
        self.house.room.target_c = self.week.room_c + (more if self.week.room_mode == "heat" else -more) * ROOM_BAND_C

    def _set_tank(self) -> None:
        """Heat in the cheapest hours between the last baths and the next, and top up just before those."""
        ready = min(map(self._next, TANK_READY_HOURS))
        last_ready = max(self._next(hour) - DAY for hour in TANK_READY_HOURS)
        cheap = self._is_cheap(_quarters(last_ready + 2.5 * HOUR, ready), TANK_HOURS)
        self.house.tank.target_c = TANK_HOT_C if cheap or ready - self.house.time <= HOUR / 2 else TANK_LEAST_C

    def _battery_due(self, battery: Battery) -> bool:
        """Fill it in the day's cheapest hours, if the dearest pay for the losses and the sun will not fill it."""
        hours = battery.capacity_kwh / battery.rated_kw
        if not self._is_cheap(self._today, hours):
            return False
        prices, count = sorted(map(self.week.import_price, self._today)), round(4 * hours)
        pays = fmean(prices[-2 * count :]) * battery.one_way_efficiency**2 > fmean(prices[:count])
        return pays and sum(map(self.house.solar_forecast_kw, self._today)) / 4 < 2 * battery.capacity_kwh

    def _is_cheap(self, quarters: Iterable[datetime], hours: float) -> bool:
        return self.house.time in sorted(quarters, key=self.week.import_price)[: max(ceil(4 * hours), 0)]

    def _at(self, hour: float) -> datetime:
        return at(self.house.time.astimezone(ZONE).date(), hour)

    def _next(self, hour: float) -> datetime:
        return today if (today := self._at(hour)) > self.house.time else today + DAY


def _quarters(start: datetime, end: datetime) -> list[datetime]:
    start -= start.minute % 15 * MINUTE
    return [start + n * QUARTER for n in range(ceil((end - start) / QUARTER))]


def lived_in(week: Week) -> House:
    """Return the house as the days of history leave it."""
    house = House(week)
    people = Unscheduled(week, house)
    while house.time < week.start:
        people.act()
        house.step(60)
    return house
