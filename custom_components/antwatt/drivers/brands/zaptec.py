"""Zaptec chargers. The switch is there only while the car charges or is paused, so the buttons are used."""

from ...model.clock import MINUTE
from ..recipes import Press, Recipe, Words
from .brand import Brand, Find, Profile, Reach

BRAND = Brand(
    name="Zaptec",
    write_every=15 * MINUTE,
    car=Profile(
        entities={
            "cable": Find("sensor:charger_operation_mode"),
            "power": Find("sensor:total_charge_power"),
            "current": Find("number:available_current", "number:charger_max_current", reach=Reach.PARENT),
            "switch": Find("switch:charger_operation_mode"),
            "resume": Find("button:resume_charging"),
            "stop": Find("button:stop_charging"),
        },
        cable=Words(
            "cable", yes=("connected_requesting", "connected_charging", "connected_finished"), no=("disconnected",)
        ),
        recipe=Recipe(
            main="cable",
            states={True: (Press("resume"),), False: (Press("stop"),)},
            shows=(
                Words("cable", yes=("connected_requesting", "connected_charging"), no=()),
                Words("switch", yes=("on",)),
            ),
            moot=Words("cable", yes=("disconnected",)),
        ),
        note="The installation's current is used if it has one charger, and otherwise the charger's own.",
    ),
)
