"""Whether the car is there, by a sensor that may blink or die."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated

from ...const import LOGGER
from ...control.device import Device
from ...drivers import sensors
from ...drivers.capabilities import Sensor
from ...model.clock import HOUR, MINUTE
from ...model.witness import PAST

# A cable that is back within this time was never out.
BLINK = 2 * MINUTE
# Many chargers start by themselves when the cable goes in.
AUTO_START_TIME = 3 * MINUTE
DEAD_AFTER = 15 * MINUTE
HIDES_A_TRIP = HOUR


@dataclass(kw_only=True)
class CableMemory:
    """What the sensor last said, and when that last changed."""

    plugged: Annotated[bool | None, "plugged"] = None
    changed_at: Annotated[datetime | None, "changed_at", PAST] = None
    out_since: Annotated[datetime | None, "out_since", PAST] = None
    """It has shown as out for too short a time to be sure."""
    lost_at: Annotated[datetime | None, "lost_at", PAST] = None
    elsewhere: Annotated[bool, "elsewhere"] = False
    """The car was last seen away from home, where it may be at somebody else's charger."""
    disproved: Annotated[bool, "disproved"] = False
    """A charge began while the sensor showed no car, so it is not believed until it shows one."""


class Cable:
    """Reports each real arrival and departure once."""

    def __init__(self, device: Device, sensor: Sensor[bool], place: Sensor[bool]) -> None:
        self._device, self._sensor = device, device.watch(sensor)
        self.place = device.watch(place)
        self.memory = device.recall("cable", CableMemory)
        self.away = self._is_dead = self._was_down = self._seen = self._was_quiet = False
        self.is_back = False
        """The sensor has just returned from an outage that was long enough to hide a trip."""

    @property
    def is_in(self) -> bool:
        """Whether the sensor says that the car is there."""
        return self._sensor.entity_id is not None and bool(self.memory.plugged) and not (self.away or self._is_dead)

    @property
    def is_guessed(self) -> bool:
        """Whether the car is taken to be there although the sensor last saw it leave."""
        return self._sensor.entity_id is not None and self.memory.plugged is False and not self.away

    @property
    def may_have_missed_a_trip(self) -> bool:
        """Whether the sensor, or Home Assistant, has been gone for long enough."""
        return self._is_dead or self._was_down

    def explains_a_switch(self, now: datetime) -> bool:
        """Tell whether the charger may have switched itself as the cable went in or out."""
        changed_at = self.memory.changed_at
        return self.away or (changed_at is not None and now - changed_at < AUTO_START_TIME)

    def sense(self, now: datetime, *, drawing: bool, measured: bool) -> bool | None:
        """Return True when the car has arrived, and False when it has left."""
        memory, event, is_out = self.memory, None, False
        self._sense_place()
        if self._sensor.entity_id is not None:
            plugged = False if memory.elsewhere else sensors.value_of(self._sensor)
            self.is_back = plugged is not None and now - (memory.lost_at or now) >= HIDES_A_TRIP
            memory.lost_at = (memory.lost_at or now) if plugged is None else None
            self._is_dead = now - (memory.lost_at or now) >= DEAD_AFTER
            self._was_down = not self._seen and (self._device.home.downtime or timedelta()) >= HIDES_A_TRIP
            self._seen, event = True, self._event(plugged, now)
            shown_out = memory.plugged is False or memory.out_since is not None
            shows_none = memory.plugged is False and not memory.elsewhere
            memory.disproved = shows_none and (memory.disproved or (drawing and self._was_quiet))
            self._was_quiet = shows_none and not drawing and measured
            is_out = shown_out and not (drawing or memory.disproved or self._is_overruled)
        away, self.away = self.away, is_out or memory.elsewhere
        if self.away != away or event is not None:
            LOGGER.debug("%s: is taken to be %s", self._device.name, "away" if self.away else "there")
            self._device.changed(at_once=True)
        return event

    def _sense_place(self) -> None:
        """Keep the last known place, unless somebody asks for a charge while it is not known."""
        if (at_home := sensors.value_of(self.place)) is not None:
            self.memory.elsewhere = not at_home
        elif self.place.entity_id is None or self._device.agenda.run_now:
            self.memory.elsewhere = False

    def _event(self, plugged: bool | None, now: datetime) -> bool | None:
        memory = self.memory
        if memory.plugged is None:
            memory.plugged = plugged
        elif memory.out_since and now - memory.out_since >= BLINK:
            memory.plugged, memory.changed_at, memory.out_since = False, memory.out_since, None
            return False
        elif plugged and not memory.plugged:
            memory.plugged, memory.changed_at = True, now
            return True
        elif plugged:
            memory.out_since = None
        elif plugged is False and memory.plugged:
            memory.out_since = memory.out_since or now
        return None

    @property
    def _is_overruled(self) -> bool:
        """Whether the sensor has been dead for long, or somebody who asks for a charge knows better."""
        return self._is_dead or (self.memory.lost_at is not None and self._device.agenda.run_now is not None)
