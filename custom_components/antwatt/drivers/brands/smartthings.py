"""Samsung's washers, dryers and dishwashers."""

from ..recipes import Recipe, Set, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="Samsung SmartThings",
    appliance=Profile(
        entities={
            "operation": Find("select:operating_state"),
            "ready": Find("binary_sensor:remote_control"),
            "status": Find(
                "sensor:washer_machine_state", "sensor:dryer_machine_state", "sensor:dishwasher_machine_state"
            ),
            "ends": Find("sensor:completion_time"),
        },
        recipe=Recipe(main="operation", states={True: (Set("operation", "run"),)}),
        running=Words("status", yes=("run", "pause"), no=("stop",)),
    ),
)
