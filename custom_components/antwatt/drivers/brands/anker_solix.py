"""Anker's Solarbank. Models with an AC input charge from the grid for as long as a backup charge lasts."""

from ...model.clock import MINUTE
from ...model.signals import Mode
from ..recipes import Call, Clock, EntityOf, Recipe, Set, Words
from .brand import Brand, Find, Profile

PERIOD = {"backup_start": Clock(0, "%Y-%m-%d %H:%M:00"), "backup_end": Clock(60, "%Y-%m-%d %H:%M:00")}
CHARGE = Call(
    "anker_solix.modify_solix_backup_charge", {"entity_id": EntityOf("backup"), "enable_backup": True} | PERIOD
)

BRAND = Brand(
    name="Anker Solix",
    battery=Profile(
        entities={
            "level": Find("sensor:state_of_charge"),
            "capacity": Find("sensor:battery_capacity", "number:battery_capacity"),
            "backup": Find("switch:preset_backup_option"),
            "mode": Find("select:preset_usage_mode"),
        },
        recipe=Recipe(
            main="backup",
            states={Mode.SELF_USE: (Set("backup", False, always=True),), Mode.CHARGE: (CHARGE,)},
            renew={Mode.CHARGE: 45 * MINUTE},
            normal=(Words("mode", yes=("smartmeter", "smartplugs", "backup")),),
        ),
        usual={"power_kw": 1.2},
        unverified="Its level, its size and how fast it charges.",
    ),
)
