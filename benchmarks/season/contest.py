"""Runs the contestants that need no Home Assistant, and values what any contestant leaves in the stores."""

from copy import deepcopy

from .hindsight import Model, Replay
from .meter import Meter, Result
from .rules import Unscheduled, UsualRule, lived_in
from .week import ROOM_BAND_C, House, Week

# Hindsight plans beyond the week, so that it gains nothing from knowing where the week ends.
EXTRA_DAYS = 1


def run_peers(week: Week) -> tuple[dict[str, Result], float]:
    """Return the results of no schedule, the usual rule and hindsight, and the bound."""
    house = lived_in(week)
    plan = Model(week, house, week.days + EXTRA_DAYS).solve()
    results = {
        "unscheduled": _run(Unscheduled(week, deepcopy(house))),
        "rule": _run(UsualRule(week, deepcopy(house))),
        "hindsight": _run(Replay(week, deepcopy(house), plan)),
    }
    return results, plan.bill


def fair_bound(week: Week, room_mean_c: float) -> float:
    """Return hindsight's cost with devices that are on or off, and a room that is within its band and as warm."""
    model = Model(week, lived_in(week), week.days + EXTRA_DAYS, ROOM_BAND_C)
    model.keep_room_mean(room_mean_c)
    model.keep_on_or_off()
    return model.solve().bill


def next_day(week: Week, result: Result) -> float:
    """Return the least that the day after the week can cost, from where a contestant left the house."""
    house = House(week)
    house.restore(result.end)
    return Model(week, house, EXTRA_DAYS).solve().bill


def _run(people: Unscheduled) -> Result:
    meter = Meter(people.week, people.house)
    while people.house.time < people.week.end:
        people.act()
        meter.step()
    result = meter.result()
    result.next_day = next_day(people.week, result)
    return result
