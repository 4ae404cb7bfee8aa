"""Hot water: a water heater's setpoint, a plug with a temperature sensor, or a plug alone."""

from typing import Any

from ...control.behaviour import Behaviour
from ...control.device import Device
from ...drivers.setpoints import is_water_heater
from ...storage import records
from ..parts.kind import Kind
from .form import HotWaterFlow
from .settings import HotWaterSettings
from .tank import Tank
from .thermostats import OwnThermostat, PlugThermostat
from .timed import build_timed_tank


def _build(device: Device) -> Behaviour[Any]:
    settings = records.load_answers(HotWaterSettings, device.answers)
    if is_water_heater(settings.entity_id):
        return Tank(device, settings, OwnThermostat(device, settings))
    if settings.temperature_sensor:
        return Tank(device, settings, PlugThermostat(device, settings))
    return build_timed_tank(device, settings)


KIND = Kind(_build, HotWaterFlow)
