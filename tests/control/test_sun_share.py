"""What `share_sun` and the sharing of phases promise, for random homes."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from random import Random

import pytest

from custom_components.antwatt.control.share import NOISE_KW, share
from custom_components.antwatt.control.sun_share import share_sun
from custom_components.antwatt.model.phases import PHASES, Spread
from custom_components.antwatt.model.power import Room
from custom_components.antwatt.model.sun import Appetite, Spare
from tests.control.test_share import obeying, random_wants

START = datetime(2027, 6, 12, tzinfo=UTC)
STEP = timedelta(seconds=15)
IMPORT, EXPORT = 0.32, 0.06

each_seed = pytest.mark.parametrize("seed", range(20))


def random_appetites(chance, worth):
    def levels():
        return [chance.uniform(0.5, 3)] if chance.random() < 0.5 else [0.23 * amps for amps in range(6, 17)]

    return {
        str(n): Appetite(levels_kw=(0.0, *levels()), set_kw=0.0, drawn_kw=0.0, worth_per_kwh=worth())
        for n in range(chance.randrange(1, 6))
    }


def follow(appetites, spares_kw):
    regret = None
    for step, spare_kw in enumerate(spares_kw):
        spare = Spare(exported_kw=spare_kw, import_price=IMPORT, export_price=EXPORT)
        levels, regret = share_sun(appetites, spare, regret, START + step * STEP)
        assert all(levels[key] in each.levels_kw for key, each in appetites.items())
        appetites = {key: replace(each, set_kw=levels[key], drawn_kw=levels[key]) for key, each in appetites.items()}
        yield levels


@each_seed
def test_under_a_steady_sun_nothing_changes_and_without_any_all_stop(seed):
    chance = Random(seed)
    appetites = random_appetites(chance, lambda: chance.uniform(EXPORT, 0.25))

    levels = list(follow(appetites, [chance.uniform(0, 8)] * 40 + [0.0] * 40))

    assert all(each == levels[0] for each in levels[:40])
    assert not any(levels[-1].values())


@each_seed
def test_devices_that_need_nothing_buy_next_to_nothing(seed):
    chance = Random(seed)
    spare_kw = chance.uniform(0, 8)

    (levels,) = follow(random_appetites(chance, lambda: None), [spare_kw])

    assert sum(levels.values()) <= 1.06 * spare_kw


@each_seed
def test_one_odd_reading_switches_nothing(seed):
    chance = Random(seed)
    appetites, spare_kw = random_appetites(chance, lambda: chance.uniform(EXPORT, IMPORT)), chance.uniform(0, 8)

    levels = list(follow(appetites, [spare_kw, spare_kw, chance.choice([0.0, 50.0]), spare_kw]))

    running = [{key for key, kw in each.items() if kw} for each in levels]
    assert running == running[:1] * 4


@each_seed
def test_every_phase_fits_at_once_and_only_loads_on_an_overloaded_one_give_way(seed):
    chance = Random(seed)
    spreads = [Spread({phase: 1.0}) for phase in PHASES] + [Spread(dict.fromkeys(PHASES, 1 / 3))]
    wants = {key: replace(want, spread=chance.choice(spreads)) for key, want in random_wants(chance).items()}
    rooms_kw = {phase: chance.uniform(0, 6) for phase in PHASES}

    def on(phase, power_kw):
        return sum(want.spread.shares.get(phase, 0) * power_kw(key) for key, want in wants.items())

    free_kw = {phase: kw - on(phase, lambda key: wants[key].drawn_kw) for phase, kw in rooms_kw.items()}
    grants = share(wants, Room(now=START, phases_kw=free_kw), {})

    after = obeying(wants, grants)
    for phase, room_kw in rooms_kw.items():
        least_kw = on(phase, lambda key: wants[key].least_kw)
        assert on(phase, lambda key: after[key].drawn_kw) <= max(room_kw, least_kw) + NOISE_KW + 1e-9
    over = {phase for phase, kw in rooms_kw.items() if on(phase, lambda key: wants[key].planned_kw) > kw}
    assert all(over & wants[key].spread.shares.keys() for key, grant in grants.items() if grant.held)
