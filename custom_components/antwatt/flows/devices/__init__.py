"""The dialog of each kind of device, by subentry type."""

from homeassistant.config_entries import ConfigSubentryFlow

from .battery import BatteryFlow
from .car import CarFlow
from .elastic import ElasticFlow
from .fixed import FixedFlow
from .hot_water import HotWaterFlow
from .shiftable import ShiftableFlow
from .thermostat import ThermostatFlow

DEVICE_FLOWS: dict[str, type[ConfigSubentryFlow]] = {
    "shiftable": ShiftableFlow,
    "elastic": ElasticFlow,
    "thermostat": ThermostatFlow,
    "hot_water": HotWaterFlow,
    "car": CarFlow,
    "battery": BatteryFlow,
    "fixed": FixedFlow,
}
