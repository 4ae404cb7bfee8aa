"""myenergi's Zappi. Its mode select has the translation key of another setting, so it goes by its id."""

from ..recipes import Recipe, Restore, Set, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="myenergi Zappi",
    car=Profile(
        entities={
            "cable": Find("sensor:*-plug_status"),
            "mode": Find("select:*-charge_mode"),
            "power": Find("sensor:*-power-ct_internal_load"),
        },
        cable=Words(
            "cable", yes=("EV Connected", "Waiting for EV", "EV ready to charge", "Charging"), no=("EV Disconnected",)
        ),
        recipe=Recipe(
            main="mode",
            states={True: (Set("mode", "Fast"),), False: (Set("mode", "Stopped"),)},
            release=(Restore("mode", "Fast"),),
            shows=(Words("mode", no=("Stopped",)),),
        ),
        usual={"power_kw": 7.4, "phases": 1},
        unverified="The name of the clamp that measures the car.",
        note="It is handed back in the mode that you had chosen.",
    ),
)
