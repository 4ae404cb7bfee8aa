"""Renault's cars. Some models can be started and stopped."""

from ..recipes import Press, Recipe, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="Renault",
    car=Profile(
        entities={
            "level": Find("sensor:battery_level"),
            "cable": Find("binary_sensor:plugged_in"),
            "status": Find("sensor:charge_state"),
            "start": Find("button:start_charge"),
            "stop": Find("button:stop_charge"),
        },
        recipe=Recipe(
            main="cable",
            states={True: (Press("start"),), False: (Press("stop"),)},
            shows=(Words("status", yes=("charge_in_progress",), no=()),),
            moot=Words("cable", yes=("off",)),
        ),
        unverified="Which models obey a stop.",
        note="The account has 60 calls an hour, so a charger's own commands are preferred.",
    ),
)
