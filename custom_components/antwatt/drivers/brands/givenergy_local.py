"""GivEnergy inverters, which charge within a slot of the day."""

from ...model.clock import MINUTE
from ...model.signals import Mode
from ..recipes import Call, Clock, DeviceOf, Recipe, Restore, Set, Words
from .brand import Brand, Find, Profile

DEVICE = {"device_id": DeviceOf("level")}
STOP = Call("givenergy_local.disable_timed_charge", DEVICE)
CHARGE = Call(
    "givenergy_local.enable_timed_charge",
    DEVICE | {"start_time": Clock(0), "end_time": Clock(60), "charge_target": 100},
)

BRAND = Brand(
    name="GivEnergy",
    battery=Profile(
        entities={
            "level": Find("sensor:battery_percent"),
            "rated_power": Find("number:battery_charge_limit"),
            "discharge_limit": Find("number:battery_discharge_limit"),
            "pause": Find("select:battery_pause_mode"),
        },
        recipe=Recipe(
            main="discharge_limit",
            states={
                Mode.SELF_USE: (STOP, Restore("discharge_limit")),
                Mode.HOLD: (Set("discharge_limit", 0), STOP),
                Mode.CHARGE: (Restore("discharge_limit"), CHARGE),
            },
            renew={Mode.CHARGE: 45 * MINUTE},
            normal=(Words("discharge_limit", no=(0,)), Words("pause", yes=("Not Paused",))),
        ),
        unverified="Whether the charge slot is kept in flash.",
        note="Antwatt takes over the first charge slot, and leaves timed charging off. "
        "If Home Assistant dies meanwhile, that hour comes back daily.",
    ),
)
