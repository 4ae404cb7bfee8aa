"""The billing cycle so far: its energy for the tiers, and its peaks for the demand charge."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from math import inf, isfinite
from typing import Annotated

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
import numpy as np

from ..drivers import history
from ..model.clock import DAY, HOUR, SLOT, Period, instant
from ..model.slots import Slots, slot_start
from ..planner.problem import Floats, PeakCharge
from ..prices.book import PriceBook
from ..prices.pricing import Pricing
from .meters import STALE_AFTER, Meters

LONGEST_LOOK_BACK = 62 * DAY
# The guard lets the running mean pass its target by this much, so that noise pauses nothing.
TOLERANCE = 0.02
# Reaching a step's threshold at all costs the whole step, so the target stays this far under it.
STEP_MARGIN = 0.05
STEP_WIDTH_KW = 0.5


@dataclass(kw_only=True)
class Stretch:
    """The running quarter-hour or hour over which the demand charge averages."""

    start: Annotated[datetime, "start"]
    end: Annotated[datetime, "end"]
    counted: Annotated[bool, "counted"]
    energy_kwh: Annotated[float, "energy_kwh"] = 0.0
    seen_hours: Annotated[float, "seen_hours"] = 0.0


@dataclass(kw_only=True)
class BillingMemory:
    """What is kept across restarts."""

    cycle_start: Annotated[date | None, "cycle_start"] = None
    energy_kwh: Annotated[float, "energy_kwh"] = 0.0
    peaks_kw: Annotated[dict[str, float], "peaks_kw"] = field(default_factory=dict)
    """By ISO date."""
    reset_at: Annotated[datetime | None, "reset_at"] = None
    stretch: Annotated[Stretch | None, "stretch"] = None

    def __post_init__(self) -> None:
        for day in self.peaks_kw:
            date.fromisoformat(day)


class BillingMeter:
    """Counts the grid's import. Time that it did not see counts as nothing, so a peak is never overstated."""

    def __init__(self, hass: HomeAssistant, prices: PriceBook, meters: Meters, memory: BillingMemory) -> None:
        self._hass, self._prices, self._meters, self.memory = hass, prices, meters, memory
        self._last: tuple[datetime, float | None] | None = None
        self._read_until: datetime | None = None

    @property
    def peak_kw(self) -> float | None:
        """The cycle's highest counted mean."""
        return max(self.memory.peaks_kw.values(), default=None)

    def advance(self, now: datetime) -> None:
        """Count the last reading up to now, and take a new one."""
        since, grid_kw = self._last or (now, None)
        self._last = now, self._meters.grid.power_kw()
        if not timedelta() <= now - since <= STALE_AFTER:
            since, grid_kw = now, None
        while stretch := self._stretch_at(since):
            until = min(now, stretch.end)
            if grid_kw is not None:
                hours = (until - since) / HOUR
                stretch.seen_hours += hours
                stretch.energy_kwh += max(grid_kw, 0) * hours
                self.memory.energy_kwh += max(grid_kw, 0) * hours
            if now < stretch.end:
                return
            since = until

    def reset_peak(self, now: datetime, peak_kw: float | None) -> None:
        """Forget the cycle's peaks, also those that the recorder holds."""
        self.advance(now)
        self.memory.peaks_kw, self.memory.reset_at = {}, now
        if stretch := self.memory.stretch:
            stretch.energy_kwh = stretch.seen_hours = 0.0
        if peak_kw is not None:
            self._note_peak(dt_util.as_local(now).date(), peak_kw)

    async def async_learn(self, now: datetime) -> None:
        """Take in what the recorder knows of the time before Antwatt, and of outages."""
        self.advance(now)
        if not (pricing := self._prices.pricing) or not (first_day := self.memory.cycle_start):
            return
        cycle = Period(instant(first_day, time(), dt_util.get_default_time_zone()), now)
        # An energy meter's statistics can arrive a day late.
        start = max(
            cycle.start, now - LONGEST_LOOK_BACK, self._read_until - 2 * DAY if self._read_until else cycle.start
        )
        past = Slots(slot_start(start), (slot_start(now) - slot_start(start)) // SLOT)
        if not past.count:
            return
        self._read_until, reset_at = now, self.memory.reset_at
        import_kw = np.nan_to_num(await self._meters.grid.async_past_inflow_kw(past))
        counts = [
            await history.async_energy_kwh(self._hass, each, cycle) for each in self._meters.sources.import_energy
        ]
        peaks = await self._hass.async_add_executor_job(_peaks, pricing, past, import_kw, reset_at)
        if (first_day, reset_at) != (self.memory.cycle_start, self.memory.reset_at):
            return
        for day, peak_kw in peaks.items():
            self._note_peak(day, peak_kw)
        if counts and None not in counts:
            self.memory.energy_kwh = max(sum(filter(None, counts)), 0)
        else:
            self.memory.energy_kwh = max(self.memory.energy_kwh, float(import_kw @ past.hours))

    def peak_charge(self, slots: Slots) -> PeakCharge:
        """Return what a higher peak would cost the plan."""
        pricing = self._prices.pricing
        peaks = {date.fromisoformat(day): peak_kw for day, peak_kw in self.memory.peaks_kw.items()}
        headroom = pricing.headroom(slots.now, peaks) if pricing else None
        if pricing is None or headroom is None or not isfinite(headroom.paid_kw):
            return PeakCharge()
        paid_kw = headroom.paid_kw * (1 - STEP_MARGIN) if headroom.jump else headroom.paid_kw
        return PeakCharge(
            per_kw=max(headroom.per_kw + headroom.jump / STEP_WIDTH_KW, 0),
            already_kw=max(paid_kw, 0),
            counted=pricing.demand_counted(slots.edges),
        )

    def allowance_kw(self, now: datetime, target_kw: float, shortest: timedelta) -> float:
        """Return the draw that brings the running mean to a target, if kept up to its end or else for `shortest`."""
        stretch = self.memory.stretch
        if stretch is None or not stretch.counted or not isfinite(target_kw):
            return inf
        steady_kw = target_kw * (1 + TOLERANCE)
        saved_kwh = steady_kw * stretch.seen_hours - stretch.energy_kwh
        return steady_kw + saved_kwh / (max(stretch.end - now, shortest) / HOUR)

    def _stretch_at(self, when: datetime) -> Stretch | None:
        """Return the stretch that holds a moment, closing the one before and perhaps its cycle."""
        memory = self.memory
        if memory.stretch and memory.stretch.start <= when < memory.stretch.end:
            return memory.stretch
        if (pricing := self._prices.pricing) is None:
            return None
        if (old := memory.stretch) and old.counted and old.seen_hours:
            self._note_peak(dt_util.as_local(old.start).date(), old.energy_kwh / ((old.end - old.start) / HOUR))
        if (cycle_start := pricing.cycle(when).start) != memory.cycle_start:
            memory.cycle_start, memory.energy_kwh, memory.peaks_kw = cycle_start, 0.0, {}
        start, end = pricing.demand_stretch(when) or (slot_start(when), slot_start(when) + SLOT)
        memory.stretch = Stretch(start=start, end=end, counted=bool(pricing.demand_counted([start, end])[0]))
        return memory.stretch

    def _note_peak(self, day: date, peak_kw: float) -> None:
        peaks_kw = self.memory.peaks_kw
        if round(peak_kw, 3) > peaks_kw.get(day.isoformat(), 0):
            peaks_kw[day.isoformat()] = round(peak_kw, 3)


def _peaks(pricing: Pricing, past: Slots, import_kw: Floats, reset_at: datetime | None) -> dict[date, float]:
    # An hourly statistic spreads a wrong reading over its whole hour.
    first = past.ceil(reset_at + HOUR) if reset_at else 0
    return pricing.peaks(past.edges[first:], import_kw[first:]) if first < past.count else {}
