"""Miele appliances. The start button comes disabled, and is available only while it would work."""

from ..recipes import Press, Recipe, Words
from .brand import Brand, Find, Profile

BRAND = Brand(
    name="Miele",
    appliance=Profile(
        entities={
            "start": Find("button:start"),
            "ready": Find("binary_sensor:mobile_start"),
            "status": Find("sensor:status"),
            "ends": Find("sensor:remaining_time"),
        },
        recipe=Recipe(main="status", states={True: (Press("start"),)}),
        running=Words(
            "status",
            yes=("in_use", "pause", "rinse_hold"),
            no=(
                "off",
                "on",
                "idle",
                "programmed",
                "waiting_to_start",
                "program_ended",
                "program_interrupted",
                "failure",
            ),
        ),
        unverified="Which status goes with an allowed start.",
    ),
)
