"""Huawei's LUNA batteries. A forced charge ends with its duration, even if Home Assistant is gone."""

from ...model.clock import MINUTE
from ...model.signals import Mode
from ..recipes import Call, DeviceOf, Level, Recipe, Restore, Set, Words
from .brand import Brand, Find, Profile, Reach

DEVICE = {"device_id": DeviceOf("level")}
FORCED = DEVICE | {"power": Level(), "duration": 60}
STOP = Call("huawei_solar.stop_forcible_charge", DEVICE)

BRAND = Brand(
    name="Huawei",
    battery=Profile(
        entities={
            "level": Find("sensor:storage_state_of_capacity"),
            "capacity": Find("sensor:storage_rated_capacity"),
            "power": Find("sensor:storage_charge_discharge_power"),
            "rated_power": Find("number:storage_maximum_charging_power", reach=Reach.ENTRY),
            "discharge_limit": Find("number:storage_maximum_discharging_power", reach=Reach.ENTRY),
            "mode": Find("select:storage_working_mode_settings", reach=Reach.ENTRY),
            "from_grid": Find("switch:storage_charge_from_grid_function", reach=Reach.ENTRY),
        },
        recipe=Recipe(
            main="discharge_limit",
            states={
                Mode.SELF_USE: (STOP, Restore("discharge_limit")),
                Mode.HOLD: (Set("discharge_limit", 0), STOP),
                Mode.CHARGE: (Restore("discharge_limit"), Call("huawei_solar.forcible_charge", FORCED)),
                Mode.EXPORT: (Restore("discharge_limit"), Call("huawei_solar.forcible_discharge", FORCED)),
            },
            renew=dict.fromkeys((Mode.CHARGE, Mode.EXPORT), 45 * MINUTE),
            normal=(Words("mode", yes=("maximise_self_consumption",)), Words("discharge_limit", no=(0,))),
        ),
        grid_charging=Words("from_grid", yes=("on",)),
        answers={"charging_is_positive": True},
        unverified="Whether a forced charge needs charging from the grid to be switched on.",
        note="The integration needs its elevated permissions.",
    ),
)
