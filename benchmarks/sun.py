"""Loads under a moving sky, run by Antwatt and by a plain surplus follower.

python -m pytest -s benchmarks/sun.py

SUN_DAYS and SUN_SEED choose the days. SUN_SKY names a file with the panels' output as a share of their peak, one
number a line and a line a minute from 07:00 on, in place of the made-up sky.
"""

from dataclasses import dataclass
from datetime import timedelta
import os

from homeassistant.util import dt as dt_util
import numpy as np
import pytest

from tests.conftest import home  # noqa: F401
from tests.home import at
from tests.house.roof import FORECAST, KW_PER_A, Roof

DAYS, SEED = int(os.environ.get("SUN_DAYS", "4")), int(os.environ.get("SUN_SEED", "0"))
START, STEP = "2027-06-07 07:00", timedelta(seconds=30)
HOURS, A_DAY = STEP / timedelta(hours=1), timedelta(days=1) // STEP
AN_HOUR = A_DAY // 24
# In the dark nothing moves quickly.
NIGHT_STEPS = 2


@dataclass
class Load:
    """Needs an amount from 07:00 to 07:00. One that has phases is a car."""

    name: str
    need_kwh: float
    most_kw: float
    phases: int = 0

    @property
    def least_kw(self):
        """The lowest power at which it runs."""
        return 6 * self.phases * KW_PER_A or self.most_kw


HOMES = {
    "one_phase": (5, [Load("car", 14, 3.68, 1)]),
    "three_phase": (10, [Load("car", 22, 11.04, 3)]),
    "plugs": (5, [Load("heater", 6, 2), Load("pump", 5.5, 1.1)]),
}


def made_up_sky(chance, minutes):
    """Return a June sun behind clouds that drift by. Each day has its own cover, which changes over the hours."""
    hour = (7 + np.arange(minutes) / 60) % 24
    clear = 0.85 * np.maximum(np.sin(np.pi * (hour - 5.5) / 16), 0) ** 1.5 * (hour > 5.5) * (hour < 21.5)
    cover = np.repeat(chance.uniform(0, 0.9, minutes // 1440 + 1), 1440)[:minutes]
    turns = np.arange(0, minutes + 180, 180)
    cover = np.clip(cover + np.interp(np.arange(minutes), turns, chance.normal(0, 0.2, len(turns))), 0, 1)
    shaded, depth, sky = False, 0.3, []
    for minute in range(minutes):
        if chance.random() < (1 - cover[minute] if shaded else cover[minute]) / 8:
            shaded, depth = not shaded, chance.uniform(0.15, 0.5)
        sky.append(depth if shaded else 1.0)
    return clear * np.convolve(sky, [0.25, 0.5, 0.25], "same")


def weather(peak_kw):
    """Return the sun and the base load for each step, and a forecast for each hour."""
    chance, minutes = np.random.default_rng(SEED), (DAYS + 3) * 1440
    sky = np.resize(np.loadtxt(file), minutes) if (file := os.environ.get("SUN_SKY")) else made_up_sky(chance, minutes)
    sun_kw = peak_kw * np.interp(np.arange(minutes * AN_HOUR // 60) * 60 / AN_HOUR, np.arange(minutes), sky)
    base_kw = np.repeat(chance.uniform(0.2, 0.6, len(sun_kw) // AN_HOUR), AN_HOUR)
    for boil in chance.integers(len(base_kw), size=8 * (DAYS + 3)):
        base_kw[boil : boil + AN_HOUR // 20] += 2
    hourly_kw = np.convolve(sun_kw.reshape(-1, AN_HOUR).mean(axis=1), np.ones(3) / 3, "same")
    return sun_kw, base_kw, hourly_kw * np.repeat(chance.uniform(0.75, 1.25, DAYS + 4), 24)[7 : 7 + len(hourly_kw)]


def by_follower(loads, spare_kw):
    """Start after a minute of surplus, stop after three without, and finish from the grid at the last moment."""
    drawn_kw, waited = np.zeros((len(loads), len(spare_kw))), [0] * len(loads)
    for step in range(1, len(spare_kw)):
        left_kw, morning = spare_kw[step - 1], step - step % A_DAY
        for n, load in enumerate(loads):
            owed_kwh, on = load.need_kwh - drawn_kw[n, morning:step].sum() * HOURS, drawn_kw[n, step - 1] > 0
            waited[n] = (waited[n] + 1) * (on != (left_kw >= load.least_kw))
            on ^= waited[n] * STEP >= timedelta(minutes=3 if on else 1)
            notch_kw = load.phases * KW_PER_A or load.most_kw
            power_kw = on * np.clip(left_kw // notch_kw * notch_kw, load.least_kw, load.most_kw)
            is_late = owed_kwh >= load.most_kw * (morning + A_DAY - step - 2) * HOURS
            drawn_kw[n, step] = (owed_kwh > 0) * (load.most_kw if is_late else power_kw)
            left_kw -= drawn_kw[n, step]
    return drawn_kw


async def by_antwatt(home, loads, sun_kw, base_kw, forecast_kw):  # noqa: F811
    """Set Antwatt up with its defaults and no history, and return what each load draws in each step."""
    roof = Roof(home, base_kw[0])
    await roof.begin(START, [0.32] * 24 * (DAYS + 3), sun_kw[0], forecast=lambda _: 0.0)
    rows = [{"start": at(START) + timedelta(hours=n), "power_kw": kw} for n, kw in enumerate(forecast_kw.tolist())]
    home.hass.states.async_set(FORECAST, "1", {"forecast": rows})
    for load in loads:
        if load.phases:
            await roof.add_car(load.phases, energy_kwh=load.need_kwh)
        else:
            run_time = {"minutes": round(60 * load.need_kwh / load.most_kw)}
            await roof.add_plug(load.name, load.most_kw, run_time=run_time, earliest="07:00", deadline="07:00")
    drawn_kw = np.zeros((len(loads), DAYS * A_DAY))
    while (step := (dt_util.utcnow() - at(START)) // STEP) < DAYS * A_DAY:
        steps = 1 if sun_kw[step] or step % NIGHT_STEPS else NIGHT_STEPS
        drawn_kw[:, step : step + steps] = [[draw()] for draw in roof.metered.values()]
        roof.sun_kw, roof.base_kw = sun_kw[step], base_kw[step]
        await roof.tick(steps * STEP)
    return drawn_kw


def usable_kwh(loads, spare_kw):
    """Return the most sun that hindsight could use, if the least power of one load were the only obstacle."""
    least_kw, most_kw = min(load.least_kw for load in loads), sum(load.most_kw for load in loads)
    days_kw = -np.sort(-np.clip(spare_kw, 0, most_kw).reshape(-1, A_DAY))
    need_kwh = sum(load.need_kwh for load in loads)
    return sum(np.interp(need_kwh, np.maximum(kw, least_kw).cumsum() * HOURS, kw.cumsum() * HOURS) for kw in days_kw)


@dataclass
class Score:
    """The share of the usable sun, what the loads went without, and the starts and writes of a day."""

    share: float
    short_kwh: float
    starts: float
    writes: float


def score(loads, drawn_kw, spare_kw):
    """Judge one way of running the loads."""
    used_kwh = np.minimum(drawn_kw.sum(axis=0), np.maximum(spare_kw, 0)).sum() * HOURS
    daily_kwh = drawn_kw.reshape(len(loads), -1, A_DAY).sum(axis=2) * HOURS
    return Score(
        share=used_kwh / usable_kwh(loads, spare_kw),
        short_kwh=np.maximum(np.array([[load.need_kwh] for load in loads]) - daily_kwh, 0).sum(),
        starts=(np.diff(drawn_kw > 0, prepend=False) & (drawn_kw > 0)).sum() / DAYS,
        writes=(np.abs(np.diff(drawn_kw)) > 1e-6).sum() / DAYS,
    )


@pytest.mark.parametrize("name", HOMES)
async def test_the_sun_is_used_with_few_starts_and_writes(home, name):  # noqa: F811
    """Print a row for each."""
    peak_kw, loads = HOMES[name]
    sun_kw, base_kw, forecast_kw = weather(peak_kw)
    spare_kw = (sun_kw - base_kw)[: DAYS * A_DAY]

    rule = score(loads, by_follower(loads, spare_kw), spare_kw)
    ours = score(loads, await by_antwatt(home, loads, sun_kw, base_kw, forecast_kw), spare_kw)

    for who, it in (("follower", rule), ("Antwatt", ours)):
        print(f"\n| {name} | {who} | {it.share:.0%} | {it.short_kwh:.1f} | {it.starts:.1f} | {it.writes:.0f} |", end="")
    assert ours.share >= 0.9
    assert ours.short_kwh <= 0.01 * DAYS * sum(load.need_kwh for load in loads)
    assert ours.starts <= 1.25 * rule.starts
    assert ours.writes <= 1.25 * rule.writes
