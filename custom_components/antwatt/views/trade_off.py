"""The paper's curve of cost against waiting, for the runs that a home has waiting now."""

import asyncio
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import pairwise
from weakref import WeakKeyDictionary

from ..common.errors import refusal
from ..control.home import Home
from ..control.rehearsal import LARGE_HOME, Rehearsal
from ..model.offers import Offer
from ..model.schedule import Schedule
from ..planner.problem import Programme, Thermal

# The slider's positions but the last, at which thermostats stop shifting too.
BELOW_FULL = [step / 20 for step in range(20)]
MOST_SEARCHES = 8


@dataclass(frozen=True, kw_only=True)
class Point:
    """What the `planned_cost` and `waiting_time` sensors would show at one setting."""

    comfort: float
    cost: float
    waiting: timedelta
    longest_wait: timedelta
    offer: Offer


@dataclass
class _Latest:
    schedule: Schedule | None = None
    points: list[Point] = field(default_factory=list)
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)


_LATEST = WeakKeyDictionary[Home, _Latest]()


async def async_trade_off(home: Home) -> list[Point]:
    """Return the curve. It is worked out once for each plan, however many ask."""
    latest = _LATEST.setdefault(home, _Latest())
    async with latest.lock:
        if (schedule := home.schedule) is None:
            raise refusal("no_plan_yet", name=home.name)
        if schedule is not latest.schedule:
            latest.schedule, latest.points = schedule, await _Curve(home, schedule).async_trace()
            home.planning.offers.by_comfort = {point.comfort: point.offer for point in latest.points}
        return latest.points


class _Curve:
    """Searches at a few settings, and rehearses those between them with the plans to either side."""

    def __init__(self, home: Home, schedule: Schedule) -> None:
        self._home, self._schedule = home, schedule
        self._present = _point(schedule.outlook.comfort, Offer(schedule.plan, schedule.slots), schedule)
        kinds = {type(load) for load in schedule.problem.loads}
        self._is_flat = kinds.isdisjoint({Programme, Thermal})
        # Rooms and tanks shift less at each position, which a large home has no time to follow.
        self._follows_heat = Thermal in kinds and len(home.devices) < LARGE_HOME

    async def async_trace(self) -> list[Point]:
        """List a point for each position of the slider."""
        if self._is_flat:
            return [replace(self._present, comfort=comfort) for comfort in (*BELOW_FULL, 1.0)]
        points = await self._async_searched()
        for low, high in pairwise([points[comfort] for comfort in sorted(points)]):
            for comfort in BELOW_FULL:
                if low.comfort < comfort < high.comfort:
                    points[comfort] = await self._async_between(comfort, low, high)
        return [*(points[comfort] for comfort in BELOW_FULL), await self._async_point(1.0)]

    async def _async_searched(self) -> dict[float, Point]:
        """Halve the slider's range for as long as the ends of a part have different starts."""
        points = {comfort: await self._async_point(comfort) for comfort in (BELOW_FULL[0], BELOW_FULL[-1])}
        parts = [BELOW_FULL]
        while parts and len(points) < MOST_SEARCHES - 1:
            part = parts.pop(0)
            if len(part) > 2 and not _start_alike(points[part[0]], points[part[-1]]):
                middle = len(part) // 2
                points[part[middle]] = await self._async_point(part[middle])
                parts += [part[: middle + 1], part[middle:]]
        if self._present.comfort < 1:
            points[self._present.comfort] = self._present
        return points

    async def _async_between(self, comfort: float, low: Point, high: Point) -> Point:
        if not _start_alike(low, high):
            return await self._async_point(comfort, low.offer, high.offer)
        nearer = min(low, high, key=lambda point: abs(point.comfort - comfort))
        if self._follows_heat:
            return await self._async_point(comfort, nearer.offer)
        return replace(nearer, comfort=comfort)

    async def _async_point(self, comfort: float, *offers: Offer) -> Point:
        """Rehearse a position with the best of some plans. Without any, search for one."""
        if comfort == self._present.comfort:
            return self._present
        rehearsal = Rehearsal(self._home, self._schedule, comfort=comfort)
        return _point(comfort, *await rehearsal.async_outcome(*offers or [await rehearsal.async_offer()]))


def _point(comfort: float, offer: Offer, schedule: Schedule) -> Point:
    return Point(
        comfort=comfort,
        cost=schedule.planned.cost,
        waiting=schedule.waiting,
        longest_wait=max(schedule.waits.values(), default=timedelta()),
        offer=offer,
    )


def _start_alike(one: Point, other: Point) -> bool:
    return one.offer.plan.starts == other.offer.plan.starts
