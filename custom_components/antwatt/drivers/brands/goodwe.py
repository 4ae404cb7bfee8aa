"""GoodWe inverters, whose battery can only be held, by its depth of discharge."""

from ...model.signals import Mode
from ..recipes import Present, Recipe, Restore, Set, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="GoodWe",
    battery=Profile(
        entities={
            "level": Find("sensor:goodwe-battery_soc-*"),
            "mode": Find("select:operation_mode"),
            "depth": Find("number:battery_discharge_depth"),
        },
        recipe=Recipe(
            main="depth",
            states={Mode.SELF_USE: (Restore("depth"),), Mode.HOLD: (Set("depth", Present(as_depth=True)),)},
            normal=(Words("mode", yes=("general",)),),
        ),
        unverified="That the depth of discharge holds it.",
        note="A change in the maker's app does not show.",
    ),
)
