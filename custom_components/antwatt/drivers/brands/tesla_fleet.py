"""Tesla's cars, which are their own chargers, and the Powerwall, which is steered by its backup reserve."""

from ...model.clock import MINUTE
from ...model.signals import Mode
from ..recipes import Present, Recipe, Restore, Set, Words
from .brand import Brand, Find, Profile

CAR = Profile(
    entities={
        "switch": Find("switch:charge_state_charging_state"),
        "status": Find("sensor:charge_state_charging_state"),
        "cable": Find("binary_sensor:charge_state_conn_charge_cable"),
        "level": Find("sensor:charge_state_battery_level"),
        "power": Find("sensor:charge_state_charger_power"),
        "current": Find("number:charge_state_charge_current_request"),
        "target": Find("number:charge_state_charge_limit_soc"),
    },
    recipe=Recipe(
        main="switch",
        states={True: (Set("switch", True),), False: (Set("switch", False),)},
        shows=(Words("switch", yes=("on",)),),
        moot=Words("status", yes=("complete", "disconnected", "no_power")),
    ),
    note="A command wakes the car, so it is not started or stopped while it is full, unplugged or away.",
)
POWERWALL = Profile(
    entities={
        "level": Find("sensor:percentage_charged"),
        "capacity": Find("sensor:total_pack_energy"),
        "reserve": Find("number:backup_reserve_percent"),
        "mode": Find("select:default_real_mode"),
        "from_grid": Find("switch:components_disallow_charge_from_grid_with_solar_installed"),
    },
    recipe=Recipe(
        main="reserve",
        states={
            Mode.SELF_USE: (Restore("reserve"),),
            Mode.HOLD: (Set("reserve", Present(gap=(80, 100))),),
            Mode.CHARGE: (Set("reserve", 100),),
        },
        normal=(Words("mode", yes=("self_consumption",)), Words("reserve", no=(100,))),
    ),
    grid_charging=Words("from_grid", yes=("on",)),
    usual={"capacity_kwh": 13.5, "power_kw": 3.3},
    unverified="How fast it charges up to its reserve.",
    note="Between 81 and 99% it can only be held at 80%.",
)

BRAND = Brand(name="Tesla Fleet", car=CAR, battery=POWERWALL, write_every=10 * MINUTE)
