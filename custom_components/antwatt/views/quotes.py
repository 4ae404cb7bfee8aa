"""Finds what Run now would cost by rehearsing it, for as long as somebody is about to read the figure."""

import asyncio
from collections.abc import Callable
from datetime import datetime, timedelta
from math import inf

from homeassistant.util import dt as dt_util

from ..const import DOMAIN, LOGGER
from ..control.device import Device
from ..control.home import Home
from ..control.rehearsal import LARGE_HOME, Rehearsal
from ..model.clock import MINUTE
from ..model.offers import Offer
from ..model.outlook import owner_of
from ..model.schedule import Schedule
from ..planner.problem import Programme
from .explain import lacks_quote, take_quote

ATTENTION = timedelta(minutes=30)
MOST_QUOTES = 8


class Quotes:
    """Rehearses each waiting device once for a plan. Until then, its reason has an estimate."""

    def __init__(self, home: Home, show: Callable[[list[Device]], None]) -> None:
        self._home, self._show = home, show
        self._attended_at: datetime | None = None
        self._quoted: Schedule | None = None
        self._work: asyncio.Task[None] | None = None

    @property
    def are_coming(self) -> bool:
        """Whether the present estimates are about to be replaced."""
        schedule = self._home.schedule
        return self._work is not None and schedule is not None and _has_rivals(schedule)

    def attend(self) -> None:
        """Note that somebody uses the home."""
        self._attended_at = dt_util.utcnow()
        self.renew()

    async def async_ready(self) -> None:
        """Wait for the plan, and for its quotes."""
        await self._home.async_planned()
        self.attend()
        if self._work:
            await asyncio.wait([self._work])
            await self._home.async_planned()

    def renew(self) -> None:
        """Begin on a new plan, unless nobody is about."""
        home = self._home
        if self._work is None and self._is_due:
            self._work = home.entry.async_create_background_task(
                home.hass, self._async_work(), f"{DOMAIN} quotes", eager_start=False
            )

    @property
    def _is_due(self) -> bool:
        if self._attended_at is None or dt_util.utcnow() - self._attended_at > ATTENTION:
            return False
        return self._home.schedule is not self._quoted and len(self._home.devices) < LARGE_HOME

    async def _async_work(self) -> None:
        while self._is_due:
            await self._home.async_planned()
            self._quoted = schedule = self._home.schedule
            try:
                if schedule and _has_rivals(schedule):
                    await self._async_quote_all(schedule)
            except Exception:
                LOGGER.exception("Could not work out what Run now would cost in %s", self._home.name)
        were_coming, self._work = self.are_coming, None
        if were_coming:
            self._show([])

    async def _async_quote_all(self, schedule: Schedule) -> None:
        home, now = self._home, dt_util.utcnow()
        waiting = [device for device in home.devices.values() if lacks_quote(device, schedule, now)]
        before = schedule
        if waiting and now - schedule.slots.now >= MINUTE:
            # What has run since the plan was made is not the doing of Run now.
            _, before = await Rehearsal(home, schedule).async_outcome(Offer(schedule.plan, schedule.slots))
        for device in sorted(waiting, key=lambda each: _asked_ago(each, now))[:MOST_QUOTES]:
            if not self._holds(schedule):
                return
            rehearsal = Rehearsal(home, schedule, hurried=device.id)
            offer, after = await rehearsal.async_outcome(await rehearsal.async_offer())
            if self._holds(schedule):
                home.planning.offers.by_device[device.id] = offer
                take_quote(device, schedule, after.planned.cost - before.planned.cost, after.slots.now)
                self._show([device])

    def _holds(self, schedule: Schedule) -> bool:
        return schedule is self._home.schedule and not any(each.stale for each in self._home.devices.values())


def _has_rivals(schedule: Schedule) -> bool:
    """Tell whether there is anything that could make way for a device."""
    problem = schedule.problem
    if problem.batteries:
        return True
    in_common = (
        problem.generation_kw.any(),
        (problem.import_limit_kw < inf).any(),
        problem.circuits,
        problem.blocks,
        problem.peak_charge.per_kw,
        any(load.after for load in problem.loads if isinstance(load, Programme)),
    )
    return any(in_common) and len({owner_of(load.id) for load in problem.loads}) > 1


def _asked_ago(device: Device, now: datetime) -> timedelta:
    return min((now - target.asked_at for target in device.agenda.targets), default=timedelta.max)
