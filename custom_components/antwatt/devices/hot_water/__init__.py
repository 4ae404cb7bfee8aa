"""Hot water: a water heater's setpoint, a button for a one-time charge, or a plug with or without a sensor."""

from typing import Any

from ...control.behaviour import Behaviour
from ...control.device import Device
from ...drivers.entities import only_starts
from ...drivers.setpoints import is_water_heater
from ...storage import records
from ..parts.kind import Kind
from .charge import ChargeButton
from .form import HotWaterFlow
from .settings import HotWaterSettings
from .tank import Tank
from .thermostats import OwnThermostat, PlugThermostat
from .timed import TimedTank


def _build(device: Device) -> Behaviour[Any]:
    settings = records.load_answers(HotWaterSettings, device.answers)
    if is_water_heater(settings.entity_id):
        return Tank(device, settings, OwnThermostat(device, settings))
    if only_starts(settings.entity_id):
        return Tank(device, settings, ChargeButton(device, settings))
    if settings.temperature_sensor:
        return Tank(device, settings, PlugThermostat(device, settings))
    return TimedTank(device, settings)


KIND = Kind(_build, HotWaterFlow)
