"""Peblar chargers."""

from ..recipes import Recipe, Set, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="Peblar",
    car=Profile(
        entities={
            "switch": Find("switch:charge"),
            "cable": Find("sensor:cp_state"),
            "power": Find("sensor:power_total"),
            "current": Find("number:charge_current_limit"),
            "phases": Find("switch:force_single_phase"),
        },
        cable=Words("cable", yes=("suspended", "charging"), no=("no_ev_connected",)),
        recipe=Recipe(
            main="switch",
            states={True: (Set("switch", True),), False: (Set("switch", False),)},
            shows=(Words("switch", yes=("on",)),),
        ),
    ),
)
