"""A tank that keeps itself warm, and that Antwatt can only ask to heat up once."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from ...control.channel import Release
from ...control.device import Device
from ...drivers.entities import StartButton
from ...model.reason import Reason
from ..parts.heat_store import Heater
from .settings import HotWaterSettings
from .thermostats import Aim, KeptOffset

# A tank that is this near to hot would not take a charge.
FULL_WITHIN_C = 4.0


@dataclass(kw_only=True)
class ChargeMemory(KeptOffset):
    """Whether the plan leaves the tank to itself, and whether a charge is owed once it no longer does."""

    owed: Annotated[bool, "owed"] = False
    asked: Annotated[bool, "asked"] = False


class ChargeButton:
    """Presses once where the plan would raise a setpoint again."""

    movable = False
    hindrance: Reason | None = None
    goal_c: float | None = None
    setpoint = None
    has_baseline = False
    wasted_kw = 0.0

    def __init__(self, device: Device, settings: HotWaterSettings) -> None:
        self._device, self._settings = device, settings
        self._button = device.channel("charge", StartButton(device.hass, settings.entity_id), bool, Release(never=True))
        self._memory = device.recall("charges", ChargeMemory)
        self.heater: Heater = self

    @property
    def reachable(self) -> bool:
        """Whether the button is there."""
        return self._button.value is not None

    @property
    def own_c(self) -> float | None:
        """The temperature that a charge gives."""
        return None if self._device.absent else self._settings.hot_c

    @property
    def offset_c(self) -> float:
        """The offset that the plan is at."""
        return self._memory.offset_c

    @property
    def moved_at(self) -> datetime | None:
        """When that was last changed."""
        return self._memory.moved_at

    def sense(self, now: datetime, water_c: float | None) -> None:
        """Read the button."""
        self._button.observe(now)

    def offsets_c(self, own_c: float, gap_c: float) -> tuple[float, float]:
        """Go from where the tank heats by itself to where a charge ends."""
        return self._settings.min_c - own_c, 0.0

    def drive(self, aim: Aim, now: datetime) -> None:
        """Press, if a charge is owed and the water is not hot anyway."""
        memory = self._memory
        if aim.may_move:
            memory.move(aim.offset_c, now)
        memory.owed |= memory.offset_c < 0 or (aim.asked and not memory.asked)
        memory.asked = aim.asked
        is_hot = aim.water_c is not None and aim.water_c > self._settings.hot_c - FULL_WITHIN_C
        is_due = memory.owed and memory.offset_c >= 0 and not (is_hot or aim.shedding or aim.resting)
        if self._button.has(True) and not self._button.calling:
            memory.owed = False
            self._button.forget()
        elif is_due:
            self._button.set(True, now, aim.why)

    def is_heating(self, water_c: float | None) -> bool | None:
        """Tell nothing: the button does not show it."""
        return None

    def details(self, planned_offset_c: float) -> dict[str, Any]:
        """Return none: it has no setpoint to show."""
        return {}

    def forget(self) -> None:
        """Do nothing: a button has nothing to learn."""
