"""A power sensor that may serve several rooms and tanks, as that of a heat pump or of one circuit does."""

from functools import cached_property
from typing import Protocol, runtime_checkable

from ...control.device import Device
from .meter import Meter


@runtime_checkable
class Estimating(Protocol):
    """A device that can say what it draws without a meter."""

    def estimated_kw(self) -> float | None:
        """Return what its state suggests."""


class SharedMeter:
    """Splits the reading among those that say that they run, or among all if none does."""

    def __init__(self, device: Device) -> None:
        self._device, self.meter = device, Meter(device)

    @cached_property
    def _sharers(self) -> list[tuple[Device, Estimating]]:
        sensor = self._device.settings.power_sensor
        same = (each for each in self._device.home.devices.values() if sensor and each.settings.power_sensor == sensor)
        return [(each, each.behaviour) for each in same if isinstance(each.behaviour, Estimating)]

    @property
    def is_own(self) -> bool:
        """Whether there is a sensor that measures this device alone."""
        return self.meter.exists and len(self._sharers) < 2

    def own_kw(self) -> float | None:
        """Return the reading, if it is of this device alone."""
        return self.meter.power_kw() if self.is_own else None

    def power_kw(self) -> float | None:
        """Return this device's part of the reading."""
        if (power_kw := self.meter.power_kw()) is None or self.is_own:
            return power_kw
        parts_kw = {each: behaviour.estimated_kw() or 0.0 for each, behaviour in self._sharers}
        if not any(parts_kw.values()):
            parts_kw = {each: each.settings.power_kw for each in parts_kw}
        return power_kw * parts_kw[self._device] / sum(parts_kw.values())
