"""Whatever the room, the setpoints that come of a plan are few, allowed, and none at all on a flat price."""

from datetime import UTC, datetime
from itertools import groupby
from types import SimpleNamespace

import numpy as np
import pytest

from custom_components.antwatt.devices.hot_water import tank
from custom_components.antwatt.devices.parts.heat_offsets import Offsets
from custom_components.antwatt.devices.parts.heat_shift import HeatShift, Leeway
from custom_components.antwatt.devices.thermostat import thermostat
from custom_components.antwatt.learning.heat import Conditions, HeatModel, Warmth
from custom_components.antwatt.learning.machine import Machine
from custom_components.antwatt.learning.tank import usual_water
from custom_components.antwatt.model.outlook import Need, Outlook
from custom_components.antwatt.model.problem import build_problem
from custom_components.antwatt.model.slots import Slots
from custom_components.antwatt.planner import solve

SLOTS = Slots(datetime(2027, 1, 12, 0, 5, tzinfo=UTC))
SAME = np.ones(SLOTS.count)


def any_store(chance, tanks):
    """Return a tank, or a room that is heated or cooled by anything from a tiny to a huge device."""
    if chance.random() < tanks:
        water = usual_water(power_kw=2, litres=chance.uniform(30, 400))
        return water.model, water.conditions(np.arange(SLOTS.count) % 96), 55, (-10, 0), tank.WEIGHTS
    rate, loss, band = (
        chance.choice([-1, 1]) * chance.uniform(0.5, 8),
        chance.uniform(0.02, 0.3),
        chance.uniform(0.5, 2),
    )
    model = HeatModel(rate_c_per_hour=rate, loss_per_hour=loss, coupling_per_hour=chance.choice([0, 0.5]))
    duty = chance.uniform(0, 1) + 0.2 * np.sin(np.arange(SLOTS.count) / 15)
    return model, Conditions.of(21 * loss - rate * duty), 21, (-band, 0, band), thermostat.WEIGHTS


def planned_offsets_c(chance, price, tanks=0.25):
    return offsets_for(price, *any_store(chance, tanks))


def offsets_for(price, model, conditions, own_c, offsets_c, weights, sun_kw=0 * SAME):
    leeway = Leeway(
        setpoint_c=own_c * SAME, offsets_c=offsets_c, lowest_c=offsets_c[0] * SAME, highest_c=offsets_c[-1] * SAME
    )
    held = model.hold(Warmth(own_c, own_c), leeway.setpoint_c, conditions, SLOTS.hours)
    rates = SimpleNamespace(import_price=price, export_price=0 * SAME, blocks=(), block_mode="marginal")
    outlook = Outlook(slots=SLOTS, rates=rates, comfort=0.1, limit_kw=9 * SAME, base_kw=SAME, generation_kw=sun_kw)
    shift = HeatShift(
        id="it",
        outlook=outlook,
        model=model,
        conditions=conditions,
        power_kw=2,
        priority=5,
        weights=weights,
        leeway=leeway,
        held=held,
        ahead=Warmth(0, 0),
    )
    plan = solve(build_problem(outlook, [Need(loads=(shift.load(),))]), seconds=1)
    return Offsets(shift, plan).cheapest_c(present_c=0, locked=2, least=3)


@pytest.mark.parametrize(("pumps", "warmed_in"), [(True, "afternoon"), (False, "night")])
def test_for_a_heat_pump_a_mild_afternoon_beats_a_night_that_is_a_little_cheaper(pumps, warmed_in):
    hour = np.arange(SLOTS.count) / 4 % 24
    times = {"night": hour < 6, "afternoon": (hour >= 12) & (hour < 17)}
    outdoor_c, model = -7 * np.cos((hour - 3) / 24 * 2 * np.pi), HeatModel(rate_c_per_hour=2, loss_per_hour=0.02)
    conditions = Conditions(drift=0.02 * outdoor_c, efficiency=Machine(pumps=pumps).efficiency(outdoor_c), most=SAME)

    offsets_c = offsets_for(0.3 - 0.02 * times["night"], model, conditions, 21, (-1, 0, 1), thermostat.WEIGHTS)

    assert max(times, key=lambda name: offsets_c[times[name]].mean()) == warmed_in


@pytest.mark.parametrize(("strain", "warmed_in"), [(0.01, "weak sun"), (0, "cheap hours")])
def test_a_weak_sun_pays_for_a_machine_that_modulates_but_not_for_one_that_cycles(strain, warmed_in):
    hour = np.arange(SLOTS.count) / 4 % 24
    times = {"cheap hours": hour < 6, "weak sun": (hour >= 9) & (hour < 15)}
    model = HeatModel(rate_c_per_hour=2, loss_per_hour=0.02, strain=strain)
    price, sun_kw = 0.3 - 0.15 * times["cheap hours"], 1.5 * times["weak sun"]

    offsets_c = offsets_for(price, model, Conditions.of(0.3 * SAME), 21, (-1, 0, 1), thermostat.WEIGHTS, sun_kw)

    assert max(times, key=lambda name: offsets_c[times[name]].mean()) == warmed_in


@pytest.mark.parametrize("seed", range(10))
def test_a_flat_price_moves_nothing(seed):
    assert not planned_offsets_c(np.random.default_rng(seed), 0.3 * SAME).any()


@pytest.mark.parametrize("seed", range(24))
def test_a_peak_tomorrow_evening_moves_no_room_this_morning(seed):
    price = 0.3 + 0.3 * (np.arange(SLOTS.count) // 8 == 20)

    assert not planned_offsets_c(np.random.default_rng(seed), price, tanks=0)[:48].any()


@pytest.mark.parametrize("seed", range(10))
def test_each_setpoint_lasts_its_interval(seed):
    chance = np.random.default_rng(seed)
    offsets_c = planned_offsets_c(chance, chance.uniform(-0.2, 0.8, SLOTS.count // 8).repeat(8))

    assert offsets_c.any()
    assert not offsets_c[:2].any()
    assert min([len(list(run)) for _, run in groupby(offsets_c)][1:-1]) >= 3
