"""Fronius inverters with Modbus, whose battery can be held but not charged."""

from ...model.signals import Mode
from ..recipes import Recipe, Restore, Set
from .brand import Brand, Find, Profile, Reach

BRAND = Brand(
    name="Fronius",
    battery=Profile(
        entities={
            "level": Find("sensor:state_of_charge"),
            "capacity": Find("sensor:capacity_maximum"),
            "power": Find("sensor:power_battery", reach=Reach.ENTRY),
            "limit": Find("number:battery_discharge_power_limit", reach=Reach.ENTRY),
            "limited": Find("switch:battery_discharge_power_limit_enabled", reach=Reach.ENTRY),
        },
        recipe=Recipe(
            main="limited",
            states={
                Mode.SELF_USE: (Restore("limit"), Restore("limited")),
                Mode.HOLD: (Set("limit", 0), Set("limited", True)),
            },
        ),
    ),
)
