"""Hot water: a water heater's setpoint, a plug with a temperature sensor, or a plug alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import State

from ..clock import MINUTE
from ..reason import Reason
from .actuator import Actuator, Change
from .base import Home
from .interruptible import Released
from .setpoint_store import SetpointStore, SetpointStoreMemory
from .shadow_tank import CYCLING_C
from .switches import Switch
from .tank import HotWaterSettings, Tank, TankMemory
from .timed_tank import TimedTank

PLUG_CYCLING_C = 3.0
BLIND_AFTER = 10 * MINUTE


class HotWater(TimedTank):
    """A plug alone, unless the chosen entities allow one of the tanks that go by temperature."""

    def __new__(cls, home: Home, subentry: ConfigSubentry, stored: Mapping[str, Any] | None) -> Any:
        """Return the kind of tank that suits the entities."""
        if is_water_heater(subentry.data["entity_id"]):
            return WaterHeater(home, subentry, stored)
        return PlugTank(home, subentry, stored) if subentry.data.get("temperature_sensor") else super().__new__(cls)


def is_water_heater(entity_id: str) -> bool:
    """Tell a water heater from a plug."""
    return entity_id.startswith("water_heater.")


@dataclass(kw_only=True)
class WaterHeaterMemory(TankMemory, SetpointStoreMemory):
    """What a tank keeps, and what a setpoint does."""


class WaterHeater(Tank[WaterHeaterMemory], SetpointStore[HotWaterSettings, WaterHeaterMemory]):
    """A tank whose setpoint is lowered to the minimum. Its own thermostat keeps that, even if Home Assistant stops."""

    memory_type = WaterHeaterMemory

    def usable(self, state: State) -> bool:
        """Leave alone a heater that is off or set to away."""
        return state.state != STATE_OFF and state.attributes.get("away_mode") != STATE_ON

    def offsets_c(self, own_c: float) -> tuple[float, float]:
        """Go from the minimum to the extra heat that the user allows."""
        return self.possible_c(min(self.settings.min_c - own_c, 0)), self.possible_c(self.settings.extra_c)

    def wanted_offset_c(self, now: datetime) -> float:
        """Put the grid limit first, then the weekly run."""
        own_c = self.own_c or self.settings.min_c
        lowest_c, highest_c = self.offsets_c(own_c)
        if self.shedding:
            return lowest_c
        if self.memory.legionella.running(now):
            needed_c = self.legionella_goal_c(own_c) - own_c
            return needed_c if self.possible_c(needed_c) > needed_c - 1e-6 else needed_c + self.setpoint.step_c
        return min(max(self.planned_offset_c(now), lowest_c), highest_c)

    def estimated_kw(self, now: datetime) -> float | None:
        """Take it to heat while the water is well short of the setpoint."""
        state, water_c = self.setpoint.state, self.water_c(now)
        if state and state.state == STATE_OFF:
            return 0.0
        setpoint_c = self.setpoint.side_c(self.setpoint.value, 1)
        if water_c is None or setpoint_c is None:
            return None
        return self.settings.power_kw * (water_c < setpoint_c - CYCLING_C)


@dataclass(kw_only=True)
class PlugTankMemory(TankMemory):
    """The offset that Antwatt, as the thermostat, keeps to."""

    offset_c: float = 0.0
    moved_at: datetime | None = None


class PlugTank(Tank[PlugTankMemory]):
    """A tank on a plug, which Antwatt switches as a thermostat would."""

    memory_type = PlugTankMemory

    def connect(self) -> None:
        """Take the switch."""
        super().connect()
        self.switch = Switch(self, self.settings.entity_id, self.actuator_memory("switch"))
        self.actuators.append(self.switch)
        self._unread_since: datetime | None = None
        self._blind = False

    @property
    def watched(self) -> set[str]:
        """The entities whose changes the device must see."""
        return super().watched | {self.thermometer}

    @property
    def own_c(self) -> float | None:
        """The temperature to heat to, while there is a plug and a sensor to do it with."""
        return None if self.absent or self._blind else self.settings.hot_c

    @property
    def offset_c(self) -> float:
        """The offset that is kept to. A plug that was switched off by hand is as good as the lowest."""
        if self.manual_until:
            return 0.0 if self.switch.value else self.offsets_c(self.settings.hot_c)[0]
        return self.memory.offset_c

    @property
    def moved_at(self) -> datetime | None:
        """When the offset was last changed."""
        return self.memory.moved_at

    def offsets_c(self, own_c: float) -> tuple[float, float]:
        """Go from the minimum to the extra heat that the user allows."""
        return self.settings.min_c - own_c, self.settings.extra_c

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:
        """Give way to people, and notice a sensor that has failed."""
        super().observe(now, changes)
        if any(change.by_hand for change in changes.values()):
            self.yield_to_person(now)
        self._unread_since = (self._unread_since or now) if self.water_c(now) is None else None
        blind = self._unread_since is not None and now - self._unread_since >= BLIND_AFTER
        if blind != self._blind:
            self._blind = blind
            self.changed()

    def act(self, now: datetime) -> None:
        """Switch by the temperature. Without one, leave the tank to its own thermostat."""
        if self.manual_until:
            return
        if (offset_c := self.planned_offset_c(now)) != self.memory.offset_c and self.free_at(now) <= now:
            self.memory.offset_c, self.memory.moved_at = offset_c, now
        if self.shedding or self._blind:
            self.switch.want(not self.shedding, now)
        elif (water_c := self.water_c(now)) is not None:
            on_below_c, off_from_c = self._switching_c(now)
            self.switch.want(water_c < (off_from_c if self.switch.value else on_below_c), now)

    def released_value(self, actuator: Actuator[Any]) -> Any:
        """Return the chosen state."""
        chosen = self.settings.when_released
        return actuator.found if chosen is Released.AS_FOUND else chosen is Released.ON

    def own_reason(self, now: datetime) -> Reason | None:
        """Say when the sensor has failed."""
        return Reason("no_temperature") if self._blind and not self.shedding else super().own_reason(now)

    def _switching_c(self, now: datetime) -> tuple[float, float]:
        """Return the temperatures at which the plug goes on and off."""
        settings = self.settings
        if self.memory.legionella.running(now):
            return settings.legionella_c + 0.5, self.legionella_goal_c(settings.hot_c)
        if self.memory.offset_c < 0:
            return settings.min_c, min(settings.min_c + PLUG_CYCLING_C, settings.hot_c)
        goal_c = settings.hot_c + min(self.memory.offset_c, settings.extra_c)
        return max(goal_c - PLUG_CYCLING_C, settings.min_c), goal_c
