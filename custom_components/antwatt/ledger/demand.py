"""The demand charge of the running bill, as the home ran and as it would have run unscheduled."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Annotated

from homeassistant.util import dt as dt_util

from ..house.billing import BillingMemory
from ..model.clock import DAY, HOUR, MINUTE, Period
from ..prices.pricing import Pricing
from .pages import Page

# A day's pages are all still there for this long after it began.
WHOLE_FOR = 2 * DAY
# A meter whose peak is this many times the ledger's saw a peak that the ledger did not.
UNSEEN = 1.1


@dataclass(frozen=True, kw_only=True)
class Peak:
    """A day's highest counted mean in one of the two homes."""

    power_kw: Annotated[float, "power_kw"] = 0.0
    causes_kwh: Annotated[dict[str, float], "causes_kwh"] = field(default_factory=dict)
    """How much more each device drew then than in the other home."""


@dataclass(kw_only=True)
class DayPeaks:
    """A day's peak by the pages, and by the grid meter."""

    real: Annotated[Peak, "real"] = field(default_factory=Peak)
    unscheduled: Annotated[Peak, "unscheduled"] = field(default_factory=Peak)
    metered_kw: Annotated[float | None, "metered_kw"] = None

    @property
    def real_kw(self) -> float:
        """What is billed."""
        return self.real.power_kw if self.metered_kw is None else self.metered_kw

    @property
    def unscheduled_kw(self) -> float:
        """What would have been billed."""
        if self.real_kw > UNSEEN * self.real.power_kw:
            return max(self.real_kw, self.unscheduled.power_kw)
        return max(self.real_kw + self.unscheduled.power_kw - self.real.power_kw, 0)


@dataclass(kw_only=True)
class DemandAccount:
    """The running bill's peaks, and what has been booked for them."""

    cycle_start: Annotated[date | None, "cycle_start"] = None
    days: Annotated[dict[str, DayPeaks], "days"] = field(default_factory=dict)
    cost: Annotated[float, "cost"] = 0.0
    """The charges of this bill and of all before it."""
    charge: Annotated[float, "charge"] = 0.0
    savings: Annotated[dict[str, float], "savings"] = field(default_factory=dict)

    def reckon(
        self, now: datetime, pages: Iterable[Page], pricing: Pricing, billing: BillingMemory
    ) -> dict[str, float]:
        """Bring the bill up to date, and return by how much each device's saving has changed."""
        # The plan at midnight closes the old bill.
        tariff, cycle = pricing.tariff_at(now - MINUTE), pricing.cycle(now - MINUTE)
        if tariff.demand is None:
            return {}
        if cycle.start != self.cycle_start:
            self.cycle_start, self.days, self.charge, self.savings = cycle.start, {}, 0.0, {}
        self._read_pages(now, pages, max(cycle.start, dt_util.as_local(now - WHOLE_FOR).date()))
        if billing.cycle_start == cycle.start:
            for key in self.days.keys() | billing.peaks_kw.keys():
                forgotten_kw = 0.0 if billing.reset_at else None
                self.days.setdefault(key, DayPeaks()).metered_kw = billing.peaks_kw.get(key, forgotten_kw)
        days = {date.fromisoformat(key): peaks for key, peaks in self.days.items()}
        charge = tariff.demand.cost(cycle, {day: each.real_kw for day, each in days.items()}) * tariff.tax_factor
        unscheduled = tariff.demand.cost(cycle, {day: each.unscheduled_kw for day, each in days.items()})
        before, self.savings = self.savings, self._shared(unscheduled * tariff.tax_factor - charge)
        self.cost, self.charge = self.cost + charge - self.charge, charge
        return {key: self.savings.get(key, 0) - before.get(key, 0) for key in before.keys() | self.savings.keys()}

    def _read_pages(self, now: datetime, pages: Iterable[Page], first_day: date) -> None:
        stretches: dict[date, dict[Period, list[Page]]] = defaultdict(lambda: defaultdict(list))
        for page in pages:
            if page.stretch and page.stretch.end <= now:
                stretches[dt_util.as_local(page.stretch.start).date()][page.stretch].append(page)
        for day in (day for day in stretches if day >= first_day):
            peaks = self.days.setdefault(day.isoformat(), DayPeaks())
            peaks.real = _peak(stretches[day], unscheduled=False)
            peaks.unscheduled = _peak(stretches[day], unscheduled=True)

    def _shared(self, saving: float) -> dict[str, float]:
        """Give a saving to the devices that were moved out of a peak, and a loss to those moved into one."""
        peaks = [day.unscheduled if saving > 0 else day.real for day in self.days.values()]
        peak = max((each for each in peaks if each.causes_kwh), key=lambda each: each.power_kw, default=Peak())
        return {key: saving * each / sum(peak.causes_kwh.values()) for key, each in peak.causes_kwh.items()}


def _peak(stretches: Mapping[Period, list[Page]], *, unscheduled: bool) -> Peak:
    def mean_kw(stretch: Period) -> float:
        drawn_kwh = (page.grid_kwh + unscheduled * sum(page.moved_kwh.values()) for page in stretches[stretch])
        return sum(max(each, 0) for each in drawn_kwh) / (stretch.length / HOUR)

    highest = max(stretches, key=mean_kw)
    causes_kwh: dict[str, float] = defaultdict(float)
    for page in stretches[highest]:
        for key, moved_kwh in page.moved_kwh.items():
            causes_kwh[key] += moved_kwh if unscheduled else -moved_kwh
    return Peak(power_kw=mean_kw(highest), causes_kwh={key: each for key, each in causes_kwh.items() if each > 1e-6})
