"""Problems for the planner's tests: plain ones to state a case, and random ones that use every field."""

from dataclasses import replace
from math import inf

from hypothesis import HealthCheck, given, settings, strategies
import numpy as np

from custom_components.antwatt.planner import Battery, Block, Elastic, PeakCharge, Problem, Programme, Thermal, solve


def for_any(examples):
    """Run a test with `rng` drawn by hypothesis, the same ones each time."""
    fixed = settings(
        max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )
    return lambda test: fixed(given(rng=strategies.integers(0, 2**32).map(np.random.default_rng))(test))


def plan_for(problem, **options):
    return solve(problem, seconds=inf, **options)


def hourly(prices, *devices, **fields):
    """Return a home with slots of an hour. A single number stands for a whole series."""
    series = {"export_price": 0, "import_limit_kw": inf, "fixed_kw": 0, "generation_kw": 0}
    return Problem(
        slot_minutes=60,
        import_price=np.array(prices, float),
        loads=tuple(device for device in devices if not isinstance(device, Battery)),
        batteries=tuple(device for device in devices if isinstance(device, Battery)),
        **{name: np.zeros(len(prices)) + fields.pop(name, value) for name, value in series.items()},
        **fields,
    )


def wash(profile_kw, starts, name="wash", **fields):
    return Programme(id=name, profile_kw=np.array(profile_kw, float), starts=starts, **fields)


def pump(need_steps, window, name="pump", step_kw=1.0, **fields):
    return Elastic(id=name, step_kw=step_kw, window=window, need_steps=need_steps, **fields)


def room(slots, name="room", **fields):
    """Return a room that loses a degree an hour, and gains two for each hour of heating."""
    series = {"gain_c_per_kwh": 2, "ambient_c": 0, "draw_c": 1, "min_c": 20, "max_c": 23}
    series = {key: np.zeros(slots) + fields.pop(key, value) for key, value in series.items()}
    return Thermal(
        id=name, **{"step_kw": 1, "initial_c": 20, "loss_per_hour": 0, "discomfort_cost": 5} | series | fields
    )


def battery(name="battery", **fields):
    sizes = {"initial_kwh": 0, "min_kwh": 0, "max_kwh": 2, "final_kwh": 0, "charge_kw": 2, "discharge_kw": 2}
    return Battery(id=name, **sizes | {"efficiency": 1} | fields)


def pick(rng, *options):
    return options[rng.integers(len(options))]


def number(rng, least, most):
    return int(rng.integers(least, most + 1))


def random_meter(rng, slots):
    """Return a home without devices."""
    price = rng.uniform(pick(rng, -0.1, 0.05, 0.05), 0.4, slots).round(pick(rng, 1, 3))
    blocks = [
        Block(above_kw=rng.uniform(1, 4), surcharge=rng.uniform(0, 0.1, slots)) for _ in range(pick(rng, 0, 0, 2))
    ]
    peak = PeakCharge(
        per_kw=rng.random(), already_kw=rng.uniform(0, 3), counted=pick(rng, None, rng.random(slots) < 0.6)
    )
    home = hourly(
        price,
        export_price=pick(rng, 0.0, 0.06, price - 0.1),
        import_limit_kw=pick(rng, inf, 4, rng.uniform(2, 6, slots)),
        fixed_kw=pick(rng, 0, rng.uniform(0, 2, slots)),
        generation_kw=pick(rng, 0, rng.uniform(-2, 4, slots).clip(0)),
        blocks=tuple(blocks),
        block_mode=pick(rng, "marginal", "whole"),
        peak_charge=pick(rng, PeakCharge(), PeakCharge(), peak),
        export_limit_kw=pick(rng, inf, 1.5, 0),
        overload_cost=pick(rng, 10, 1600),
    )
    return replace(home, slot_minutes=pick(rng, 15, 60))


def random_programme(rng, slots, name, leaders=()):
    length = number(rng, 1, min(3, slots - 2))
    first = number(rng, 0, slots - length - 1)
    starts = range(first, number(rng, first + 1, slots - length))
    return wash(
        rng.uniform(0.1, 2.5, length),
        starts,
        name,
        wait_cost=pick(rng, 0, 0.02),
        after=pick(rng, None, *leaders),
        due=pick(rng, None, number(rng, -1, slots)),
        late_cost=0.1,
        announced=pick(rng, None, number(rng, 0, slots)),
        move_cost=0.03,
        barred=frozenset(start for start in starts[1:] if rng.random() < 0.2),
    )


def random_elastic(rng, slots, name):
    first, highest = pick(rng, 0, number(rng, 0, slots - 1)), pick(rng, 1, 1, 3)
    window = range(first, pick(rng, slots, number(rng, first, slots)))
    return pump(
        number(rng, 0, len(window) * highest + 1),
        window,
        name,
        step_kw=rng.uniform(0.3, 2.5) / highest,
        min_steps=max(highest - 1, 1),
        max_steps=highest,
        min_on=number(rng, 0, 3),
        min_off=number(rng, 0, 3),
        max_off=pick(rng, None, None, 3),
        start_cost=pick(rng, 0, 0.02),
        shortfall_cost=8,
        spare_steps=pick(rng, 0, 0, 2),
        spare_value=0.15,
        exact=True,
        **pick(rng, {}, {"on_for": rng.uniform(0, 3)}, {"off_for": rng.uniform(0, 4)}),
    )


def random_thermal(rng, slots, name):
    sign, highest = pick(rng, 1, -1), pick(rng, 1, 2)
    return room(
        slots,
        name,
        step_kw=2 / highest,
        max_steps=highest,
        initial_c=rng.uniform(18, 25),
        loss_per_hour=rng.uniform(0, 0.1),
        gain_c_per_kwh=sign * rng.uniform(0.8, 1.2, slots),
        ambient_c=21 - sign * 12,
        draw_c=rng.uniform(-1, 0.5, slots).clip(0),
        max_c=pick(rng, 23, inf) if sign > 0 else 23,
        target_c=pick(rng, None, np.full(slots, 21.0)),
        below_target_cost=0.05,
        above_target_cost=0.01,
    )


def random_battery(rng, name, loads=()):
    initial_kwh = pick(rng, rng.uniform(1, 4), rng.uniform(0, 5))
    return battery(
        name,
        initial_kwh=initial_kwh,
        min_kwh=1,
        max_kwh=4,
        final_kwh=pick(rng, 0, min(initial_kwh, 4)),
        charge_kw=rng.uniform(0, 3),
        discharge_kw=rng.uniform(0, 3),
        efficiency=pick(rng, 1, 0.9),
        wear_cost=pick(rng, 0, 0.02),
        left_value=pick(rng, 0, 0.2),
        may_charge_from_grid=pick(rng, True, False),
        may_export=pick(rng, True, False),
        self_use=rng.random() < 0.2,
        never_feeds=tuple(load.id for load in loads if rng.random() < 0.2),
    )


def random_home(rng):
    """Return a home in which every load runs for whole slots."""
    slots, loads = number(rng, 4, 14), []
    for n in range(number(rng, 0, 3)):
        loads.append(random_programme(rng, slots, f"wash{n}", [load.id for load in loads]))
    loads += [random_elastic(rng, slots, f"pump{n}") for n in range(number(rng, 0, 2))]
    loads += [random_thermal(rng, slots, f"room{n}") for n in range(number(rng, 0, 1))]
    batteries = [random_battery(rng, f"battery{n}", loads) for n in range(pick(rng, 0, 0, 1, 1, 2))]
    return replace(random_meter(rng, slots), loads=tuple(loads), batteries=tuple(batteries))


def part_used(rng, problem):
    """Return the home as a live one states it: in the middle of a slot, with runs that end inside slots."""

    def loosened(load):
        if isinstance(load, Elastic):
            return replace(load, exact=False, need_steps=load.need_steps * pick(rng, 1, rng.random()))
        return replace(load, last_share=pick(rng, 1, 0.4)) if isinstance(load, Programme) else load

    return replace(problem, first_share=pick(rng, 1, rng.uniform(0.01, 1)), loads=tuple(map(loosened, problem.loads)))
