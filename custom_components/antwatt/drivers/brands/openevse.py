"""OpenEVSE chargers. The override switch says nothing of charging, but the override select does."""

from ..recipes import Recipe, Set, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="OpenEVSE",
    car=Profile(
        entities={
            "current": Find("number:charge_rate"),
            "override": Find("select:override_state"),
            "cable": Find("binary_sensor:vehicle"),
            "power": Find("sensor:charging_power"),
        },
        recipe=Recipe(
            main="override",
            states={True: (Set("override", "active"),), False: (Set("override", "disabled"),)},
            release=(Set("override", "auto"),),
            shows=(Words("override", no=("disabled",)),),
        ),
        note="It is started and stopped only in releases of Home Assistant that have its override select.",
    ),
)
