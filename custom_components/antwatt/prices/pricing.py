"""What power costs a home: its tariff, applied to its sources' prices. Nothing here has a clock or does I/O."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from itertools import pairwise

import numpy as np

from ..model.outlook import Rates
from ..planner.problem import Block, Bools, Floats
from .billing import Cycle, Headroom, Peaks
from .estimate import Outlook
from .schedule import MONTHS, Almanac
from .tariff import Tariff
from .timeline import HOUR, MINUTE, midnight, sample, utc, wall_clock

_DECIMALS = 9  # Equal prices must stay equal through a weighted mean.


class _Slots:
    """Slots cut into pieces of at most a minute, within which no price changes."""

    def __init__(self, edges: Sequence[datetime]) -> None:
        bounds = np.array([edge.timestamp() for edge in edges])
        if len(bounds) < 2 or (np.diff(bounds) <= 0).any():
            raise ValueError("Slots need at least two edges, in rising order")
        cuts = np.union1d(bounds, np.arange(np.ceil(bounds[0] / MINUTE) * MINUTE, bounds[-1], MINUTE))
        self.instants, self._seconds = cuts[:-1], np.diff(cuts)
        self._firsts = np.searchsorted(cuts, bounds[:-1])
        self.starts, self.hours = bounds[:-1], np.diff(bounds) / HOUR

    def mean(self, values: Floats | Bools) -> Floats:
        totals = np.add.reduceat(values * self._seconds, self._firsts)
        means: Floats = np.round(totals / np.add.reduceat(self._seconds, self._firsts), _DECIMALS)
        return means

    def lowest(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values, self._firsts)


@dataclass(frozen=True, kw_only=True)
class Pricing:
    """A home's tariff with all that is known to it. Amounts include tax, and `edges` bound consecutive slots."""

    tariffs: Sequence[Tariff]
    """The versions, oldest first. The first also holds before its start."""
    almanac: Almanac
    source: Outlook | None = None
    export_source: Outlook | None = None
    exchange_rate: float = 1.0
    """What a unit of the source's currency costs in the home's."""
    export_exchange_rate: float = 1.0

    def tariff_at(self, instant: datetime) -> Tariff:
        """Return the version of the tariff that holds at an instant."""
        day = self._day(instant)
        return next((tariff for tariff in reversed(self.tariffs) if tariff.starts <= day), self.tariffs[0])

    def cycle(self, instant: datetime) -> Cycle:
        """Return the billing cycle around an instant."""
        return self.tariff_at(instant).billing.cycle(self._day(instant))

    def rates(self, edges: Sequence[datetime], used_kwh: float | None = 0.0) -> Rates:
        """Return the rates in each slot, given the kWh used so far in the first slot's cycle (None: no tiers)."""
        slots = _Slots(edges)
        buy, estimated = _market(self.source, slots.instants)
        sell, _ = _market(self.export_source, slots.instants)
        buy, sell = buy * self.exchange_rate, sell * self.export_exchange_rate
        limit_kw = np.full(len(buy), np.inf)
        versions = self._versions(slots.instants)
        for tariff, held in versions:
            moments = tariff.days.place(slots.instants[held], self.almanac)
            tier = 0.0 if used_kwh is None else self._tier(tariff, slots.instants[held], self.cycle(edges[0]), used_kwh)
            untaxed = buy[held] * tariff.factor + tariff.markup + tariff.energy.at(moments) + tier
            buy[held] = untaxed * tariff.tax_factor
            sell[held] = sell[held] * tariff.export_factor + tariff.export.at(moments)
            limit_kw[held] = tariff.limit_kw.at(moments)
            estimated[held] |= moments.guessed
        event, export_event = (sample(x, slots.instants) for x in (self.almanac.events, self.almanac.export_events))
        buy = np.where(np.isnan(event), buy, event)
        return Rates(
            import_price=slots.mean(buy),
            export_price=slots.mean(np.where(np.isnan(export_event), sell, export_event)),
            estimated=slots.mean(estimated & np.isnan(event)) > 0,
            blocks=tuple(block for tariff, held in versions for block in _blocks(tariff, held, buy, slots)),
            block_mode=self.tariff_at(edges[0]).block_mode,
            limit_kw=slots.lowest(limit_kw),
        )

    def tier_share(self, edges: Sequence[datetime]) -> Floats:
        """Return how much of each slot counts towards the energy tiers. Use during an event does not."""
        slots = _Slots(edges)
        return slots.mean(np.isnan(sample(self.almanac.events, slots.instants)))

    def demand_counted(self, edges: Sequence[datetime]) -> Bools:
        """Return the slots in which a peak counts for the demand charge."""
        slots = _Slots(edges)
        counted = np.zeros(len(slots.instants), dtype=bool)
        for tariff, held in self._versions(slots.instants):
            if tariff.demand is None:
                continue
            moments = tariff.days.place(slots.instants, self.almanac)
            for cycle, billed in self._cycles(tariff, slots.instants):
                for period in tariff.demand.periods_in(cycle):
                    counted |= held & billed & replace(period, months=MONTHS).holds(moments)
        return slots.mean(counted) > 0

    def demand_stretch(self, instant: datetime) -> tuple[datetime, datetime] | None:
        """Return the stretch around an instant over which the demand charge averages, if there is such a charge."""
        if (demand := self.tariff_at(instant).demand) is None:
            return None
        now = int(instant.timestamp())
        start = now - int(wall_clock(np.array([now], dtype=float), self.almanac.zone)[0]) % (demand.minutes * MINUTE)
        return utc(start), utc(start + demand.minutes * MINUTE)

    def peaks(self, edges: Sequence[datetime], grid_kw: Floats) -> dict[date, float]:
        """Return each day's highest counted mean import. No slot may cross the end of a `demand_stretch`."""
        energy_kwh: dict[tuple[datetime, datetime], float] = defaultdict(float)
        for (start, end), kw, counted in zip(pairwise(edges), grid_kw, self.demand_counted(edges), strict=True):
            if counted and (stretch := self.demand_stretch(start)):
                energy_kwh[stretch] += max(float(kw), 0) * (end.timestamp() - start.timestamp()) / HOUR
        peaks: dict[date, float] = {}
        for (start, end), kwh in energy_kwh.items():
            day = self._day(start)
            peaks[day] = max(peaks.get(day, 0.0), kwh * HOUR / (end - start).total_seconds())
        return peaks

    def headroom(self, instant: datetime, peaks: Peaks) -> Headroom | None:
        """Return the demand already paid for and the price of more. Peaks of other cycles are ignored."""
        tariff, cycle = self.tariff_at(instant), self.cycle(instant)
        if tariff.demand is None:
            return None
        own = {day: kw for day, kw in peaks.items() if cycle.start <= day < cycle.end}
        paid_kw, per_kw, jump = tariff.demand.headroom(cycle, own, self._day(instant))
        return Headroom(paid_kw, per_kw * tariff.tax_factor, jump * tariff.tax_factor)

    def bill(self, edges: Sequence[datetime], grid_kw: Floats) -> float:
        """Return the bill for one cycle's mean power in each slot, with export negative and no standing charge."""
        rates, hours = self.rates(edges, None), _Slots(edges).hours
        bought_kw, sold_kw = np.maximum(grid_kw, 0), np.maximum(-grid_kw, 0)
        per_hour = bought_kw * rates.import_price - sold_kw * rates.export_price
        for block in rates.blocks:
            charged_kw = bought_kw if rates.block_mode == "whole" else bought_kw - block.above_kw
            per_hour += np.where(bought_kw > block.above_kw, charged_kw, 0) * block.surcharge
        tariff, cycle = self.tariff_at(edges[0]), self.cycle(edges[0])
        by_cycle = tariff.tiers.cost(cycle, float(bought_kw * self.tier_share(edges) @ hours))
        if tariff.demand:
            by_cycle += tariff.demand.cost(cycle, self.peaks(edges, grid_kw))
        return float(per_hour @ hours) + by_cycle * tariff.tax_factor

    def _day(self, instant: datetime) -> date:
        return instant.astimezone(self.almanac.zone).date()

    def _versions(self, instants: Floats) -> list[tuple[Tariff, Bools]]:
        """Return the versions that hold at some of the instants, and at which."""
        starts = [midnight(tariff.starts, self.almanac.zone) for tariff in self.tariffs[1:]]
        index = np.searchsorted(starts, instants, side="right")
        return [(self.tariffs[n], index == n) for n in np.unique(index)]

    def _cycles(self, tariff: Tariff, instants: Floats) -> list[tuple[Cycle, Bools]]:
        """Return the cycles that some of the instants lie in, and which."""
        found, day, zone = [], self._day(utc(instants[0])), self.almanac.zone
        while midnight(day, zone) <= instants[-1]:
            cycle = tariff.billing.cycle(day)
            found.append((cycle, (instants >= midnight(cycle.start, zone)) & (instants < midnight(cycle.end, zone))))
            day = cycle.end
        return found

    def _tier(self, tariff: Tariff, instants: Floats, current: Cycle, used_kwh: float) -> Floats:
        changes = np.zeros(len(instants))
        for cycle, billed in self._cycles(tariff, instants) if tariff.tiers.bands else ():
            changes[billed] = tariff.tiers.change(cycle, used_kwh if cycle == current else 0.0)
        return changes


def _market(source: Outlook | None, instants: Floats) -> tuple[Floats, Bools]:
    return source.at(instants) if source else (np.zeros(len(instants)), np.zeros(len(instants), dtype=bool))


def _blocks(tariff: Tariff, held: Bools, prices: Floats, slots: _Slots) -> list[Block]:
    """Return a version's power blocks. A percentage of a negative price is no discount."""
    return [
        Block(
            above_kw=step.above_kw,
            surcharge=slots.mean(held * (step.surcharge * tariff.tax_factor + prices.clip(0) * step.percent / 100)),
        )
        for step in tariff.power_steps
    ]
