"""A load's own power sensor."""

from datetime import datetime, timedelta

import numpy as np

from ...control.device import Device
from ...drivers import history, sensors
from ...drivers.entities import is_select, only_reports
from ...model.slots import Slots
from ...model.witness import Stopwatch
from ...planner.problem import Floats

# A meter that still shows the same draw this long after its plug went off is stuck.
STUCK_AFTER = timedelta(minutes=3)
STANDBY_KW = 0.02
# A plug that drops out while it carries this many times the stated power has most likely tripped.
OVERLOAD = 1.5


class Meter:
    """What a load draws and has drawn. It answers for a load without a sensor too."""

    def __init__(self, device: Device) -> None:
        self._hass, self._settings = device.hass, device.settings
        self._sensor = device.watch(sensors.load_power(device.hass, device.settings.power_sensor))
        self._last_kw: float | None = None
        self._unpowered = Stopwatch()
        self._stuck_kw: float | None = None
        self._drew_kw, self._contradicted = 0.0, 0
        self.changed_at: datetime | None = None

    def sense(self, now: datetime, *, powered: bool) -> None:
        """Doubt a draw that stands still without power, until it changes."""
        power_kw = sensors.value_of(self._sensor)
        changed, self._last_kw = power_kw != self._last_kw, power_kw
        if changed:
            self.changed_at, self._stuck_kw = now, None
        if changed or not powered:
            self._contradicted = 0
        drawing = power_kw is not None and power_kw > STANDBY_KW
        if powered and power_kw and drawing:
            self._drew_kw = power_kw
        if self._unpowered.note(drawing and not (powered or changed), now) >= STUCK_AFTER:
            self._stuck_kw = power_kw

    def note_progress(self) -> None:
        """Take other evidence that the load runs. Once may be late news, but twice disproves a meter at rest."""
        self._contradicted += self._last_kw is not None and self._last_kw <= STANDBY_KW
        if self._contradicted > 1:
            self._stuck_kw = self._last_kw

    @property
    def was_overloaded(self) -> bool:
        """Whether its last draw was far more than the load should take."""
        return self._drew_kw > OVERLOAD * self._settings.power_kw

    @property
    def exists(self) -> bool:
        """Whether there is a sensor."""
        return self._sensor.entity_id is not None

    def power_kw(self) -> float | None:
        """Return the measured draw, if it can be believed."""
        power_kw = sensors.value_of(self._sensor)
        return None if power_kw == self._stuck_kw else power_kw

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Return the draw in past slots: as measured, or else by whether the load was on."""
        settings = self._settings
        if settings.power_sensor:
            return await history.async_power_kw(self._hass, settings.power_sensor, slots)
        if is_select(settings.entity_id) or only_reports(settings.entity_id):
            return np.zeros(slots.count)  # Its state does not say whether it ran.
        return await history.async_on_off_kw(self._hass, settings.entity_id, slots, settings.power_kw)
