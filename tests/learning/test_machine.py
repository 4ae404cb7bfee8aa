"""A heat pump is told from a heater by its draw, and a floor from a radiator by its delay."""

from dataclasses import replace

import numpy as np
import pytest

from custom_components.antwatt.learning.layers import Layers, fit_swing_c
from custom_components.antwatt.learning.machine import Machine, fit_machine
from custom_components.antwatt.learning.room import fit_bias_c, fit_room
from tests.learning.pasts import room_past


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("per_c", "pumps", "modulates"), [(0, False, False), (0.012, True, False), (-0.04, True, True)]
)
def test_the_kind_of_machine_is_found_whatever_its_backup_heat_draws(seed, per_c, pumps, modulates):
    chance = np.random.default_rng(seed)
    outdoor_c = chance.uniform(-8, 10, 400)
    shares = 2 * (1 + per_c * (outdoor_c - 5)) * chance.normal(1, 0.01, 400) + 3 * (chance.random(400) < 0.05)

    machine = fit_machine(Machine(), shares, outdoor_c)

    assert (machine.pumps, machine.modulates) == (pumps, modulates)
    cold, mild = machine.efficiency(np.array([-8.0, 10.0])) * machine.most(np.array([-8.0, 10.0]))
    assert (cold < 0.7 * mild) == pumps
    assert modulates or machine.usual_share == pytest.approx(2, rel=0.02)


def test_steady_weather_says_nothing_of_the_machine():
    assert fit_machine(Machine(), np.ones(400), np.full(400, 3.0)) is None


@pytest.mark.parametrize("lag_hours", [0, 1.5])
def test_heat_that_comes_through_a_floor_is_found_to_be_late(lag_hours):
    past = room_past("heavy", seed=3, days=6)
    # What had to go into a slow floor for this to come out of it.
    drawn = past.shares + lag_hours * 4 * (1 - 0.25 / (lag_hours or 1)) * np.diff(past.shares, prepend=past.shares[0])

    room = fit_room(replace(past, shares=drawn), Machine())

    assert (room.model.lag_hours > 0, room.error_c < 0.3) == (lag_hours > 0, True)


def test_a_thermostats_bias_is_taken_from_the_hours_in_which_it_cycles_at_one_setpoint():
    shares, setpoints_c = np.repeat([0.4, 0, 1], 40), np.full(120, 21.0)
    indoor_c = np.repeat([20.7, 24, 19], 40)

    assert fit_bias_c(indoor_c, setpoints_c, shares) == pytest.approx(-0.3)
    assert fit_bias_c(indoor_c[40:], setpoints_c[40:], shares[40:]) is None


@pytest.mark.parametrize(("heating_minutes", "swing_c"), [(2, 10), (25, None)])
def test_only_a_probe_that_warms_faster_than_the_tank_could_is_a_low_one(heating_minutes, swing_c):
    probe_c = np.tile([*np.linspace(55, 45, 60), *np.linspace(45, 55, heating_minutes + 1)[1:]], 10)

    assert fit_swing_c(np.arange(len(probe_c)) / 60, probe_c, whole_rate_c_per_hour=24) == swing_c


def test_the_water_above_cools_as_it_is_replaced_and_is_given_up_when_the_cold_climbs():
    layers = Layers(swing_c=10, rate_c_per_hour=24)

    def after(probe_c, hours):
        return layers.above_c(55, probe_c=probe_c, goal_c=45, share=1, hours=hours)

    assert 54 < after(36, 0.05) < 55
    assert after(36, 5) == pytest.approx(45, abs=0.5)
    assert after(15, 0.05) < 30
    assert after(58, 0.05) == 58
