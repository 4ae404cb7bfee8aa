"""Zendure's manager, whose manual power is negative for charging."""

from ...model.signals import Mode
from ..recipes import Level, Recipe, Restore, Set, Words
from .brand import Brand, Find, Profile

MANUAL = Set("operation", "manual")

BRAND = Brand(
    name="Zendure",
    battery=Profile(
        entities={
            "level": Find("sensor:global_soc"),
            "capacity": Find("sensor:total_kwh"),
            "operation": Find("select:operation"),
            "watts": Find("number:manual_power"),
        },
        recipe=Recipe(
            main="operation",
            states={
                Mode.SELF_USE: (Set("operation", "smart"), Restore("watts")),
                Mode.HOLD: (Set("operation", "smart_charging"),),
                Mode.CHARGE: (Set("watts", Level(-1)), MANUAL),
                Mode.EXPORT: (Set("watts", Level()), MANUAL),
            },
            normal=(Words("operation", yes=("smart",)),),
        ),
        note="Pick the device Zendure Manager.",
    ),
)
