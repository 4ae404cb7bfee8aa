"""KEBA chargers. The integration is set up in YAML and has no device, so one of its entities is chosen instead."""

from ..recipes import Call, Level, Recipe
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="KEBA",
    car=Profile(
        entities={"cable": Find("binary_sensor:plug_state"), "power": Find("sensor:charging_power")},
        recipe=Recipe(
            main="cable",
            states={
                True: (Call("keba.enable"), Call("keba.set_current", {"current": Level()})),
                False: (Call("keba.disable"),),
            },
        ),
        note="It has no device: choose its plug sensor as the charger. It does not show whether it is enabled.",
    ),
)
