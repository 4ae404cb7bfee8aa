"""go-e chargers: a select whose options are digits."""

from ...model.clock import MINUTE
from ..recipes import Recipe, Set, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="go-e",
    car=Profile(
        entities={
            "force": Find("select:frc"),
            "cable": Find("binary_sensor:car_0"),
            "power": Find("sensor:nrg_11"),
            "current": Find("number:amp"),
            "phases": Find("select:psm"),
        },
        recipe=Recipe(
            main="force",
            states={True: (Set("force", "2"),), False: (Set("force", "1"),)},
            release=(Set("force", "0"),),
            shows=(Words("force", no=("1",)),),
        ),
        unverified="Whether the current is kept in flash.",
    ),
    write_every=5 * MINUTE,
)
