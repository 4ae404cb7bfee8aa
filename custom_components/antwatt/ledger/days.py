"""What happened on a day: its quarter-hours and its runs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from statistics import fmean
from typing import Annotated

from ..model.clock import Period


@dataclass(kw_only=True)
class Share:
    """A device's part of a stretch of time. A battery's energy and cost are negative while it gives."""

    energy_kwh: Annotated[float, "kwh"] = 0.0
    cost: Annotated[float, "cost"] = 0.0
    saving: Annotated[float, "saving"] = 0.0


@dataclass(kw_only=True)
class Entry:
    """A quarter-hour, or a whole day that is long past."""

    start: Annotated[datetime, "start"]
    end: Annotated[datetime, "end"]
    price: Annotated[float, "price"] = 0.0
    export_price: Annotated[float, "export_price"] = 0.0
    estimated: Annotated[bool, "estimated"] = False
    grid_kwh: Annotated[float, "grid_kwh"] = 0.0
    generation_kwh: Annotated[float, "generation_kwh"] = 0.0
    energy_cost: Annotated[float, "energy_cost"] = 0.0
    demand_cost: Annotated[float, "demand_cost"] = 0.0
    """By how much the bill's demand charge grew."""
    shares: Annotated[dict[str, Share], "shares"] = field(default_factory=dict)

    @property
    def period(self) -> Period:
        """The time that it covers."""
        return Period(self.start, self.end)

    @property
    def cost(self) -> float:
        """What it added to the bill."""
        return self.energy_cost + self.demand_cost

    @property
    def saving(self) -> float:
        """By how much the home's saving grew."""
        return sum(share.saving for share in self.shares.values())

    def share(self, owner: str) -> Share:
        """Return a device's part, to add to."""
        return self.shares.setdefault(owner, Share())


@dataclass(kw_only=True)
class Run:
    """A time for which a device was seen to run. One that passes midnight is cut there."""

    owner: Annotated[str, "owner"]
    start: Annotated[datetime, "start"]
    end: Annotated[datetime, "end"]
    reason_code: Annotated[str, "reason_code"]
    ongoing: Annotated[bool, "ongoing"] = True


@dataclass(kw_only=True)
class Day:
    """A day by the home's clock."""

    entries: Annotated[list[Entry], "entries"] = field(default_factory=list)
    runs: Annotated[list[Run], "runs"] = field(default_factory=list)
    names: Annotated[dict[str, str], "names"] = field(default_factory=dict)
    """What its devices were called, for when they are gone."""

    def joined(self, other: Day) -> Day:
        """Add what only another record of the same day has, as after a power cut or a wrong clock."""
        entries = {entry.start: entry for entry in other.entries + self.entries}
        runs = {(run.start, run.owner): run for run in other.runs + self.runs}
        return Day(
            entries=[entries[key] for key in sorted(entries)],
            runs=[runs[key] for key in sorted(runs)],
            names=other.names | self.names,
        )

    def condensed(self) -> Day:
        """Return the day as one entry, without its runs."""
        return replace(self, entries=[total(self.entries)] if self.entries else [], runs=[])


def total(entries: Sequence[Entry]) -> Entry:
    """Add up some entries, of which there is at least one."""
    return Entry(
        start=entries[0].start,
        end=entries[-1].end,
        price=fmean(entry.price for entry in entries),
        export_price=fmean(entry.export_price for entry in entries),
        estimated=any(entry.estimated for entry in entries),
        grid_kwh=sum(entry.grid_kwh for entry in entries),
        generation_kwh=sum(entry.generation_kwh for entry in entries),
        energy_cost=sum(entry.energy_cost for entry in entries),
        demand_cost=sum(entry.demand_cost for entry in entries),
        shares=shares_of(entries),
    )


def shares_of(entries: Iterable[Entry]) -> dict[str, Share]:
    """Add up each device's part."""
    totals: dict[str, Share] = {}
    for entry in entries:
        for owner, share in entry.shares.items():
            whole = totals.setdefault(owner, Share())
            whole.energy_kwh += share.energy_kwh
            whole.cost += share.cost
            whole.saving += share.saving
    return totals
