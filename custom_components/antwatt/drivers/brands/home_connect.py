"""Bosch, Siemens and Neff appliances, which have no start button."""

from ..recipes import Call, DeviceOf, Recipe, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="Home Connect",
    appliance=Profile(
        entities={
            "ready": Find("binary_sensor:remote_start"),
            "status": Find("sensor:operation_state"),
            "ends": Find("sensor:program_finish_time"),
        },
        recipe=Recipe(
            main="status",
            states={True: (Call("home_connect.start_selected_program", {"device_id": DeviceOf("status")}),)},
        ),
        running=Words("status", yes=("run", "pause", "actionrequired", "aborting")),
    ),
)
