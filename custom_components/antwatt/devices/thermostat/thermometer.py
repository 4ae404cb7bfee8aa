"""A room's temperature, as far as it can be believed."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from ...common.errors import Repair
from ...control.device import Device
from ...control.trust import Trusted, odd_temperature
from ...drivers import sensors
from ...model.clock import HOUR
from ...model.witness import PAST, Stopwatch

# A room that is short of its setpoint and worked on for this long must change, if only by a tenth.
FROZEN_AFTER = 4 * HOUR


@dataclass(kw_only=True)
class RoomMemory:
    """Whether the device heats or cools, and when the room last needed it to."""

    sign: Annotated[int | None, "sign"] = None
    needed_at: Annotated[datetime | None, "needed_at", PAST] = None
    frozen_c: Annotated[float | None, "frozen_c"] = None
    """The reading that stood still."""


class Thermometer:
    """Doubts a reading that stands still while the device never rests."""

    def __init__(self, device: Device, entity_id: str, memory: RoomMemory) -> None:
        self._device, self._entity_id, self._memory = device, entity_id, memory
        self._sensor = Trusted(device.name, sensors.thermometer(device.hass, entity_id), odd_temperature)
        self._still, self._repair = Stopwatch(), Repair(device.hass, "reading_frozen", device.id)

    @property
    def is_frozen(self) -> bool:
        """Whether it has stood still when it could not have."""
        return self._memory.frozen_c is not None

    @property
    def indoor_c(self) -> float | None:
        """The temperature."""
        return None if self.is_frozen else self._sensor.value

    def sense(self, now: datetime, *, should_move: bool) -> None:
        """Read the sensor."""
        memory, before_c = self._memory, self._sensor.value
        if (indoor_c := self._sensor.sense(now)) not in (None, memory.frozen_c):
            memory.frozen_c = None
        if self._still.note(should_move and indoor_c == before_c, now) >= FROZEN_AFTER:
            memory.frozen_c = indoor_c
            self._device.changed()
        self._repair.show_if(self.is_frozen, name=self._device.name, entity_id=self._entity_id)
