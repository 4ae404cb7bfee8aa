"""Marstek's Venus. The controls come disabled, and count only while RS485 control is on."""

from ...model.signals import Mode
from ..recipes import Level, Recipe, Set, Wait, Words
from .brand import Brand, Find, Profile

UNLOCK = (Set("remote", True), Wait("force"))

BRAND = Brand(
    name="Marstek Venus",
    battery=Profile(
        entities={
            "level": Find("sensor:battery_soc"),
            "capacity": Find("sensor:battery_total_energy"),
            "rated_power": Find("number:set_charge_power"),
            "discharge_power": Find("number:set_discharge_power"),
            "remote": Find("switch:rs485_control_mode"),
            "force": Find("select:force_mode"),
            "work": Find("select:user_work_mode"),
        },
        recipe=Recipe(
            main="remote",
            states={
                Mode.SELF_USE: (Set("remote", False), Set("work", "anti_feed", always=True)),
                Mode.HOLD: (*UNLOCK, Set("force", "standby", always=True)),
                Mode.CHARGE: (*UNLOCK, Set("rated_power", Level()), Set("force", "charge", always=True)),
                Mode.EXPORT: (*UNLOCK, Set("discharge_power", Level()), Set("force", "discharge", always=True)),
            },
            normal=(Words("remote", yes=("off",)), Words("work", yes=("anti_feed",))),
            leaves=("force", "rated_power", "discharge_power"),
        ),
    ),
)
