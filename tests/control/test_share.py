"""What `share` promises, for random homes."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from random import Random

import pytest

from custom_components.antwatt.control.share import NOISE_KW, share
from custom_components.antwatt.model.power import SHORTEST_REST, Room, Want, unbending

START = datetime(2027, 1, 12, tzinfo=UTC)
STEP = timedelta(seconds=10)

each_seed = pytest.mark.parametrize("seed", range(40))


def random_want(chance):
    """Return a programme, a plug or a charger, which may be running, about to start, or within its minimum on time."""
    kind, full_kw = chance.choice(["programme", "plug", "charger"]), chance.randrange(6, 17) * 0.23
    if kind == "programme":
        return unbending(full_kw)
    step_kw, lowest_kw = (0.23, 6 * 0.23) if kind == "charger" else (0.0, full_kw)
    on = chance.random() < 0.7
    return Want(
        drawn_kw=on * full_kw,
        set_kw=on * full_kw,
        planned_kw=full_kw,
        least_kw=lowest_kw * (on and chance.random() < 0.2),
        step_kw=step_kw,
        lowest_kw=lowest_kw,
        rated_kw=full_kw,
        priority=chance.randrange(1, 11),
    )


def random_wants(chance):
    return {str(n): random_want(chance) for n in range(chance.randrange(1, 9))}


def obeying(wants, grants):
    told = {key: min(want.planned_kw, grants[key].most_kw) for key, want in wants.items()}
    return {key: replace(want, drawn_kw=told[key], set_kw=told[key]) for key, want in wants.items()}


def drawn_kw(wants):
    return sum(want.drawn_kw for want in wants.values())


def live(wants, rooms_kw):
    """Yield the time, the room for all devices and what they draw, as the room changes."""
    grants, recent_kw = {}, []
    for step, room_kw in enumerate(rooms_kw):
        now, free_kw = START + step * STEP, room_kw - drawn_kw(wants)
        recent_kw = [*recent_kw[-6:], free_kw]
        calm = Room(now=now, limit_kw=min(recent_kw)) if len(recent_kw) > 6 else None
        grants = share(wants, Room(now=now, limit_kw=free_kw, calm=calm), grants)
        wants = obeying(wants, grants)
        yield now, room_kw, wants


def wandering(chance, steps=600):
    room_kw = 0.0
    for step in range(steps):
        room_kw = chance.uniform(0, 20) if step == 0 or chance.random() < 0.05 else room_kw
        yield room_kw


@each_seed
def test_no_more_is_granted_than_there_is_room_for_unless_nothing_can_give_way(seed):
    chance = Random(seed)
    for _, room_kw, wants in live(random_wants(chance), wandering(chance)):
        assert drawn_kw(wants) <= max(room_kw, sum(want.least_kw for want in wants.values())) + NOISE_KW + 1e-9


@each_seed
def test_a_programme_is_never_cut_nor_a_load_within_its_minimum_on_time(seed):
    chance = Random(seed)
    for _, _, wants in live(random_wants(chance), wandering(chance)):
        assert all(want.drawn_kw >= want.least_kw - 1e-9 for want in wants.values())


@each_seed
def test_a_load_that_was_cut_is_not_raised_before_it_has_rested(seed):
    chance, cut_at = Random(seed), {}
    for (_, _, before), (now, _, after) in pairwise(live(random_wants(chance), wandering(chance))):
        for key in after:
            if after[key].drawn_kw < before[key].drawn_kw - 1e-9:
                cut_at[key] = now
            elif after[key].drawn_kw > before[key].drawn_kw + 1e-9:
                assert now - cut_at.get(key, START) >= SHORTEST_REST


@each_seed
def test_in_a_steady_room_nothing_is_cut_twice(seed):
    chance = Random(seed)
    course = [wants for _, _, wants in live(random_wants(chance), [chance.uniform(0, 15)] * 400)]

    assert all(
        after[key].drawn_kw >= before[key].drawn_kw - 1e-9 for before, after in pairwise(course) for key in after
    )


@each_seed
def test_all_get_what_is_planned_once_there_is_room_again(seed):
    chance = Random(seed)
    *_, (_, _, wants) = live(random_wants(chance), [*wandering(chance, 100), *[50.0] * 120])

    assert all(want.drawn_kw == want.planned_kw for want in wants.values())


def test_an_oven_that_cycles_costs_a_load_ever_fewer_starts():
    oven = [0.0 if step % 30 < 6 else 5.0 for step in range(720)]
    plug = {"plug": Want(drawn_kw=2, set_kw=2, planned_kw=2, rated_kw=2)}
    on = [wants["plug"].drawn_kw for _, _, wants in live(plug, oven)]

    assert 3 <= sum(after > before for before, after in pairwise(on)) <= 9
