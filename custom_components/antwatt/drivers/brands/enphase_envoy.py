"""Enphase batteries. The controls are on the Enpower device, or else on the Envoy."""

from ...model.signals import Mode
from ..recipes import Present, Recipe, Restore, Set, Words
from .brand import Brand, Find, Profile, Reach

BRAND = Brand(
    name="Enphase",
    battery=Profile(
        entities={
            "level": Find("sensor:battery_level"),
            "capacity": Find("sensor:max_capacity"),
            "mode": Find("select:storage_mode", reach=Reach.ENTRY),
            "reserve": Find("number:reserve_soc", reach=Reach.ENTRY),
            "from_grid": Find("switch:charge_from_grid", reach=Reach.ENTRY),
        },
        recipe=Recipe(
            main="mode",
            states={
                Mode.SELF_USE: (Set("mode", "self_consumption"), Restore("reserve")),
                Mode.HOLD: (Set("mode", "self_consumption"), Set("reserve", Present())),
                Mode.CHARGE: (Set("mode", "backup"),),
            },
            normal=(Words("mode", yes=("self_consumption",)),),
        ),
        grid_charging=Words("from_grid", yes=("on",)),
        unverified="That backup mode charges, and that current firmware obeys at all.",
    ),
)
