"""Tesla's Wall Connector, which only reports."""

from .brand import Brand, Find, Profile

BRAND = Brand(
    name="Tesla Wall Connector",
    car=Profile(
        entities={"cable": Find("binary_sensor:vehicle_connected"), "power": Find("sensor:total_power_w")},
        note="Pick the car too, which takes the commands.",
    ),
)
