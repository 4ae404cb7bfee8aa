"""Volvo's cars, which only report."""

from ..recipes import Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="Volvo",
    car=Profile(
        entities={
            "level": Find("sensor:battery_charge_level"),
            "capacity": Find("sensor:battery_capacity"),
            "target": Find("sensor:target_battery_charge_level"),
            "cable": Find("sensor:charger_connection_status"),
        },
        cable=Words("cable", yes=("connected",), no=("disconnected",)),
    ),
)
