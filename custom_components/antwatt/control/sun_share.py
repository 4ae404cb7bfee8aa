"""Shares the spare sun among those to whom it is worth most. It changes nothing, and needs no plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from ..model.clock import HOUR, MINUTE
from ..model.sun import Appetite, Spare

# A change is made once waiting has lost what the device's lowest power costs from the grid, rather than from the
# sun, in this time. So a thin cloud is sat out, and a thick one is not.
START_COST = 0.25 * MINUTE
STOP_COST = 0.6 * MINUTE
DIAL_COST = 0.05 * MINUTE
# Sun that is there is worth this share of the gap between the prices more than sun that is only forecast.
IN_HAND = 0.02
# A start that buys nothing and stops nothing is made after this long and a minute for each unit of wear,
# however little it gains.
PATIENCE = 2 * MINUTE
# Each of this many devices is tried as the first to choose.
FIRST_CHOOSERS = 4

type Appetites = Mapping[str, Appetite]
type Levels = dict[str, float]


@dataclass(frozen=True, kw_only=True)
class Regret:
    """What has been lost by not yet switching, and by not yet turning a dial."""

    at: datetime
    switching: float = 0.0
    dialling: float = 0.0
    switching_per_hour: float = 0.0
    free_since: datetime | None = None
    """Since when the sun alone would have carried a further device."""


def share_sun(appetites: Appetites, spare: Spare, before: Regret | None, now: datetime) -> tuple[Levels, Regret]:
    """Return the level for each device. Without a regret, the best levels are taken at once."""
    present = {key: each.nearest_kw(each.set_kw) for key, each in appetites.items()}
    best, dialled = _best(appetites, spare, present), _best(appetites, spare, present, in_gear=True)
    if before is None:
        return best, Regret(at=now)
    gains = [_gain(levels, appetites, spare) for levels in (best, dialled, present)]
    hours = min(now - before.at, MINUTE) / HOUR
    switching_per_hour, dialling_per_hour = gains[0] - gains[1], gains[1] - gains[2]
    # For a switch, what one reading shows counts only as far as the next bears it out.
    switching = before.switching + min(before.switching_per_hour, switching_per_hour) * hours
    switching *= switching_per_hour > 1e-9
    dialling = (before.dialling + dialling_per_hour * hours) * (dialling_per_hour > 1e-9)
    patience = _patience(best, dialled, appetites, spare)
    free_since = (before.free_since or now) if patience else None
    has_waited = patience is not None and now - (free_since or now) >= patience
    if has_waited or switching > _cost(best, dialled, appetites, spare) > 0:
        return best, Regret(at=now)
    turns = dialling > _cost(dialled, present, appetites, spare) > 0
    return dialled if turns else present, Regret(
        at=now,
        switching=switching,
        switching_per_hour=switching_per_hour,
        dialling=0.0 if turns else dialling,
        free_since=free_since,
    )


def _patience(levels: Levels, before: Levels, appetites: Appetites, spare: Spare) -> timedelta | None:
    """Return how long a change waits at most, if it only starts or gears up what the sun alone can carry."""
    switched = {key: each for key, each in appetites.items() if each.gear(levels[key]) != each.gear(before[key])}
    lowest = before | {key: each.gear_kw if before[key] else each.lowest_kw for key, each in switched.items()}
    is_up = all(levels[key] > before[key] for key in switched)
    if not (switched and is_up) or _drawn_kw(lowest, appetites) > spare.power_kw:
        return None
    return PATIENCE + MINUTE * max(each.wear for each in switched.values())


def _cost(levels: Levels, before: Levels, appetites: Appetites, spare: Spare) -> float:
    """Return what the changes from one set of levels to another are worth avoiding."""
    cost_kwh = 0.0
    for key, each in appetites.items():
        gear, was = each.gear(levels[key]), each.gear(before[key])
        if gear != was:
            weight = each.wear * (START_COST * bool(gear) + STOP_COST * bool(was))
        else:
            weight = DIAL_COST if levels[key] != before[key] else timedelta()
        cost_kwh += each.lowest_kw * (weight / HOUR)
    return cost_kwh * _gap(spare)


def _best(appetites: Appetites, spare: Spare, present: Levels, *, in_gear: bool = False) -> Levels:
    """Let each choose in turn, the highest worth first. Another order may fit the sun better."""
    choices = {
        key: [kw for kw in each.levels_kw if not in_gear or each.gear(kw) == each.gear(present[key])]
        for key, each in appetites.items()
    }
    order = sorted(appetites, key=lambda key: -_worth(appetites[key], spare))
    tried = [present]
    for first in order[:FIRST_CHOOSERS]:
        levels = {key: choices[key][0] for key in order}
        total_kw = _drawn_kw(levels, appetites)
        for key in dict.fromkeys([first, *order]):
            others_kw = total_kw - levels[key] * appetites[key].uptake
            levels[key] = _choice(appetites[key], choices[key], others_kw, spare, present[key])
            total_kw = others_kw + levels[key] * appetites[key].uptake
        tried.append(levels)
    return max(tried, key=lambda levels: round(_gain(levels, appetites, spare), 9))


def _choice(appetite: Appetite, choices_kw: list[float], others_kw: float, spare: Spare, present_kw: float) -> float:
    def gain(level_kw: float) -> tuple[float, float]:
        drawn_kw = level_kw * appetite.uptake
        gained = _own_gain(appetite, drawn_kw, others_kw + drawn_kw, spare) + _shared_gain(others_kw + drawn_kw, spare)
        return round(gained, 9), -abs(level_kw - present_kw)

    return max(choices_kw, key=gain)


def _gain(levels: Levels, appetites: Appetites, spare: Spare) -> float:
    """Return what some levels earn in an hour."""
    total_kw = _drawn_kw(levels, appetites)
    own = (_own_gain(each, levels[key] * each.uptake, total_kw, spare) for key, each in appetites.items())
    return sum(own) + _shared_gain(total_kw, spare)


def _own_gain(appetite: Appetite, drawn_kw: float, total_kw: float, spare: Spare) -> float:
    lacking_kw = min(max(total_kw - spare.power_kw, 0), drawn_kw)
    return drawn_kw * _worth(appetite, spare) - appetite.unfed * lacking_kw * _gap(spare)


def _shared_gain(total_kw: float, spare: Spare) -> float:
    return IN_HAND * _gap(spare) * min(total_kw, spare.power_kw) - spare.cost(total_kw)


def _worth(appetite: Appetite, spare: Spare) -> float:
    """Stay under the price of the grid, for what is to be bought outright is the plan's matter."""
    worth = max(spare.export_price, 0) if appetite.worth_per_kwh is None else appetite.worth_per_kwh
    return min(worth, spare.import_price - IN_HAND * _gap(spare))


def _drawn_kw(levels: Levels, appetites: Appetites) -> float:
    return sum(levels[key] * each.uptake for key, each in appetites.items())


def _gap(spare: Spare) -> float:
    """Return what a kWh of sun saves."""
    return max(spare.import_price - (0 if spare.clipped_kw else spare.export_price), 1e-9)
