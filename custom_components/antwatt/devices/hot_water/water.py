"""A tank's temperature as far as it can be believed, and whether the tank heats when it should."""

from collections import deque
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated

from ...common.errors import Repair
from ...control.device import Device
from ...control.trust import Trusted, odd_temperature
from ...drivers import sensors
from ...drivers.setpoints import is_water_heater
from ...learning.layers import Layers
from ...model.clock import HOUR, MINUTE
from ...model.reason import Reason
from ...model.witness import Stopwatch, witnessed
from ..parts.shared_meter import SharedMeter
from .settings import HotWaterSettings

# How far a tank's thermostat swings to either side of its setpoint.
CYCLING_C = 2.0
# A tank cools by degrees in this time, so a sensor that has said nothing is stuck.
SILENT_FOR = 12 * HOUR
FROZEN_WHILE_RESTING = 6 * HOUR
FROZEN_WHILE_HEATING = HOUR
# A thermostat may well let the water sag this far under its setpoint.
SAG_C = CYCLING_C + 0.25
TREND = 15 * MINUTE
# A faster fall is a tap, which hides whether the tank heats.
COOLING_C_PER_HOUR = 6.0
RECOVERED_C = 3.0
WIDEST_GAP_C = 12.0
NOT_HEATING_AFTER = HOUR


@dataclass(kw_only=True)
class WaterMemory:
    """What is in doubt, and what was learnt of the tank's thermostat."""

    frozen_c: Annotated[float | None, "frozen_c"] = None
    sags_c: Annotated[list[float], "sags_c"] = field(default_factory=list)
    """How far under its setpoint it let the water fall, the last times that this was too cold."""
    too_cold: Annotated[bool, "too_cold"] = False
    above_c: Annotated[float | None, "above_c"] = None
    """The water above a low probe."""


class WaterWatch:
    """Reads the probe, and sets it against what the tank was told."""

    def __init__(self, device: Device, settings: HotWaterSettings, meter: SharedMeter) -> None:
        self._device, self._settings, self._meter = device, settings, meter
        self._probe = Trusted(device.name, sensors.thermometer(device.hass, settings.thermometer), odd_temperature)
        self._memory = device.recall("water", WaterMemory)
        self._repair = Repair(device.hass, "reading_frozen", device.id)
        self._resting, self._heating, self._told, self._unheeded = (Stopwatch() for _ in range(4))
        self._past: deque[tuple[datetime, float]] = deque()
        self._stands_still = False
        self.is_idle = False
        """It is told to heat, and has not got warmer for a quarter of an hour."""
        self.probe_c: float | None = None
        """The reading, if it can be believed."""
        self.layers: Layers | None = None
        """Set if the probe sits low."""
        self._layered_at: datetime | None = None

    @property
    def water_c(self) -> float | None:
        """The temperature of the water that comes out."""
        above_c = self._memory.above_c if self.layers else None
        return self.probe_c if above_c is None or self.probe_c is None else above_c

    @property
    def is_frozen(self) -> bool:
        """Whether the probe has stood still when it could not have."""
        return self._memory.frozen_c is not None

    @property
    def too_cold(self) -> bool:
        """Whether the tank let the water fall under its minimum, and must be given its whole setpoint."""
        return self._memory.too_cold

    @property
    def gap_c(self) -> float:
        """How far above the minimum the setpoint must stay. Once is not enough to say."""
        sags_c = self._memory.sags_c
        return sags_c[-1] if len(sags_c) > 1 and not self.layers else 0.0

    @property
    def trouble(self) -> Reason | None:
        """What is wrong."""
        if self.is_frozen:
            return Reason("reading_frozen")
        return Reason("not_heating") if self._unheeded.elapsed >= NOT_HEATING_AFTER else None

    def sure_since(self, since: datetime | None) -> bool:
        """Tell whether the probe has shown since a moment that it is alive, and shows nothing odd."""
        changed_at = self._probe.changed_at
        return since is not None and changed_at is not None and changed_at > since and not self._probe.doubted

    def read(self, now: datetime) -> None:
        """Read the probe."""
        before_c, value_c, memory = self._probe.value, self._probe.sense(now), self._memory
        self._stands_still = value_c is not None and value_c == before_c
        if value_c not in (None, memory.frozen_c):
            memory.frozen_c = None
        reading = self._probe.reading
        self.probe_c = reading.value if reading and now - reading.at < SILENT_FOR and not self.is_frozen else None

    def follow_layers(self, now: datetime, setpoint_c: float | None) -> None:
        """Work out the water above a low probe. After a gap in the readings, it is taken to be no hotter than set."""
        memory, probe_c, power_kw = self._memory, self.probe_c, self._meter.own_kw()
        if self.layers is None:
            return
        since, self._layered_at = self._layered_at, now
        if probe_c is None or power_kw is None or setpoint_c is None:
            memory.above_c = None
            return
        hours, usual_c = witnessed(since, now) / HOUR, min(setpoint_c, probe_c + self.layers.swing_c)
        before_c = memory.above_c if memory.above_c is not None and (hours or since == now) else usual_c
        share = power_kw / self._settings.power_kw
        memory.above_c = self.layers.above_c(before_c, probe_c=probe_c, goal_c=setpoint_c, share=share, hours=hours)

    def check(self, now: datetime, goal_c: float | None) -> None:
        """Set the temperature against the one that the tank is told to heat to, if it is steered."""
        memory, water_c, was = self._memory, self.probe_c, (self.is_frozen, self.too_cold)
        drawing = (self._meter.power_kw() or 0.0) > self._settings.power_kw / 2
        short_c = 0.0 if goal_c is None or water_c is None else goal_c - water_c
        resting = self._resting.note(self._stands_still and short_c < -RECOVERED_C, now)
        heating = self._heating.note(self._stands_still and drawing, now)
        if water_c is not None and (resting >= FROZEN_WHILE_RESTING or heating >= FROZEN_WHILE_HEATING):
            memory.frozen_c, self.probe_c = water_c, None
        rise_c_per_hour = self._trend(now)
        idle = rise_c_per_hour is not None and rise_c_per_hour <= 0 and not drawing
        swing_c = self.layers.swing_c if self.layers else 0.0
        self.is_idle = self._told.note(idle and short_c > SAG_C + swing_c, now) >= TREND
        self._unheeded.note(idle and short_c > self._widest_gap_c + swing_c / 2, now)
        self._check_minimum(short_c, idle and (rise_c_per_hour or 0.0) > -COOLING_C_PER_HOUR)
        self._repair.show_if(self.is_frozen, name=self._device.name, entity_id=self._settings.thermometer)
        if (self.is_frozen, self.too_cold) != was:
            self._device.changed()

    def forget(self) -> None:
        """Expect a thermostat that reheats at once."""
        self._memory.sags_c, self.layers = [], None

    @property
    def _widest_gap_c(self) -> float:
        """How far short of its goal the water may be without heating."""
        return WIDEST_GAP_C if is_water_heater(self._settings.entity_id) else WIDEST_GAP_C / 2

    def _check_minimum(self, short_c: float, cooling: bool) -> None:
        memory, water_c, min_c = self._memory, self.water_c, self._settings.min_c
        if water_c is None or water_c >= min_c + RECOVERED_C:
            memory.too_cold = False
        elif cooling and water_c < min_c - SAG_C and short_c > SAG_C and not memory.too_cold:
            memory.too_cold, memory.sags_c = True, [*memory.sags_c, min(short_c, WIDEST_GAP_C)][-2:]

    def _trend(self, now: datetime) -> float | None:
        """Return the change in an hour, as the last quarter-hour shows it."""
        past = self._past
        if self.probe_c is None:
            past.clear()
            return None
        if not past or now - past[-1][0] >= MINUTE:
            past.append((now, self.probe_c))
        while len(past) > 1 and now - past[1][0] >= TREND:
            past.popleft()
        at, then_c = past[0]
        return (self.probe_c - then_c) / ((now - at) / HOUR) if now - at >= TREND else None
