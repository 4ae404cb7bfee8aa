"""Ohme chargers: a select that is there only while there is something to charge."""

from ..recipes import Recipe, Set, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="Ohme",
    car=Profile(
        entities={"mode": Find("select:charge_mode"), "cable": Find("sensor:status"), "power": Find("sensor:power")},
        cable=Words("cable", no=("unplugged",)),
        recipe=Recipe(
            main="mode",
            states={True: (Set("mode", "max_charge"),), False: (Set("mode", "paused"),)},
            release=(Set("mode", "smart_charge"),),
            shows=(Words("mode", no=("paused",)),),
            moot=Words("cable", yes=("unplugged", "pending_approval", "finished")),
        ),
        usual={"power_kw": 7.4, "phases": 1},
        note="It is handed back to its own smart charging. Approving a charge is left to you.",
    ),
)
