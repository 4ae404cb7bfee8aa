"""Runs the contestants that need no Home Assistant, and values what any contestant leaves in the stores."""

from copy import deepcopy

from .hindsight import Model, Replay
from .meter import Meter, Result
from .rules import Unscheduled, UsualRule, lived_in
from .week import House, Week


def run_peers(week: Week) -> tuple[dict[str, Result], float]:
    """Return the results of no schedule, the usual rule and hindsight, and the bound."""
    house = lived_in(week)
    plan = _hindsight(week, house).solve()
    results = {
        "unscheduled": _run(Unscheduled(week, deepcopy(house))),
        "rule": _run(UsualRule(week, deepcopy(house))),
        "hindsight": _run(Replay(week, deepcopy(house), plan)),
    }
    return results, plan.bill


def bound_as_warm(week: Week, room_mean_c: float) -> float:
    """Return the bound for one who may not save by keeping the room colder than that, or in summer warmer."""
    model = _hindsight(week, lived_in(week))
    model.keep_room_mean(room_mean_c)
    return model.solve().bill


def next_day(week: Week, result: Result) -> float:
    """Return the least that the day after the week can cost, from where a contestant left the house."""
    house = House(week)
    house.restore(result.end)
    return Model(week, house, 1).solve().bill


def _hindsight(week: Week, house: House) -> Model:
    # One day more than is measured, so that hindsight gains nothing from knowing where the week ends.
    return Model(week, house, week.days + 1)


def _run(people: Unscheduled) -> Result:
    meter = Meter(people.week, people.house)
    while people.house.time < people.week.end:
        people.act()
        meter.step()
    result = meter.result()
    result.next_day = next_day(people.week, result)
    return result
