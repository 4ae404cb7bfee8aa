"""LG's washers, dryers and dishwashers, which name each part of a programme."""

from ..recipes import Recipe, Set, Words
from .brand import Brand, Find, Profile

RESTING = (
    "initial",
    "power_off",
    "power_on",
    "standby",
    "sleep",
    "reserved",
    "reservation",
    "end",
    "done",
    "complete",
    "running_end",
    "wrinkle_care",
    "cancel",
    "error",
    "power_fail",
    "firmware",
    "fota",
)

BRAND = Brand(
    name="LG ThinQ",
    appliance=Profile(
        entities={
            "operation": Find("select:operation_mode"),
            "ready": Find("binary_sensor:remote_control_enabled"),
            "status": Find("sensor:current_state"),
            "ends": Find("sensor:remain"),
        },
        recipe=Recipe(main="operation", states={True: (Set("operation", "start", always=True),)}),
        running=Words("status", no=RESTING),
        unverified="Whether it must be woken first.",
    ),
)
