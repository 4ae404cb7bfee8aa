"""Whether a search keeps its time limit, on problems up to the largest that is accepted."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from custom_components.antwatt.planner import Battery, Elastic, Problem, Programme, Thermal
from custom_components.antwatt.planner.checks import MOST_DEVICES, MOST_SLOTS
from custom_components.antwatt.planner.problem import Circuit

from .trials import Options, print_table, search, timed

LIMITS = 1, 10
EVERY_SLOT = np.ones(MOST_SLOTS)
DEVICES: dict[str, Callable[[str], Programme | Elastic | Thermal | Battery]] = {
    "Programmes": lambda name: Programme(id=name, profile_kw=np.linspace(0.5, 2, 500), starts=range(MOST_SLOTS - 500)),
    "Loads without run rules": lambda name: Elastic(id=name, step_kw=1, window=range(MOST_SLOTS), need_steps=900),
    "Loads with the largest table": lambda name: Elastic(
        id=name, step_kw=0.1, window=range(MOST_SLOTS), need_steps=2000, max_steps=16, min_on=4, max_off=400
    ),
    "Rooms": lambda name: Thermal(
        id=name,
        step_kw=0.2,
        max_steps=10,
        initial_c=20,
        loss_per_hour=0.02,
        gain_c_per_kwh=0.4 * EVERY_SLOT,
        ambient_c=5 * EVERY_SLOT,
        draw_c=0 * EVERY_SLOT,
        min_c=19 * EVERY_SLOT,
        max_c=22 * EVERY_SLOT,
        discomfort_cost=2,
    ),
    "Batteries": lambda name: Battery(
        id=name, initial_kwh=2, min_kwh=1, max_kwh=10, final_kwh=5, charge_kw=4, discharge_kw=4, efficiency=0.95
    ),
}


def report(_: Options) -> None:
    """Print the time that each search took, as a share of its limit."""
    rows = (
        [kind, count, *(f"{timed(search, _home(kind, count), limit)[1] / limit:.2f}" for limit in LIMITS)]
        for kind in DEVICES
        for count in (10, MOST_DEVICES)
    )
    print_table(f"Time over limit, with {MOST_SLOTS} slots", ("Devices", "How many", *(f"{s} s" for s in LIMITS)), rows)


def _home(kind: str, count: int) -> Problem:
    devices = tuple(DEVICES[kind](str(n)) for n in range(count))
    price = np.random.default_rng(0).uniform(-0.05, 0.4, MOST_SLOTS)
    home = Problem(
        slot_minutes=15,
        import_price=price,
        export_price=0.05 * EVERY_SLOT,
        import_limit_kw=count * EVERY_SLOT,
        fixed_kw=EVERY_SLOT,
        generation_kw=0 * EVERY_SLOT,
        circuits=(Circuit(room_kw=count * EVERY_SLOT / 2, shares={device.id: 1.0 for device in devices[::2]}),),
    )
    return replace(home, **{"batteries" if kind == "Batteries" else "loads": devices})  # type: ignore[arg-type]
