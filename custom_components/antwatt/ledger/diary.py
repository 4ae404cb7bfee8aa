"""Writes down the days that are not archived yet: what was really drawn, what it cost, and what ran."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from homeassistant.util import dt as dt_util

from ..control.device import Device
from ..control.home import Home
from ..model.clock import DAY, HOUR, MINUTE, SLOT, Period
from ..model.reason import Reason
from ..model.report import Report, Role
from ..model.slots import Draw, slot_start
from ..model.witness import LONGEST_GAP
from .days import Day, Entry, Run
from .pages import Prices

# A smaller draw is standby.
RUNNING_KW = 0.03
# A device that runs more often in a day has its last run drawn out.
MOST_RUNS = 48
ASKED = "runs_on_request"


def date_key(when: datetime) -> str:
    """Return the ISO date that the home's clock shows at a moment."""
    return dt_util.as_local(when).date().isoformat()


class _Meters(NamedTuple):
    at: datetime
    grid_kw: float
    generation_kw: float


class Diary:
    """Enters only what was seen. A quarter-hour for which no plan had prices has no entry."""

    def __init__(self, home: Home, days: dict[str, Day]) -> None:
        self._home, self.days = home, days
        self._open: dict[datetime, tuple[Entry, Prices]] = {}
        self._running = {run.owner: run for day in days.values() for run in day.runs if run.ongoing}
        self._meters: _Meters | None = None
        self._seen: set[str] = set()
        self._asked_at: dict[str, datetime] = {}

    def enter(self, owner: str, draw: Draw) -> None:
        """Enter the draw of a device."""
        for entry, hours in self._spread(draw) if draw.power_kw else ():
            entry.share(owner).energy_kwh += draw.power_kw * hours

    def follow_meters(self, now: datetime, grid_kw: float, generation_kw: float) -> None:
        """Enter the last readings up to now, and take new ones."""
        last, self._meters = self._meters, _Meters(now, grid_kw, generation_kw)
        if last is None or last.at >= now:
            return
        for entry, hours in self._spread(Period(max(last.at, now - SLOT), now)):
            entry.grid_kwh += last.grid_kw * hours
            entry.generation_kwh += last.generation_kw * hours

    def enter_growth(self, now: datetime, savings: Mapping[str, float], demand_cost: float) -> None:
        """Enter by how much the savings and the demand charge grew in the time that has just ended."""
        before = self._open.get(slot_start(now - MINUTE))
        if entry := before[0] if before else self._entry(slot_start(now)):
            entry.demand_cost += demand_cost
            for owner, saving in savings.items():
                entry.share(owner).saving += saving

    def settle(self, now: datetime) -> None:
        """Price the open quarter-hours, the present one by the newest plan."""
        schedule, present = self._home.schedule, slot_start(now)
        if schedule:
            self._open.pop(present, None)
            self._entry(present)
        batteries = schedule.problem.batteries if schedule else ()
        worths = {battery.id: battery.left_value / battery.efficiency for battery in batteries}
        for entry, prices in self._open.values():
            _price(entry, prices, worths)
        self._open = {start: each for start, each in self._open.items() if start >= present - SLOT}
        for key in [key for key in self.days if key > date_key(now + DAY)]:  # Written under a wrong date.
            del self.days[key]

    def note_command(self, device: Device, why: Reason | None, now: datetime) -> None:
        """Remember a start for the sake of Run now, of which a running programme says nothing."""
        if why and why.code == ASKED:
            self._asked_at[device.id] = now

    def follow(self, device: Device, now: datetime) -> None:
        """Begin, extend or end a device's run."""
        first_look = device.id not in self._seen
        if device.role is Role.FIXED or (first_look and not device.behaviour.reachable):
            return
        self._seen.add(device.id)
        report = device.report(now)
        running, run = _is_running(device, report, now), self._running.pop(device.id, None)
        if run:
            run.ongoing = False
            # Nobody saw when a run ended that was on before a restart and is off after it.
            witnessed = run.end <= now <= run.end + LONGEST_GAP and (running or not first_look)
            run = self._extended(run, now) if witnessed else None
        if running:
            run = self._running[device.id] = run or self._begin(device, report, now)
            run.ongoing = True

    def _begin(self, device: Device, report: Report, now: datetime) -> Run:
        runs = self._day(now).runs
        own = [run for run in runs if run.owner == device.id]
        if own and (len(own) >= MOST_RUNS or own[-1].end <= now < own[-1].end + MINUTE):
            return self._extended(own[-1], now)
        runs.append(Run(owner=device.id, start=now, end=now, reason_code=self._cause(device, report, now)))
        return runs[-1]

    def _extended(self, run: Run, now: datetime) -> Run:
        midnight = dt_util.as_utc(dt_util.start_of_local_day(dt_util.as_local(now)))
        if run.start < midnight:
            run.end = midnight
            self._day(now).runs.append(run := replace(run, start=midnight))
        run.end = max(now, run.end)
        return run

    def _cause(self, device: Device, report: Report, now: datetime) -> str:
        if device.observing or device.manual_until:
            return "ran_unplanned"
        commanded = now - self._asked_at.pop(device.id, now - DAY) < SLOT
        if commanded or device.agenda.run_now or (report.reason and report.reason.code == ASKED):
            return "ran_on_request"
        return "ran" if device.planned_kw(now) else "ran_unplanned"

    def _spread(self, period: Period) -> Iterator[tuple[Entry, float]]:
        start = slot_start(period.start)
        while start < period.end:
            if entry := self._entry(start):
                yield entry, period.overlap(entry.period) / HOUR
            start += SLOT

    def _entry(self, start: datetime) -> Entry | None:
        if start in self._open:
            return self._open[start][0]
        schedule = self._home.schedule
        if schedule is None or not schedule.slots.edges[0] <= start < schedule.slots.end:
            return None
        slot, entries = schedule.slots.floor(start), self._day(start).entries
        prices = Prices.of(schedule.problem, slot)
        if (entry := next((each for each in entries if each.start == start), None)) is None:
            entries.append(entry := Entry(start=start, end=start + SLOT))
        entry.price, entry.export_price = prices.import_price, prices.export_price
        entry.estimated = bool(schedule.outlook.rates.estimated[slot])
        self._open[start] = entry, prices
        return entry

    def _day(self, when: datetime) -> Day:
        day = self.days.setdefault(date_key(when), Day())
        day.names |= {key: device.name for key, device in self._home.devices.items()}
        return day


def _is_running(device: Device, report: Report, now: datetime) -> bool:
    """Go by the draw wherever the report tells of the plan and not of the device."""
    if device.role is Role.BATTERY:
        return report.running
    drawing = (device.usage(now).draw_kw or 0.0) >= RUNNING_KW
    if device.observing:
        return drawing
    return report.running or (drawing and device.role is not Role.PROGRAMME)


def _price(entry: Entry, prices: Prices, worths: Mapping[str, float]) -> None:
    """Charge the devices with what was bought, then with what the batteries gave, and then with the sun."""
    grid_kwh = entry.grid_kwh
    entry.energy_cost = grid_kwh * prices.between(0, grid_kwh)
    loads = [share for owner, share in entry.shares.items() if owner not in worths]
    used_kwh = sum(share.energy_kwh for share in loads)
    metered_kwh, stored_cost = used_kwh, 0.0
    for owner in worths.keys() & entry.shares.keys():
        battery = entry.shares[owner]
        battery.cost = battery.energy_kwh * prices.between(grid_kwh, grid_kwh - battery.energy_kwh)
        given_kwh = max(min(-battery.energy_kwh, metered_kwh - max(grid_kwh, 0)), 0)
        metered_kwh -= given_kwh
        stored_cost += given_kwh * worths[owner]
    cost = stored_cost + metered_kwh * prices.between(grid_kwh, grid_kwh - metered_kwh)
    for share in loads:
        share.cost = cost * share.energy_kwh / used_kwh if used_kwh else 0.0
