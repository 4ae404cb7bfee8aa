"""A load's own power sensor."""

from ...control.device import Device
from ...drivers import history, sensors
from ...model.slots import Slots
from ...planner.problem import Floats


class Meter:
    """What a load draws and has drawn. It answers for a load without a sensor too."""

    def __init__(self, device: Device) -> None:
        self._hass, self._settings = device.hass, device.settings
        self._sensor = device.watch(sensors.load_power(device.hass, device.settings.power_sensor))

    @property
    def exists(self) -> bool:
        """Whether there is a sensor."""
        return self._sensor.entity_id is not None

    def power_kw(self) -> float | None:
        """Return the measured draw, if it can be believed."""
        return sensors.value_of(self._sensor)

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Return the draw in past slots: as measured, or else by whether the load was on."""
        settings = self._settings
        if settings.power_sensor:
            return await history.async_power_kw(self._hass, settings.power_sensor, slots)
        return await history.async_on_off_kw(self._hass, settings.entity_id, slots, settings.power_kw)
