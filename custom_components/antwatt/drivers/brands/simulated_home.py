"""The charger and the battery of Antwatt's own demo home."""

from ...model.signals import Mode
from ..recipes import Level, Recipe, Restore, Set, Words
from .brand import Brand, Find, Profile

POWER = Set("rated_power", Level())

BRAND = Brand(
    name="Simulated home",
    car=Profile(
        entities={
            "cable": Find("binary_sensor:*/Plugged in"),
            "switch": Find("switch:*/None"),
            "current": Find("number:*/Current"),
            "power": Find("sensor:*/Power"),
            "level": Find("sensor:*/Level"),
        },
        recipe=Recipe(
            main="switch",
            states={True: (Set("switch", True),), False: (Set("switch", False),)},
            shows=(Words("switch", yes=("on",)),),
        ),
        usual={"power_kw": 7.4, "phases": 1},
    ),
    battery=Profile(
        entities={
            "level": Find("sensor:battery/Level"),
            "power": Find("sensor:battery/Power"),
            "mode": Find("select:battery/Mode"),
            "rated_power": Find("number:battery/Set power"),
        },
        recipe=Recipe(
            main="mode",
            states={
                Mode.SELF_USE: (Set("mode", "self_use"), Restore("rated_power")),
                Mode.HOLD: (Set("mode", "hold"),),
                Mode.CHARGE: (POWER, Set("mode", "charge")),
                Mode.EXPORT: (POWER, Set("mode", "discharge")),
            },
            normal=(Words("mode", yes=("self_use",)),),
        ),
    ),
)
