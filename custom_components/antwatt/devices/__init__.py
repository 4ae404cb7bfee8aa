"""The kinds of device, by subentry type."""

from .base import AnyDevice
from .battery import HomeBattery
from .car import Car
from .elastic import ElasticLoad
from .fixed import Fixed
from .hot_water import HotWater
from .shiftable import Shiftable
from .thermostat import Thermostat

KINDS: dict[str, type[AnyDevice]] = {
    "shiftable": Shiftable,
    "elastic": ElasticLoad,
    "thermostat": Thermostat,
    "hot_water": HotWater,
    "car": Car,
    "battery": HomeBattery,
    "fixed": Fixed,
}
