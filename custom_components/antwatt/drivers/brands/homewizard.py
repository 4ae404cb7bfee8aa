"""HomeWizard's Plug-In Battery. Its mode is a select of the P1 meter, which is another config entry."""

from ...model.signals import Mode
from ..recipes import Recipe, Set, Words
from .brand import Brand, Find, Profile, Reach

BRAND = Brand(
    name="HomeWizard",
    battery=Profile(
        entities={
            "level": Find("sensor:state_of_charge_pct"),
            "power": Find("sensor:active_power_w"),
            "mode": Find("select:battery_group_mode", reach=Reach.INTEGRATION),
        },
        recipe=Recipe(
            main="mode",
            states={
                Mode.SELF_USE: (Set("mode", "zero"),),
                Mode.HOLD: (Set("mode", ("zero_charge_only", "standby")),),
                Mode.CHARGE: (Set("mode", "to_full"),),
            },
            normal=(Words("mode", yes=("zero",)),),
        ),
        answers={"charging_is_positive": True},
        usual={"capacity_kwh": 2.7, "power_kw": 0.8},
        unverified="Whether charging to full ends by itself.",
        note="One select commands all the batteries, so add them as one.",
    ),
)
