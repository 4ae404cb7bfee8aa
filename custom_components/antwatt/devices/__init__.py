"""The kinds of device, by subentry type. Each folder is one kind, built from what is in `parts/`."""

from . import battery, car, elastic, fixed, hot_water, inverter, shiftable, thermostat
from .parts.kind import Kind

KINDS: dict[str, Kind] = {
    "shiftable": shiftable.KIND,
    "elastic": elastic.KIND,
    "thermostat": thermostat.KIND,
    "hot_water": hot_water.KIND,
    "car": car.KIND,
    "battery": battery.KIND,
    "inverter": inverter.KIND,
    "fixed": fixed.KIND,
}
