"""The paper's curve of cost against waiting, for the runs that a home has waiting now."""

import asyncio
from dataclasses import dataclass, field, replace
from datetime import timedelta
from weakref import WeakKeyDictionary

from .clock import HOUR
from .const import SLOT
from .coordinator import AntwattCoordinator
from .devices.shiftable import Shiftable
from .errors import refusal
from .planner import Plan, Programme
from .schedule import Schedule
from .search import async_solve
from .slots import Draw, energy_kwh

# The slider's positions.
COMFORTS = [step / 20 for step in range(21)]
# The home's own planning takes its turn between two searches, so this is the longest that it waits.
SECONDS = 1.0
MOST_SEARCHES = 8


@dataclass(frozen=True, kw_only=True)
class Point:
    """What the `planned_cost` and `waiting_time` sensors would show at one setting."""

    comfort: float
    cost: float
    waiting: timedelta


@dataclass
class _Latest:
    schedule: Schedule | None = None
    points: list[Point] = field(default_factory=list)
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)


_LATEST = WeakKeyDictionary[AntwattCoordinator, _Latest]()


async def async_trade_off(home: AntwattCoordinator) -> list[Point]:
    """Return the curve. It is worked out once for each plan, however many ask."""
    latest = _LATEST.setdefault(home, _Latest())
    async with latest.lock:
        if (schedule := home.data) is None:
            raise refusal("no_plan_yet", name=home.name)
        if schedule is not latest.schedule:
            latest.schedule, latest.points = schedule, await _Curve(home, schedule).async_trace()
        return latest.points


class _Curve:
    """Plans a home again at several settings, and gives each setting the plan that suits it best."""

    def __init__(self, home: AntwattCoordinator, schedule: Schedule) -> None:
        self._hass, self._schedule = home.hass, schedule
        self._programmes = [load for load in schedule.problem.loads if isinstance(load, Programme)]
        self._own_price = {
            key
            for key, device in home.devices.items()
            if isinstance(device, Shiftable) and device.settings.wait_price is not None
        }

    async def async_trace(self) -> list[Point]:
        """Halve the slider's range for as long as the ends of a part have different plans."""
        if not self._programmes:
            return [self._point(comfort, self._schedule.plan) for comfort in COMFORTS]
        parts = [(0, len(COMFORTS) - 1)]
        plans = {step: await self._async_plan(COMFORTS[step]) for step in parts[0]}
        while parts and len(plans) < MOST_SEARCHES:
            low, high = parts.pop(0)
            if high - low > 1 and plans[low].starts != plans[high].starts:
                middle = (low + high) // 2
                plans[middle] = await self._async_plan(COMFORTS[middle])
                parts += [(low, middle), (middle, high)]
        # Each plan with what it costs apart from waiting.
        found = [(plan, plan.objective - self._wait_cost(plan, COMFORTS[step])) for step, plan in plans.items()]

        def best(comfort: float) -> Plan:
            return min(found, key=lambda each: each[1] + self._wait_cost(each[0], comfort))[0]

        return [self._point(comfort, best(comfort)) for comfort in COMFORTS]

    async def _async_plan(self, comfort: float) -> Plan:
        # Moving the slider frees the starts that were announced.
        loads = tuple(
            replace(load, wait_cost=self._hourly_cost(load, comfort), announced=None)
            if isinstance(load, Programme)
            else load
            for load in self._schedule.problem.loads
        )
        problem = replace(self._schedule.problem, loads=loads)
        return await async_solve(self._hass, problem, self._schedule.plan, seconds=SECONDS)

    def _point(self, comfort: float, plan: Plan) -> Point:
        """Add what a plan changes to the figures of the present one, so that a run put off by a day still counts."""
        schedule = self._schedule
        later = sum(
            (self._wait(each, plan) - self._wait(each, schedule.plan) for each in self._programmes), timedelta()
        )
        return Point(
            comfort=comfort,
            cost=schedule.planned.cost + self._bill(plan) - self._bill(schedule.plan),
            waiting=max(schedule.waiting + later, timedelta()),
        )

    def _bill(self, plan: Plan) -> float:
        """Price a plan with its programmes cut to the minute."""
        others_kw = plan.grid_kw - sum(plan.power_kw[each.id] for each in self._programmes)
        draws = [draw for each in self._programmes for draw in self._draws(each, plan.starts[each.id])]
        return self._schedule.cost(others_kw + self._schedule.slots.mean_kw(draws))

    def _draws(self, programme: Programme, slot: int) -> list[Draw]:
        start = self._schedule.slots.start(slot)
        end = start + (len(programme.profile_kw) - 1 + programme.last_share) * SLOT
        return [
            Draw(start + n * SLOT, min(start + (n + 1) * SLOT, end), float(power_kw))
            for n, power_kw in enumerate(programme.profile_kw)
        ]

    def _hourly_cost(self, programme: Programme, comfort: float) -> float:
        if programme.id in self._own_price:
            return programme.wait_cost
        return replace(self._schedule.outlook, comfort=comfort).wait_cost(energy_kwh(self._draws(programme, 0)))

    def _wait(self, programme: Programme, plan: Plan) -> timedelta:
        slots = self._schedule.slots
        return slots.start(plan.starts[programme.id]) - slots.start(programme.starts.start)

    def _wait_cost(self, plan: Plan, comfort: float) -> float:
        return sum(self._hourly_cost(each, comfort) * (self._wait(each, plan) / HOUR) for each in self._programmes)
