"""Intelligent Octopus, where the supplier starts the car."""

from .brand import Brand, Find, Profile

BRAND = Brand(
    name="Intelligent Octopus",
    car=Profile(
        entities={"dispatches": Find("binary_sensor:*_intelligent_dispatching")},
        usual={"power_kw": 7.4, "phases": 1},
        note="Antwatt sends nothing, and plans the home around the dispatches.",
    ),
)
