"""Wallbox chargers. The switch is unavailable without a car, and while the charger is locked."""

from ...model.clock import MINUTE
from ..recipes import Recipe, Set, Words
from .brand import Brand, Find, Profile

NO_CAR = ("Ready", "Locked", "Disconnected")
QUEUED = tuple(f"Waiting in queue by {what}" for what in ("Power Sharing", "Power Boost", "Eco-Smart"))
CAR = (
    "Charging",
    "Discharging",
    "Paused",
    "Scheduled",
    "Waiting",
    "Waiting for car demand",
    "Waiting MID failed",
    "Waiting MID safety margin exceeded",
    "Locked, car connected",
    *QUEUED,
)

BRAND = Brand(
    name="Wallbox",
    write_every=5 * MINUTE,
    car=Profile(
        entities={
            "switch": Find("switch:pause_resume"),
            "cable": Find("sensor:status_description"),
            "power": Find("sensor:charging_power"),
            "current": Find("number:maximum_charging_current"),
        },
        cable=Words("cable", yes=CAR, no=NO_CAR),
        recipe=Recipe(
            main="cable",
            states={True: (Set("switch", True),), False: (Set("switch", False),)},
            shows=(Words("switch", yes=("on",)),),
            moot=Words("cable", yes=(*NO_CAR, "Locked, car connected")),
        ),
    ),
)
