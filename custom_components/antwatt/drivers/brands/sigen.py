"""Sigenergy plants. The controls come disabled, and count only while remote control is on."""

from ...model.signals import Mode
from ..recipes import Level, Recipe, Restore, Set, Wait, Words
from .brand import Brand, Find, Profile

UNLOCK = (Set("remote", True), Wait("mode"))
LIMITS_BACK = (Restore("charge_limit"), Restore("discharge_limit"))

BRAND = Brand(
    name="Sigenergy",
    battery=Profile(
        entities={
            "level": Find("sensor:plant_ess_soc"),
            "capacity": Find("sensor:plant_ess_rated_energy_capacity"),
            "rated_power": Find("sensor:plant_ess_rated_charging_power"),
            "power": Find("sensor:plant_ess_power"),
            "remote": Find("switch:plant_remote_ems_enable"),
            "mode": Find("select:plant_remote_ems_control_mode"),
            "charge_limit": Find("number:plant_ess_max_charging_limit"),
            "discharge_limit": Find("number:plant_ess_max_discharging_limit"),
        },
        recipe=Recipe(
            main="remote",
            states={
                Mode.SELF_USE: (
                    *LIMITS_BACK,
                    Set("mode", "Maximum Self Consumption", if_there=True),
                    Restore("remote"),
                ),
                Mode.HOLD: (*UNLOCK, Set("mode", "Standby")),
                Mode.CHARGE: (*UNLOCK, Set("charge_limit", Level(0.001)), Set("mode", "Command Charging (Grid First)")),
                Mode.EXPORT: (
                    *UNLOCK,
                    Set("discharge_limit", Level(0.001)),
                    Set("mode", "Command Discharging (ESS First)"),
                ),
            },
            normal=(Words("mode", yes=("Maximum Self Consumption",)),),
        ),
        answers={"charging_is_positive": True},
        note="Switch off the integration's read-only mode.",
    ),
)
