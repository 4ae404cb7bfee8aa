"""The savings so far, and the recent pages on which they can still change."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated

from ..house.billing import BillingMemory
from ..model.clock import DAY, HOUR, SLOT, Period
from ..model.slots import Draw, slot_start
from ..planner.problem import Battery
from ..prices.pricing import Pricing
from .demand import DemandAccount
from .pages import BatteryEntry, Page, Prices

# A run that waited longer than this is compared with the oldest page.
OPEN_FOR = 3 * DAY


@dataclass(kw_only=True)
class Book:
    """Energy is entered when it is really used, on its own page and on that of its unscheduled time."""

    totals: Annotated[dict[str, float], "totals"] = field(default_factory=dict)
    stored_worth: Annotated[dict[str, float], "stored_worth"] = field(default_factory=dict)
    """What each battery, room or tank holds beyond the unscheduled home's, in money."""
    pages: Annotated[list[Page], "pages"] = field(default_factory=list)
    changed_from: Annotated[datetime | None, "changed_from"] = None
    demand: Annotated[DemandAccount, "demand"] = field(default_factory=DemandAccount)

    def saving(self, device_id: str | None = None) -> float:
        """Return the saving of one device, or of all that the home has ever had."""
        parts = [*self.totals.items(), *self.stored_worth.items()]
        return sum(amount for key, amount in parts if device_id in (None, key))

    def savings(self) -> dict[str, float]:
        """Return the saving of each device."""
        return {key: self.saving(key) for key in self.totals.keys() | self.stored_worth.keys()}

    def turn_to(self, now: datetime, prices: Prices, batteries: Sequence[Battery], stretch: Period | None) -> None:
        """Open the present quarter-hour's page, or correct its prices."""
        start = slot_start(now)
        while self.pages and self.pages[-1].start > now + DAY:  # Written under a wrong date.
            self.pages.pop()
        if not self.pages or self.pages[-1].start < start:
            levels = {battery.id: BatteryEntry(level_kwh=battery.initial_kwh) for battery in batteries}
            self.pages.append(Page(start=start, prices=prices, batteries=levels, stretch=stretch))
        self.pages[-1].prices = prices
        self._touch(self.pages[-1])

    def enter(self, device_id: str, used: Draw, unscheduled: Draw) -> None:
        """Enter what a device drew, and what stands for it in the unscheduled home."""
        for page, hours, _ in self._spread(used):
            page.used_kwh[device_id] = page.used_kwh.get(device_id, 0) + used.power_kw * hours
        for page, hours, is_stray in self._spread(unscheduled):
            page.unscheduled_kwh[device_id] = page.unscheduled_kwh.get(device_id, 0) + unscheduled.power_kw * hours
            if is_stray and page.stretch:
                page.strays_kwh[device_id] = page.strays_kwh.get(device_id, 0) + unscheduled.power_kw * hours

    def enter_forced(self, device_id: str, draw: Draw) -> None:
        """Enter what a battery took while Antwatt kept it from self-use."""
        for page, hours, _ in self._spread(draw):
            if entry := page.batteries.get(device_id):
                entry.forced_kwh += draw.power_kw * hours
                entry.forced_hours += hours

    def enter_other(self, draw: Draw) -> None:
        """Enter a draw that is the same in both homes."""
        for page, hours, _ in self._spread(draw):
            page.other_kwh += draw.power_kw * hours

    def reckon(self, now: datetime, batteries: Sequence[Battery]) -> None:
        """Bring the totals up to date, and drop the pages that are closed."""
        if self.changed_from is None:
            return
        known: dict[str, BatteryEntry] = {}
        for page in self.pages:
            if page.start >= self.changed_from:
                self._add(page, -1)
                page.reckon(batteries, known)
                self._add(page, 1)
            known |= page.batteries
        for battery in batteries:
            if entry := known.get(battery.id):
                self.stored_worth[battery.id] = entry.ahead_after_kwh * battery.left_value
        self.pages = [page for page in self.pages if page.start >= now - OPEN_FOR]
        self.changed_from = None

    def reckon_demand(self, now: datetime, pricing: Pricing, billing: BillingMemory) -> None:
        """Add what the devices have taken off the demand charge."""
        for key, change in self.demand.reckon(now, self.pages, pricing, billing).items():
            self.totals[key] = self.totals.get(key, 0) + change

    def _add(self, page: Page, sign: int) -> None:
        for key, amount in page.savings.items():
            self.totals[key] = self.totals.get(key, 0) + sign * amount

    def _spread(self, draw: Draw) -> Iterator[tuple[Page, float, bool]]:
        """Yield the hours of a draw on each page. A quarter-hour without one strays onto the nearest before it."""
        start = slot_start(draw.start)
        while self.pages and start < draw.end:
            page = self.pages[max(bisect_right(self.pages, start, key=lambda page: page.start) - 1, 0)]
            self._touch(page)
            yield page, draw.overlap(Period(start, start + SLOT)) / HOUR, page.start != start
            start += SLOT

    def _touch(self, page: Page) -> None:
        self.changed_from = min(self.changed_from or page.start, page.start)
