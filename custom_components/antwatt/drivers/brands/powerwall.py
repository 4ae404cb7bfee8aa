"""The Powerwall's local integration. Its one switch takes the house off the grid, and is never touched."""

from .brand import Brand, Find, Profile, Reach

BRAND = Brand(
    name="Tesla Powerwall (local)",
    battery=Profile(
        entities={"level": Find("sensor:*_charge"), "capacity": Find("sensor:battery_capacity", reach=Reach.ENTRY)},
        usual={"capacity_kwh": 13.5, "power_kw": 5},
    ),
)
