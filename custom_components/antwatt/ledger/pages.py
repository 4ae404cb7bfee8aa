"""One quarter-hour, priced twice: as the home ran, and as it would have run unscheduled."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from math import inf, isfinite
from typing import Annotated

import numpy as np

from ..model.batteries import power_range_kw, stored_kwh
from ..model.clock import HOUR, MINUTE, SLOT, Period
from ..planner.meter import slot_costs
from ..planner.problem import Battery, Block, Floats, Problem

SLOT_HOURS = SLOT / HOUR
# Where both homes draw the same, devices that swapped places are priced by this small a step.
NUDGE_KWH = 1e-3


@dataclass(frozen=True, kw_only=True)
class Prices:
    """What the meter charged in a quarter-hour."""

    import_price: Annotated[float, "import_price"]
    export_price: Annotated[float, "export_price"]
    export_limit_kw: Annotated[float | None, "export_limit_kw"] = None
    blocks: Annotated[tuple[tuple[float, ...], ...], "blocks"] = ()
    """Each block's threshold in kW, and its surcharge."""
    whole_blocks: Annotated[bool, "whole_blocks"] = False

    @classmethod
    def of(cls, problem: Problem, slot: int) -> Prices:
        """Copy a slot's prices from a problem."""
        return cls(
            import_price=float(problem.import_price[slot]),
            export_price=float(problem.export_price[slot]),
            export_limit_kw=problem.export_limit_kw if isfinite(problem.export_limit_kw) else None,
            blocks=tuple((block.above_kw, float(block.surcharge[slot])) for block in problem.blocks),
            whole_blocks=problem.block_mode == "whole",
        )

    def between(self, one_kwh: float, other_kwh: float) -> float:
        """Return what each kWh costs on the way from one draw to another."""
        if abs(one_kwh - other_kwh) < NUDGE_KWH:
            other_kwh = one_kwh + NUDGE_KWH
        one, other = self._costs(np.array([one_kwh, other_kwh]))
        return float(one - other) / (one_kwh - other_kwh)

    def _costs(self, grid_kwh: Floats) -> Floats:
        same = np.ones(len(grid_kwh))
        problem = Problem(
            slot_minutes=SLOT / MINUTE,
            import_price=same * self.import_price,
            export_price=same * self.export_price,
            export_limit_kw=inf if self.export_limit_kw is None else self.export_limit_kw,
            blocks=tuple(Block(above_kw=above_kw, surcharge=same * surcharge) for above_kw, surcharge in self.blocks),
            block_mode="whole" if self.whole_blocks else "marginal",
            import_limit_kw=same * inf,
            fixed_kw=same * 0,
            generation_kw=same * 0,
        )
        return slot_costs(problem, grid_kwh / SLOT_HOURS)


@dataclass(kw_only=True)
class BatteryEntry:
    """A battery's quarter-hour. Only what Antwatt forced is measured: self-use is modelled alike in both homes."""

    level_kwh: Annotated[float, "level_kwh"]
    forced_kwh: Annotated[float, "forced_kwh"] = 0.0
    forced_hours: Annotated[float, "forced_hours"] = 0.0
    ahead_kwh: Annotated[float, "ahead_kwh"] = 0.0
    """How much more it holds at the start than the unscheduled home's."""
    gained_kwh: Annotated[float, "gained_kwh"] = 0.0

    @property
    def ahead_after_kwh(self) -> float:
        """The same at the end."""
        return self.ahead_kwh + self.gained_kwh


@dataclass(kw_only=True)
class Page:
    """The energy of one quarter-hour, by device."""

    start: Annotated[datetime, "start"]
    prices: Annotated[Prices, "prices"]
    other_kwh: Annotated[float, "other_kwh"] = 0.0
    """What both homes share: the other loads, less generation."""
    used_kwh: Annotated[dict[str, float], "used_kwh"] = field(default_factory=dict)
    unscheduled_kwh: Annotated[dict[str, float], "unscheduled_kwh"] = field(default_factory=dict)
    batteries: Annotated[dict[str, BatteryEntry], "batteries"] = field(default_factory=dict)
    savings: Annotated[dict[str, float], "savings"] = field(default_factory=dict)
    stretch: Annotated[Period | None, "stretch"] = None
    """The time over which a demand charge averages it, if it counts for one."""
    strays_kwh: Annotated[dict[str, float], "strays_kwh"] = field(default_factory=dict)
    """The part of the unscheduled energy that belongs to quarter-hours without a page, and so makes no peak."""
    grid_kwh: Annotated[float, "grid_kwh"] = 0.0
    moved_kwh: Annotated[dict[str, float], "moved_kwh"] = field(default_factory=dict)
    """How much more each device would have drawn unscheduled. Only a page with a stretch keeps this."""

    def reckon(self, batteries: Iterable[Battery], before: Mapping[str, BatteryEntry]) -> None:
        """Share the difference between the two bills among the devices, by the energy that each moved."""
        keys = self.used_kwh.keys() | self.unscheduled_kwh.keys()
        moved_kwh = {key: self.unscheduled_kwh.get(key, 0) - self.used_kwh.get(key, 0) for key in keys}
        real_kwh, spared_wear = self.other_kwh + sum(self.used_kwh.values()), {}
        for battery in batteries:
            if entry := self.batteries.get(battery.id):
                entry.ahead_kwh = before[battery.id].ahead_after_kwh if battery.id in before else entry.ahead_kwh
                real, unscheduled = _both_ways(battery, entry, real_kwh, real_kwh + sum(moved_kwh.values()))
                moved_kwh[battery.id] = unscheduled - real
                spared_wear[battery.id] = (min(real, 0) - min(unscheduled, 0)) * battery.wear_cost
                real_kwh += real
        moved_kwh = {key: energy for key, energy in moved_kwh.items() if abs(energy) > 1e-9}
        price = self.prices.between(real_kwh, real_kwh + sum(moved_kwh.values())) if moved_kwh else 0.0
        self.savings = {key: energy * price + spared_wear.get(key, 0) for key, energy in moved_kwh.items()}
        if self.stretch:
            self.grid_kwh = real_kwh
            self.moved_kwh = {key: energy - self.strays_kwh.get(key, 0) for key, energy in moved_kwh.items()}


def _both_ways(battery: Battery, entry: BatteryEntry, real_kwh: float, unscheduled_kwh: float) -> tuple[float, float]:
    """Return what a battery takes in the real home and in the unscheduled one, and note how their levels part."""
    free = max(1 - entry.forced_hours / SLOT_HOURS, 0)
    real = entry.forced_kwh + _self_use_kwh(battery, entry.level_kwh, real_kwh * free, SLOT_HOURS * free)
    unscheduled = _self_use_kwh(battery, entry.level_kwh - entry.ahead_kwh, unscheduled_kwh, SLOT_HOURS)
    entry.gained_kwh = stored_kwh(battery, real) - stored_kwh(battery, unscheduled)
    return real, unscheduled


def _self_use_kwh(battery: Battery, level_kwh: float, demand_kwh: float, hours: float) -> float:
    """Return what a battery takes when it stores any surplus and covers any demand."""
    least_kw, most_kw = power_range_kw(battery, level_kwh, hours) if hours else (0, 0)
    return min(max(-demand_kwh, least_kw * hours), most_kw * hours)
