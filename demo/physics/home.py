"""The whole home behind one grid meter."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any

from .appliances import BREAD, DISHES, DRY, WASH, BaseLoad, Lights, Machine
from .load import Load, Moment, Plug
from .storage import Battery, Car
from .thermal import Freezer, Room, Tank
from .weather import Weather

LONGEST_STEP_SECONDS = 60
# The one load without a meter of its own.
BASE_LOAD = "base_load"


@dataclass(kw_only=True)
class Solar:
    """Panels on the roof."""

    peak_kw: float = 5.0
    energy_kwh: float = 0.0

    def power_kw(self, sun: float) -> float:
        """Return the output in the given sunshine."""
        return 0.85 * self.peak_kw * sun


@dataclass(kw_only=True)
class Meter:
    """The grid meter."""

    imported_kwh: float = 0.0
    exported_kwh: float = 0.0


def _loads(summer: bool) -> dict[str, Load]:
    return {
        "washing_machine": Machine(cycle=WASH),
        "dryer": Machine(cycle=DRY),
        "dishwasher": Machine(cycle=DISHES),
        "bread_maker": Machine(cycle=BREAD),
        "pool_pump": Plug(rated_kw=1.1),
        "dehumidifier": Plug(rated_kw=0.3),
        "freezer": Freezer(),
        "lights": Lights(),
        "air_conditioner": Room(mode="cool", target_c=23, air_c=23, walls_c=23.5) if summer else Room(),
        "hot_water_tank": Tank(),
        "car_charger": Car(),
        BASE_LOAD: BaseLoad(),
    }


class Home:
    """A home that moves on when it is stepped. `without` names loads, "solar" or "battery" to leave out."""

    def __init__(self, start: datetime, weather: Weather, without: Collection[str] = ()) -> None:
        loads = _loads(summer=weather.seasonal_c(start) > 18)
        if unknown := set(without) - {*loads, "solar", "battery"}:
            raise ValueError(f"The home has no part called {', '.join(sorted(unknown))}")
        self.weather = weather
        self.forecast = replace(weather, is_forecast=True)
        self.loads = {name: load for name, load in loads.items() if name not in without}
        self.solar = None if "solar" in without else Solar()
        self.battery = None if "battery" in without else Battery()
        self.meter = Meter()
        self._move_to(start.astimezone(UTC))

    @property
    def solar_kw(self) -> float:
        """Return what the panels make."""
        return self.solar.power_kw(self.now.sun) if self.solar else 0.0

    @property
    def shortfall_kw(self) -> float:
        """Return what the loads draw beyond the panels' output."""
        return sum(load.power_kw(self.now) for load in self.loads.values()) - self.solar_kw

    @property
    def battery_kw(self) -> float:
        """Return the battery's output. Charging is negative."""
        return self.battery.power_kw(self.shortfall_kw) if self.battery else 0.0

    @property
    def grid_kw(self) -> float:
        """Return the import. Export is negative."""
        return self.shortfall_kw - self.battery_kw

    def moment(self, when: datetime) -> Moment:
        """Return the surroundings at any time."""
        weather = self.weather
        return Moment(
            local=weather.local(when), outdoor_c=weather.temperature_c(when), sun=weather.sun(when), seed=weather.seed
        )

    def solar_forecast_kw(self, when: datetime) -> float:
        """Return what the panels are expected to make."""
        return self.solar.power_kw(self.forecast.sun(when)) if self.solar else 0.0

    def step(self, seconds: float) -> None:
        """Let any length of time pass."""
        while seconds > 0:
            self._step(min(seconds, LONGEST_STEP_SECONDS))
            seconds -= LONGEST_STEP_SECONDS

    def snapshot(self) -> dict[str, Any]:
        """Return all that can change, as JSON."""
        parts = {
            name: {field: value for field, value in vars(part).items() if isinstance(value, int | float | str)}
            for name, part in self._parts().items()
        }
        return {"time": self.time.isoformat(), "parts": parts}

    def restore(self, snapshot: dict[str, Any]) -> None:
        """Go back to a snapshot."""
        for name, part in self._parts().items():
            vars(part).update(snapshot["parts"].get(name, {}))
        self._move_to(datetime.fromisoformat(snapshot["time"]))

    def _parts(self) -> dict[str, object]:
        parts = {**self.loads, "solar": self.solar, "battery": self.battery, "meter": self.meter}
        return {name: part for name, part in parts.items() if part}

    def _step(self, seconds: float) -> None:
        hours, grid_kw = seconds / 3600, self.grid_kw
        self.meter.imported_kwh += max(grid_kw, 0) * hours
        self.meter.exported_kwh += max(-grid_kw, 0) * hours
        if self.battery:
            self.battery.step(self.battery_kw, hours)
        if self.solar:
            self.solar.energy_kwh += self.solar_kw * hours
        for load in self.loads.values():
            load.step(self.now, hours)
        self._move_to(self.time + timedelta(seconds=seconds))

    def _move_to(self, time: datetime) -> None:
        self.time, self.now = time, self.moment(time)
