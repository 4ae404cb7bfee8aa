"""The cheapest way through some days for one who knows the future and the house's true physics."""

from copy import copy
from dataclasses import dataclass
from datetime import datetime
from math import inf

import numpy as np

from demo.physics.home import BASE_LOAD
from demo.physics.load import Moment
from demo.physics.storage import VOLTS, Battery

from .linear import Floats, Programme, Response, Terms, drive
from .rules import Unscheduled
from .series import DAY, MINUTE, QUARTER
from .week import (
    CAR_TARGET,
    LIMIT_KW,
    MORNING_HOUR,
    PUMP_HOURS,
    PUMP_KW,
    PUMP_WINDOW,
    ROOM_BAND_C,
    ROOM_KW,
    ROOM_SWING_C,
    TANK_HOT_C,
    TANK_KW,
    TANK_LEAST_C,
    TANK_READY_HOURS,
    TANK_SWING_C,
    Chore,
    House,
    Week,
)

# For each degree by which a slot falls short: far more than avoiding it costs, wherever it can be avoided.
DISCOMFORT_COST = 100.0


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The starts of the machines, and the mean power of the rest in each quarter-hour."""

    starts: dict[Chore, datetime]
    power_kw: dict[str, Floats]
    grid_kw: Floats
    bill: float


class Model:
    """The house from its present state on, in quarter-hours."""

    def __init__(self, week: Week, house: House, days: int, band_c: float = ROOM_BAND_C + ROOM_SWING_C) -> None:
        self.week, self.house, self.programme = week, house, Programme()
        self.times = [house.time + n * QUARTER for n in range(days * 96)]
        self.moments = [[house.moment(start + n * MINUTE) for n in range(15)] for start in self.times]
        self._draws: list[Terms] = [{} for _ in self.times]
        self._powers: dict[str, list[int]] = {}
        self._starts = {chore: self._add_chore(chore) for chore in week.chores(house.time, house.time + days * DAY)}
        self._add_pump()
        self._add_car()
        self._air = self._add_room(band_c)
        self._add_tank()
        if house.battery:
            self._add_battery(house.battery)
        self._add_meter()

    def keep_room_mean(self, mean_c: float) -> None:
        """Be as warm as another contestant over the measured days, or in summer as cool."""
        air = self._air[: self.week.days * 96]
        low, high = (mean_c, inf) if self.week.room_mode == "heat" else (-inf, mean_c)
        self.programme.require(low, dict.fromkeys(air, 1 / len(air)), high)

    def keep_on_or_off(self) -> None:
        """Stop the pump, the heat pump and the element from sipping a surplus. While on, each takes its full power."""
        ratings_kw = {"pump": PUMP_KW, "room": ROOM_KW, "tank": TANK_KW}
        for slot, spare_kw in enumerate(self._spare_kw):
            lacking = {self._powers[name][slot]: min(max(spare_kw, 0) / kw - 1, 0) for name, kw in ratings_kw.items()}
            supplies = [self._bought[slot], *self._powers.get("discharge", [])[slot : slot + 1]]
            self.programme.require(0, lacking | dict.fromkeys(supplies, 1), inf)

    def solve(self) -> Plan:
        """Return the best plan."""
        values = self.programme.solve()
        bought_kw, sold_kw = values[self._bought], values[self._sold]
        return Plan(
            starts={chore: max(starts, key=lambda at: values[starts[at]]) for chore, starts in self._starts.items()},
            power_kw={name: values[variables] for name, variables in self._powers.items()},
            grid_kw=bought_kw - sold_kw,
            bill=float(self._import_price @ bought_kw - self._export_price @ sold_kw) / 4,
        )

    def _add_power(self, name: str, most_kw: list[float], sign: int = 1) -> list[int]:
        powers = self._powers[name] = [self.programme.variable(0, kw) for kw in most_kw]
        for draws, power in zip(self._draws, powers, strict=True):
            draws[power] = sign
        return powers

    def _add_chore(self, chore: Chore) -> dict[datetime, int]:
        cycle = self.house.machines[chore.machine].cycle
        minutes_kw = np.concatenate([np.full(int(minutes), kw) for minutes, kw in cycle])
        first, last = ((when - self.times[0]) // MINUTE for when in (chore.loaded, chore.last_start))
        starts = {}
        for minute in range(first, last + 1):
            starts[self.times[0] + minute * MINUTE] = chosen = self.programme.variable(0, 1, whole=True)
            slots_kw = np.bincount((minute % 15 + np.arange(len(minutes_kw))) // 15, minutes_kw) / 15
            for draws, power_kw in zip(self._draws[minute // 15 :], slots_kw, strict=False):
                draws[chosen] = power_kw
        self.programme.require(1, dict.fromkeys(starts.values(), 1), 1)
        return starts

    def _add_pump(self) -> None:
        opens, closes = PUMP_WINDOW
        powers = self._add_power("pump", [PUMP_KW * (opens <= slot[0].hour < closes) for slot in self.moments])
        for first in range(0, len(powers), 96):
            energy_kwh = PUMP_KW * PUMP_HOURS
            self.programme.require(energy_kwh, dict.fromkeys(powers[first : first + 96], 0.25), energy_kwh)

    def _add_car(self) -> None:
        car, shares, levels = copy(self.house.car), [], []
        car.on, first_level = False, min(car.level, CAR_TARGET)
        for moments in self.moments:
            car.level, plugged = 1, 0
            for moment in moments:
                plugged += car.plugged_in
                car.step(moment, 1 / 60)
            shares.append(plugged / 15)
            levels.append(car.level - 1)
        powers = self._add_power("car", [car.rated_kw * share for share in shares])
        level = self.programme.variable(first_level, first_level)
        for power, driven, moments in zip(powers, levels, self.moments, strict=True):
            due = _ends_at(moments, MORNING_HOUR)
            before, level = level, self.programme.variable(CAR_TARGET if due else 0, CAR_TARGET)
            self.programme.require(
                driven, {level: 1, before: -1, power: -car.efficiency / 4 / car.capacity_kwh}, driven
            )

    def _add_room(self, band_c: float) -> list[int]:
        room, setpoint_c = self.house.room, self.week.room_c
        sign, first_c = 1 if room.mode == "heat" else -1, np.array([room.air_c, room.walls_c])
        response = Response.of(room, ("air_c", "walls_c"), setpoint_c, self.moments)
        air = self._add_store("room", response, first_c, ROOM_KW)
        # The sun takes a heated room past its band under any thermostat.
        furthest_c = response.held(first_c, setpoint_c + sign * band_c, ROOM_KW)
        for sensed, far_c in zip(air, furthest_c, strict=True):
            self._keep(sensed, sign, sign * setpoint_c - band_c, max(sign * far_c, sign * setpoint_c + band_c))
        return air

    def _add_tank(self) -> None:
        tank = self.house.tank
        response = Response.of(tank, ("water_c",), TANK_HOT_C, self.moments)
        water = self._add_store("tank", response, np.array([tank.water_c]), TANK_KW)
        most_c = max(TANK_HOT_C + TANK_SWING_C, tank.water_c)
        for sensed, moments in zip(water, self.moments, strict=True):
            ready = any(_ends_at(moments, hour) for hour in TANK_READY_HOURS)
            self._keep(sensed, 1, (TANK_HOT_C if ready else TANK_LEAST_C) - TANK_SWING_C, most_c)

    def _add_store(self, name: str, response: Response, first_c: Floats, most_kw: float) -> list[int]:
        """Add a store of heat, and return its sensed temperature after each slot."""
        state, sensed = [self.programme.variable(each, each) for each in first_c], []
        for power, drift in zip(self._add_power(name, [most_kw] * len(self.times)), response.drift, strict=True):
            before, state = state, [self.programme.variable(-inf) for _ in state]
            for n, after in enumerate(state):
                terms = {after: -1.0, power: response.per_kw[n]} | dict(zip(before, response.carried[n], strict=True))
                self.programme.require(-drift[n], terms, -drift[n])
            sensed.append(state[0])
        return sensed

    def _keep(self, sensed: int, sign: int, least: float, most: float) -> None:
        self.programme.require(-inf, {sensed: sign}, most + 1e-6)
        self.programme.require(least, {sensed: sign, self.programme.variable(cost=DISCOMFORT_COST): 1}, inf)

    def _add_battery(self, battery: Battery) -> None:
        most_kw, efficiency = [battery.rated_kw] * len(self.times), battery.one_way_efficiency
        first_kwh = battery.level * battery.capacity_kwh
        stored = self.programme.variable(first_kwh, first_kwh)
        charging, discharging = self._add_power("charge", most_kw), self._add_power("discharge", most_kw, -1)
        for charge, discharge in zip(charging, discharging, strict=True):
            before, stored = stored, self.programme.variable(0, battery.capacity_kwh)
            terms = {stored: -1, before: 1, charge: efficiency / 4, discharge: -1 / efficiency / 4}
            self.programme.require(0, terms, 0)

    def _add_meter(self) -> None:
        self._import_price = np.array([self.week.import_price(when) for when in self.times])
        self._export_price = np.array([self.week.export_price(when) for when in self.times])
        self._bought = [self.programme.variable(0, LIMIT_KW, price / 4) for price in self._import_price]
        self._sold = [self.programme.variable(0, inf, -price / 4) for price in self._export_price]
        base, solar = self.house.loads[BASE_LOAD], self.house.solar
        self._spare_kw = [
            sum((solar.power_kw(now.sun) if solar else 0) - base.power_kw(now) for now in moments) / 15
            for moments in self.moments
        ]
        for draws, bought, sold, spare_kw in zip(self._draws, self._bought, self._sold, self._spare_kw, strict=True):
            self.programme.require(spare_kw, draws | {bought: -1, sold: 1}, spare_kw)


def _ends_at(moments: list[Moment], hour: float) -> bool:
    return moments[0].hour + 0.25 == hour


class Replay(Unscheduled):
    """Carries a plan out in the house, with the dials that hindsight is allowed."""

    def __init__(self, week: Week, house: House, plan: Plan) -> None:
        super().__init__(week, house)
        self._plan, self._began = plan, house.time

    def start_of(self, chore: Chore) -> datetime:
        """Take the planned start."""
        return self._plan.starts[chore]

    def act(self) -> None:
        """Set each device's power."""
        house, slot = self.house, (self.house.time - self._began) // QUARTER
        power_kw = {name: round(float(kw[slot]), 6) for name, kw in self._plan.power_kw.items()}
        self.run_machines()
        house.pump.on, house.pump.rated_kw = True, power_kw["pump"]
        drive(house.room, power_kw["room"])
        drive(house.tank, power_kw["tank"])
        if house.time.minute % 15 == 0:
            house.car.on, house.car.current_a = True, 1000 * power_kw["car"] / VOLTS / self._plugged_share()
        if battery := house.battery:
            if abs(self._plan.grid_kw[slot]) < 1e-6:
                battery.mode = "self_use"
            else:
                output_kw = power_kw["discharge"] - power_kw["charge"]
                battery.mode, battery.set_kw = "discharge" if output_kw > 0 else "charge", abs(output_kw)

    def _plugged_share(self) -> float:
        car, plugged = copy(self.house.car), 0
        for minute in range(15):
            plugged += car.plugged_in
            car.step(self.house.moment(self.house.time + minute * MINUTE), 1 / 60)
        return max(plugged, 1) / 15
