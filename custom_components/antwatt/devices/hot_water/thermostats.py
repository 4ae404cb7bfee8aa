"""The two ways to keep a tank at a temperature: its own thermostat, or Antwatt on its plug."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any, Protocol

from ...control.channel import Release
from ...control.device import Device
from ...drivers import sensors
from ...drivers.entities import OnOff
from ...drivers.programmed import OverrideMemory, ProgrammedSetpoint
from ...drivers.setpoints import SetpointEntity
from ...model.clock import MINUTE
from ...model.reason import Figure, Reason
from ...model.witness import PAST
from ..parts.backup import Backup
from ..parts.heat_store import Heater
from ..parts.rules import PLUG
from ..parts.setpoint import Setpoint
from .settings import HotWaterSettings
from .water import CYCLING_C

# A heat-pump tank adds its element from about 10 °C under its setpoint.
CAREFUL_LEAD_C = 8.0
HEAT_PUMP_KW = 1.2
# A compressor gives about three times the heat that an element gives for the same power.
ELEMENT_WASTE = 2 / 3
STARTS_WITHIN = 10 * MINUTE
PLUG_CYCLING_C = 3.0
BLIND_AFTER = 10 * MINUTE
RESTING_C = 10.0


@dataclass(frozen=True, kw_only=True)
class Aim:
    """What a tank is to do now."""

    offset_c: float
    why: Reason
    water_c: float | None
    own_meter_kw: float | None
    may_move: bool
    asked: bool
    """Somebody waits for it, or the water is too cold."""
    can_wait: bool
    """Nobody waits for it, and no set time is near."""
    shedding: bool
    disinfecting: bool
    resting: bool
    """Nobody is home, so it is only kept from frost."""
    for_sun: bool
    """The offset is one for spare sun, which may be higher than a plan's."""
    gap_c: float
    """How far under its setpoint the tank's own thermostat lets the water fall."""


class TankThermostat(Protocol):
    """What a tank asks of whatever keeps its temperature."""

    heater: Heater
    has_baseline: bool
    """It is known what the tank would do without Antwatt."""

    @property
    def setpoint(self) -> Setpoint | None:
        """The tank's own, if that is what is moved."""

    @property
    def wasted_kw(self) -> float:
        """What an element draws beyond what the heat pump beside it would, for the same heat."""

    @property
    def hindrance(self) -> Reason | None:
        """What keeps Antwatt from steering it."""

    def sense(self, now: datetime, water_c: float | None) -> None:
        """Read the entity."""

    @property
    def goal_c(self) -> float | None:
        """The temperature that the tank is told to heat to, if it is known."""

    def offsets_c(self, own_c: float, gap_c: float) -> tuple[float, float]:
        """Return the lowest and the highest offset that can be set."""

    def drive(self, aim: Aim, now: datetime) -> None:
        """Do as the tank says."""

    def is_heating(self, water_c: float | None) -> bool | None:
        """Tell whether the element is likely to be on."""

    def details(self, planned_offset_c: float) -> dict[str, Any]:
        """Return further attributes for the `status` sensor."""

    def forget(self) -> None:
        """Drop what was learnt of it."""


class OwnThermostat:
    """A setpoint that is lowered to the minimum. The heater keeps that, even if Home Assistant stops."""

    has_baseline = True

    def __init__(self, device: Device, settings: HotWaterSettings) -> None:
        plain, memory = SetpointEntity(device.hass, settings.entity_id), device.recall("override", OverrideMemory)
        self._settings, self._setpoint = (
            settings,
            Setpoint(device, ProgrammedSetpoint(plain, None, memory, agreed=False)),
        )
        self._element = Backup(device, CAREFUL_LEAD_C)
        self.heater: Heater = self._setpoint
        self.setpoint = self._setpoint
        self.details, self.forget = self._setpoint.details, self._element.forget

    @property
    def wasted_kw(self) -> float:
        """Most of what the element draws."""
        return ELEMENT_WASTE * self._element.draw_kw

    @property
    def hindrance(self) -> Reason | None:
        """The mode, if it keeps Antwatt out."""
        return None if self._setpoint.movable else Reason("mode_left_alone")

    def sense(self, now: datetime, water_c: float | None) -> None:
        """Read the entity."""
        self._setpoint.sense(now)

    @property
    def goal_c(self) -> float | None:
        """The setpoint that it shows."""
        return self._setpoint.shown_c if self._setpoint.movable else None

    def offsets_c(self, own_c: float, gap_c: float) -> tuple[float, float]:
        """Go from what keeps the minimum to the extra heat that the user allows."""
        setpoint, settings = self._setpoint, self._settings
        return setpoint.possible_c(min(settings.min_c + gap_c - own_c, 0)), setpoint.possible_c(settings.extra_c)

    def drive(self, aim: Aim, now: datetime) -> None:
        """Send the setpoint. Only the grid limit may cut the interval between two changes short."""
        setpoint, offset_c = self._setpoint, self._offset_c(aim)
        sensed_c = None if aim.water_c is None or setpoint.own_c is None else aim.water_c - setpoint.own_c
        self._element.sense(now, None if sensed_c is None else setpoint.offset_c - sensed_c, aim.own_meter_kw)
        may_have_element = self._settings.power_kw <= HEAT_PUMP_KW or self._element.woken_c is not None
        is_urgent = aim.disinfecting or (aim.asked and not aim.can_wait)
        if may_have_element and offset_c > setpoint.offset_c and not is_urgent:
            offset_c = self._element.gentle_c(
                offset_c,
                present_c=setpoint.offset_c,
                sensed_c=sensed_c,
                step_c=setpoint.step_c,
                is_patient=aim.can_wait and sensed_c is not None and self._may_be_heating(now),
            )
        setpoint.drive(offset_c, now, aim.why, may_write=aim.may_move or aim.shedding)

    def _may_be_heating(self, now: datetime) -> bool:
        """Tell whether the compressor runs or is about to, so that a higher setpoint could only add the element."""
        moved_at = self._setpoint.moved_at
        return self._element.is_running or (moved_at is not None and now - moved_at < STARTS_WITHIN)

    def _offset_c(self, aim: Aim) -> float:
        """Put the grid limit first, then the weekly run."""
        setpoint, own_c = self._setpoint, self._setpoint.own_c or self._settings.min_c
        lowest_c, highest_c = self.offsets_c(own_c, 0.0 if aim.shedding else aim.gap_c)
        if aim.resting:
            return min(setpoint.possible_c(RESTING_C - own_c), lowest_c)
        if aim.shedding:
            return lowest_c
        if aim.disinfecting:
            needed_c = self._settings.legionella_goal_c(own_c) - own_c
            return needed_c if setpoint.possible_c(needed_c) > needed_c - 1e-6 else needed_c + setpoint.step_c
        return aim.offset_c if aim.for_sun else min(max(aim.offset_c, lowest_c), highest_c)

    def is_heating(self, water_c: float | None) -> bool | None:
        """Take it to heat while the water is well short of the setpoint."""
        panel, setpoint_c = self._setpoint.panel, self._setpoint.shown_c
        if panel and not panel.on:
            return False
        return None if water_c is None or setpoint_c is None else water_c < setpoint_c - CYCLING_C


@dataclass(kw_only=True)
class KeptOffset:
    """The offset that Antwatt keeps to itself, where the tank has no setpoint to show it."""

    offset_c: Annotated[float, "offset_c"] = 0.0
    moved_at: Annotated[datetime | None, "moved_at", PAST] = None

    def move(self, offset_c: float, now: datetime) -> None:
        """Take an offset, and note the time if it is a new one."""
        if offset_c != self.offset_c:
            self.offset_c, self.moved_at = offset_c, now


class PlugThermostat:
    """Switches a plug by the water's temperature. Without one, it leaves the tank to its own thermostat."""

    setpoint = None
    has_baseline = True
    wasted_kw = 0.0

    def __init__(self, device: Device, settings: HotWaterSettings) -> None:
        self._device, self._settings = device, settings
        release = Release(value=settings.when_released.on)
        self._switch = device.channel("switch", OnOff(device.hass, settings.entity_id), bool, release, PLUG)
        self._memory = device.recall("plug_heater", KeptOffset)
        device.watch(sensors.thermometer(device.hass, settings.thermometer))
        self._unread_since: datetime | None = None
        self._blind = self._for_sun = False
        self.heater: Heater = self

    @property
    def reachable(self) -> bool:
        """Whether the plug can be read."""
        return self._switch.value is not None

    movable = reachable

    @property
    def own_c(self) -> float | None:
        """The temperature to heat to, while there is a plug and a sensor to do it with."""
        return None if self._device.absent or self._blind else self._settings.hot_c

    @property
    def offset_c(self) -> float:
        """The offset that is kept to. A plug that was switched off by hand is as good as the lowest."""
        if self._device.manual_until:
            return 0.0 if self._switch.value else self._settings.min_c - self._settings.hot_c
        return self._memory.offset_c

    @property
    def moved_at(self) -> datetime | None:
        """When the offset was last changed."""
        return self._memory.moved_at

    @property
    def hindrance(self) -> Reason | None:
        """The sensor, if it has failed."""
        return Reason("no_temperature") if self._blind and not self._device.grant.held else None

    def sense(self, now: datetime, water_c: float | None) -> None:
        """Give way to people, and notice a sensor that has failed."""
        if (change := self._switch.observe(now)) and change.by_hand:
            self._device.yield_to_person(now)
        if water_c is not None:
            self._unread_since = None
        elif self._unread_since is None:
            self._unread_since = now
        blind = self._unread_since is not None and now - self._unread_since >= BLIND_AFTER
        if blind != self._blind:
            self._blind = blind
            self._device.changed()

    @property
    def goal_c(self) -> float | None:
        """What a plug that is on heats to at least. One that is off lets the water cool."""
        if self._switch.value is None:
            return None
        return max(self._settings.hot_c + min(self.offset_c, 0), self._settings.min_c) if self._switch.value else 0.0

    def offsets_c(self, own_c: float, gap_c: float) -> tuple[float, float]:
        """Go from the minimum to the extra heat that the user allows."""
        return self._settings.min_c - own_c, self._settings.extra_c

    def drive(self, aim: Aim, now: datetime) -> None:
        """Switch by the temperature."""
        if self._device.manual_until:
            return
        may_move, self._for_sun = aim.may_move or aim.for_sun or self._for_sun, aim.for_sun
        if may_move:
            self._memory.move(aim.offset_c, now)
        if aim.shedding or self._blind:
            self._switch.set(not aim.shedding, now, aim.why)
        elif aim.water_c is not None:
            on_below_c, off_from_c = self._switching_c(aim)
            on = aim.water_c < (off_from_c if self._switch.value else on_below_c)
            figures: dict[str, Figure] = {"water": f"{aim.water_c:.0f}", "goal": f"{off_from_c:.0f}"}
            self._switch.set(on, now, Reason("heats_water" if on else "water_is_warm", figures))

    def _switching_c(self, aim: Aim) -> tuple[float, float]:
        """Return the temperatures at which the plug goes on and off."""
        settings, offset_c = self._settings, self._memory.offset_c
        if aim.resting:
            return RESTING_C - PLUG_CYCLING_C, RESTING_C
        if aim.disinfecting:
            return settings.legionella_c + 0.5, settings.legionella_goal_c(settings.hot_c)
        if offset_c < 0:
            return settings.min_c, min(settings.min_c + PLUG_CYCLING_C, settings.hot_c)
        goal_c = settings.hot_c + (offset_c if aim.for_sun else min(offset_c, settings.extra_c))
        return max(goal_c - PLUG_CYCLING_C, settings.min_c), goal_c

    def is_heating(self, water_c: float | None) -> bool | None:
        """Go by the plug."""
        return self._switch.value

    def details(self, planned_offset_c: float) -> dict[str, Any]:
        """Return none: it has no setpoint to show."""
        return {}

    def forget(self) -> None:
        """Do nothing: a plug has nothing to learn."""
