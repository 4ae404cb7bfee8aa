"""A room's model is fitted to physics that are not its own, and says nothing where the past does not."""

from dataclasses import replace

import numpy as np
import pytest

from custom_components.antwatt.learning.machine import Machine
from custom_components.antwatt.learning.room import fit_room, forecast_errors_c
from tests.learning.pasts import part, room_past

WEEK = 7 * 96


@pytest.mark.parametrize(("name", "sign"), [("heavy", 1), ("light", 1), ("cooled", -1)])
def test_after_a_week_with_gaps_the_forecast_six_hours_ahead_is_within_half_a_degree(name, sign):
    past = room_past(name, seed=11, days=9, step_c=0.5)
    past.indoor_c[100:130] = past.shares[300:302] = past.outdoor_c[500:520] = np.nan

    errors_c = forecast_errors_c(fit_room(part(past, 0, WEEK), Machine(sign=sign)), part(past, WEEK, None))

    assert np.sqrt(np.mean(errors_c[:, -1] ** 2)) < 0.5


def test_a_past_that_is_short_empty_or_without_heating_gives_no_model():
    past = room_past("heavy", seed=0, days=3)

    assert fit_room(past, Machine())
    assert fit_room(part(past, 0, 96), Machine()) is None
    assert fit_room(replace(past, indoor_c=past.indoor_c * np.nan), Machine()) is None
    assert fit_room(replace(past, shares=past.shares * 0), Machine()) is None
    assert fit_room(past, Machine(sign=-1)) is None


def test_a_setpoint_that_never_moved_does_not_make_a_room_seem_to_hold_more_heat():
    steady, moved = (
        fit_room(room_past("heavy", seed=1, days=7, moves_c=moves), Machine()).model for moves in ([0], [-1, 1])
    )

    assert 0.5 < steady.inertia / steady.rate_c_per_hour / (moved.inertia / moved.rate_c_per_hour) < 1.3
