"""SolarEdge Modbus. The inverter takes commands only in remote control, and does not show its time-out."""

from ...model.clock import MINUTE
from ...model.signals import Mode
from ..recipes import Recipe, Restore, Set, Steps, Wait, Words
from .brand import Brand, Find, Profile, Reach

SELF_USE = "maximize_self_consumption"


def _order(command: str) -> Steps:
    return (
        Set("control", "remote_control"),
        Wait("command"),
        Set("default", SELF_USE, if_there=True),
        Set("command", command, always=True),
    )


BRAND = Brand(
    name="SolarEdge Modbus",
    battery=Profile(
        entities={
            "level": Find("sensor:state_of_energy"),
            "capacity": Find("sensor:energy_max", "sensor:rated_energy"),
            "rated_power": Find("sensor:max_charge_power"),
            "control": Find("select:storage_control_mode", reach=Reach.ENTRY),
            "command": Find("select:storage_command_mode", reach=Reach.ENTRY),
            "default": Find("select:storage_default_mode", reach=Reach.ENTRY),
            "policy": Find("select:storage_ac_charge_policy", reach=Reach.ENTRY),
        },
        recipe=Recipe(
            main="control",
            states={
                Mode.SELF_USE: (Set("command", SELF_USE, if_there=True), Restore("control")),
                Mode.HOLD: _order("charge_from_solar"),
                Mode.CHARGE: _order("charge_from_solar_and_grid"),
                Mode.EXPORT: _order("discharge_to_maximize_export"),
            },
            renew=dict.fromkeys((Mode.HOLD, Mode.CHARGE, Mode.EXPORT), 50 * MINUTE),
            normal=(Words("control", yes=(SELF_USE, "remote_control")), Words("command", yes=(SELF_USE,))),
            leaves=("default",),
        ),
        grid_charging=Words("policy", no=("disabled",)),
        unverified="That a command lasts an hour.",
    ),
)
