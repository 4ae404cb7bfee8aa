"""SolarEdge Modbus Multi. The inverter takes commands only in Remote Control, and each runs out."""

from ...model.clock import MINUTE
from ...model.signals import Mode
from ..recipes import Recipe, Restore, Set, Steps, Wait, Words
from .brand import Brand, Find, Profile, Reach

SELF_USE = "Maximize Self Consumption"


def _order(command: str) -> Steps:
    fallback = (Set("default", SELF_USE, if_there=True), Set("timeout", 3600, if_there=True))
    return Set("control", "Remote Control"), Wait("command"), *fallback, Set("command", command, always=True)


BRAND = Brand(
    name="SolarEdge Modbus Multi",
    battery=Profile(
        entities={
            "level": Find("sensor:battery_soe"),
            "capacity": Find("sensor:max_energy"),
            "rated_power": Find("sensor:max_charge_power"),
            "control": Find("select:storage_control_mode", reach=Reach.ENTRY),
            "command": Find("select:storage_command_mode", reach=Reach.ENTRY),
            "default": Find("select:storage_default_mode", reach=Reach.ENTRY),
            "timeout": Find("number:storage_command_timeout", reach=Reach.ENTRY),
            "policy": Find("select:ac_charge_policy", reach=Reach.ENTRY),
        },
        recipe=Recipe(
            main="control",
            states={
                Mode.SELF_USE: (Set("command", SELF_USE, if_there=True), Restore("control")),
                Mode.HOLD: _order("Charge from Solar Power"),
                Mode.CHARGE: _order("Charge from Solar Power and Grid"),
                Mode.EXPORT: _order("Discharge to Maximize Export"),
            },
            renew=dict.fromkeys((Mode.HOLD, Mode.CHARGE, Mode.EXPORT), 50 * MINUTE),
            normal=(Words("control", yes=(SELF_USE, "Remote Control")), Words("command", yes=(SELF_USE,))),
            leaves=("default", "timeout"),
        ),
        grid_charging=Words("policy", no=("Disabled",)),
        unverified="That a command falls back to the default mode when it runs out.",
        note="Switch on the integration's storage control. Antwatt sets the time-out to an hour and the "
        "default to self-use, and leaves the limits alone to spare the flash.",
    ),
)
