"""A tank's heating rate and the use of its water are learnt from its temperature."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from custom_components.antwatt.learning.tank import fit_water, usual_water
from demo.physics.load import Moment
from demo.physics.thermal import Tank

USUAL = usual_water(power_kw=3.6, litres=120)


def tank_past(days, seed):
    tank, rows = Tank(), []
    for quarter in range(days * 96):
        water_c, before_kwh = round(tank.water_c, 1), tank.energy_kwh
        for minute in range(15):
            when = datetime(2027, 1, 1, tzinfo=UTC) + timedelta(minutes=15 * quarter + minute)
            tank.step(Moment(local=when, outdoor_c=0, sun=0, seed=seed), 1 / 60)
        rows.append((water_c, (tank.energy_kwh - before_kwh) * 4 / tank.rated_kw))
    return *np.array(rows).T, np.arange(len(rows)) % 96


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("metered", "tolerance"), [(True, 0.15), (False, 0.45)])
def test_the_rate_the_daily_use_and_its_times_are_found(seed, metered, tolerance):
    water_c, shares, quarters = tank_past(7, seed)
    used_kwh = shares.sum() * 3.6 / 4 / 7 - 24 * Tank().loss_kw_per_k * 40

    water = fit_water(USUAL, water_c, shares if metered else shares * np.nan, quarters)

    assert water.model.rate_c_per_hour == pytest.approx(usual_water(3.6, 250).model.rate_c_per_hour, rel=0.05)
    assert water.daily_kwh(3.6) == pytest.approx(used_kwh, rel=tolerance)
    assert water.taps_c_per_hour[24:34].sum() + water.taps_c_per_hour[74:88].sum() > 0.9 * water.taps_c_per_hour.sum()


def test_one_day_or_a_stuck_sensor_gives_no_model():
    water_c, shares, quarters = tank_past(3, 0)

    assert fit_water(USUAL, water_c[:96], shares[:96], quarters[:96]) is None
    assert fit_water(USUAL, water_c * 0 + 55, shares, quarters) is None
