"""SolaX inverters from Gen4 on. Remote control does nothing until its button is pressed, and spares the EEPROM."""

from ...model.clock import MINUTE
from ...model.signals import Mode
from ..recipes import Level, Press, Recipe, Set, Words
from .brand import Brand, Find, Profile, Reach

SEND = (Set("repeat", 3600), Press("trigger"))
FORCE = Set("control", "Enabled Battery Control")

BRAND = Brand(
    name="SolaX",
    battery=Profile(
        entities={
            "level": Find("sensor:*_battery_capacity"),
            "power": Find("sensor:*_battery_power_charge"),
            "use": Find("select:*_charger_use_mode", reach=Reach.ENTRY),
            "control": Find("select:*_remotecontrol_power_control", reach=Reach.ENTRY),
            "watts": Find("number:*_remotecontrol_active_power", reach=Reach.ENTRY),
            "repeat": Find("number:*_remotecontrol_autorepeat_duration", reach=Reach.ENTRY),
            "trigger": Find("button:*_remotecontrol_trigger", reach=Reach.ENTRY),
        },
        recipe=Recipe(
            main="control",
            states={
                Mode.SELF_USE: (Set("control", "Disabled"), Press("trigger")),
                Mode.HOLD: (Set("control", "Enabled No Discharge"), *SEND),
                Mode.CHARGE: (FORCE, Set("watts", Level()), *SEND),
                Mode.EXPORT: (FORCE, Set("watts", Level(-1)), *SEND),
            },
            renew=dict.fromkeys((Mode.HOLD, Mode.CHARGE, Mode.EXPORT), 45 * MINUTE),
            normal=(Words("use", yes=("Self Use Mode",)),),
            leaves=("watts", "repeat"),
        ),
        answers={"charging_is_positive": True},
        note="Other makers' inverters in this integration are only read.",
    ),
)
