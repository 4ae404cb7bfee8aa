"""What happened within a period, put together from its days."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from statistics import fmean

from ..model.clock import DAY, HOUR, MINUTE, Period
from ..model.reason import Reason
from .days import Day, Entry, Run, Share, shares_of

# A device that was on and took less has not run.
LEAST_KWH = 0.001


@dataclass(frozen=True, kw_only=True)
class PastRun:
    """A run, with what it took."""

    period: Period
    energy_kwh: float
    cost: float
    reason: Reason
    ongoing: bool


@dataclass(frozen=True, kw_only=True)
class Past:
    """The entries and the runs that reach into a period, in order."""

    days: Mapping[str, list[Entry]]
    """By ISO date."""
    runs: Mapping[str, list[PastRun]]
    entries: list[Entry]
    shares: Mapping[str, Share]
    names: Mapping[str, str]


def past_within(period: Period, days: Mapping[str, Day]) -> Past:
    """Pick a period from days that reach a day further, so that a run at its edge is whole."""
    entries, runs = [entry for day in days.values() for entry in day.entries], defaultdict(list)
    for day in days.values():
        for run in day.runs:
            runs[run.owner].append(run)
    chosen = {key: [entry for entry in day.entries if entry.period.overlap(period)] for key, day in days.items()}
    priced = {owner: _priced(_joined(own), entries) for owner, own in runs.items()}
    within = [entry for entries in chosen.values() for entry in entries]
    return Past(
        days={key: entries for key, entries in chosen.items() if entries},
        runs={owner: [run for run in own if run.period.overlap(period)] for owner, own in priced.items()},
        entries=within,
        shares=shares_of(within),
        names={owner: name for key, day in days.items() if chosen[key] for owner, name in day.names.items()},
    )


def _joined(runs: Iterable[Run]) -> list[Run]:
    """Undo the cuts at midnight."""
    whole: list[Run] = []
    for run in runs:
        if whole and run.start - whole[-1].end < MINUTE:
            whole[-1] = replace(whole[-1], end=max(run.end, whole[-1].end), ongoing=run.ongoing)
        else:
            whole.append(run)
    return whole


def _priced(runs: list[Run], entries: list[Entry]) -> list[PastRun]:
    """Share each quarter-hour's energy and cost among a device's runs, by how long each ran in it."""
    hours = [_hours_in(Period(run.start, run.end), entries) for run in runs]
    all_hours: dict[int, float] = defaultdict(float)
    for own in hours:
        for index, length in own.items():
            all_hours[index] += length
    priced = []
    for run, own in zip(runs, hours, strict=True):
        parts = [(entries[index].share(run.owner), length / all_hours[index]) for index, length in own.items()]
        energy_kwh = sum(share.energy_kwh * part for share, part in parts)
        if abs(energy_kwh) < LEAST_KWH:
            continue
        cost = sum(share.cost * part for share, part in parts)
        around = entries[_index(run.start - DAY / 2, entries) : _index(run.start + DAY / 2, entries) + 1]
        reason = Reason(run.reason_code, {"price": cost / energy_kwh, "average": fmean(each.price for each in around)})
        period = Period(run.start, run.end)
        priced.append(PastRun(period=period, energy_kwh=energy_kwh, cost=cost, reason=reason, ongoing=run.ongoing))
    return priced


def _hours_in(period: Period, entries: list[Entry]) -> dict[int, float]:
    near = range(_index(period.start, entries), min(_index(period.end, entries) + 1, len(entries)))
    return {index: overlap / HOUR for index in near if (overlap := entries[index].period.overlap(period))}


def _index(when: datetime, entries: list[Entry]) -> int:
    return max(bisect_right(entries, when, key=lambda entry: entry.start) - 1, 0)
