"""The paper's curve of cost against waiting, for the runs that a home has waiting now."""

import asyncio
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from weakref import WeakKeyDictionary

from ..common.errors import refusal
from ..control.home import Home
from ..control.search import async_solve
from ..model.clock import HOUR, SLOT
from ..model.offers import Offers
from ..model.outlook import owner_of
from ..model.schedule import Schedule
from ..model.slots import Draw, energy_kwh
from ..planner.meter import slot_costs
from ..planner.plan import Plan
from ..planner.problem import Floats, Problem, Programme, Thermal

# The slider's positions but the last, at which thermostats stop shifting too.
BELOW_FULL = [step / 20 for step in range(20)]
# The home's own planning takes its turn between two searches, so this is the longest that it waits.
SECONDS = 1.0
MOST_SEARCHES = 8


@dataclass(frozen=True, kw_only=True)
class Point:
    """What the `planned_cost` and `waiting_time` sensors would show at one setting."""

    comfort: float
    cost: float
    waiting: timedelta
    longest_wait: timedelta
    starts: Mapping[str, datetime]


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
            home.planning.offers = Offers(
                made_for=schedule, starts={each.comfort: each.starts for each in latest.points}
            )
        return latest.points


def _storing_heat(home: Home, schedule: Schedule) -> Problem:
    """Return the problem in which rooms and tanks may shift, which at full comfort they may not."""
    problem, outlook = schedule.problem, replace(schedule.outlook, comfort=BELOW_FULL[len(BELOW_FULL) // 2])
    if schedule.outlook.comfort < 1:
        return problem
    stores = [home.devices[load.id] for load in problem.loads if isinstance(load, Thermal)]
    freed = {load.id: load for store in stores for load in store.behaviour.need(outlook).loads}
    return replace(problem, loads=tuple(freed.get(load.id, load) for load in problem.loads))


class _Curve:
    """Plans a home again at several settings, and gives each setting the plan that suits it best."""

    def __init__(self, home: Home, schedule: Schedule) -> None:
        self._hass, self._schedule = home.hass, schedule
        self._programmes = [load for load in schedule.problem.loads if isinstance(load, Programme)]
        self._stores = [load.id for load in schedule.problem.loads if isinstance(load, Thermal)]
        self._waits = {key: device.report(schedule.slots.now).waiting for key, device in home.devices.items()}
        self._problem = _storing_heat(home, schedule)
        self._own_price = {key for key, device in home.devices.items() if device.answers.get("wait_price") is not None}

    async def async_trace(self) -> list[Point]:
        """List a point for each position of the slider."""
        plans = await self._async_plans()
        # What each plan costs apart from waiting.
        costs = {comfort: plan.objective - self._wait_cost(plan, comfort) for comfort, plan in plans.items()}

        def best(comfort: float) -> Plan:
            if comfort == self._schedule.outlook.comfort:
                return self._schedule.plan
            return plans[min(plans, key=lambda found: costs[found] + self._wait_cost(plans[found], comfort))]

        soonest = await self._async_plan(self._without_storing_heat(), 1.0)
        return [*(self._point(comfort, best(comfort)) for comfort in BELOW_FULL), self._soonest_point(soonest)]

    async def _async_plans(self) -> dict[float, Plan]:
        """Halve the slider's range for as long as the ends of a part have different plans."""
        problem, parts = self._problem, [BELOW_FULL]
        plans = {comfort: await self._async_plan(problem, comfort) for comfort in (BELOW_FULL[0], BELOW_FULL[-1])}
        while parts and len(plans) < MOST_SEARCHES - 1:
            part = parts.pop(0)
            if len(part) > 2 and plans[part[0]].starts != plans[part[-1]].starts:
                middle = len(part) // 2
                plans[part[middle]] = await self._async_plan(problem, part[middle])
                parts += [part[: middle + 1], part[middle:]]
        return plans

    async def _async_plan(self, problem: Problem, comfort: float) -> Plan:
        if problem is self._schedule.problem and not self._programmes:
            return self._schedule.plan
        # Moving the slider frees the starts that were announced.
        loads = tuple(
            replace(load, wait_cost=self._hourly_cost(load, comfort), announced=None)
            if isinstance(load, Programme)
            else load
            for load in problem.loads
        )
        return await async_solve(self._hass, replace(problem, loads=loads), self._schedule.plan, seconds=SECONDS)

    def _without_storing_heat(self) -> Problem:
        """Return the problem at full comfort, where rooms and tanks hold their setpoints for the day that counts."""
        schedule, problem = self._schedule, self._schedule.problem
        if not self._stores:
            return problem
        held_kw = sum(schedule.power_kw(key) + self._holding_kw(key) for key in self._stores)
        loads = tuple(load for load in problem.loads if load.id not in self._stores)
        return replace(problem, loads=loads, fixed_kw=problem.fixed_kw + held_kw)

    def _holding_kw(self, key: str) -> Floats:
        """Return how much more a room or a tank draws if it holds its setpoint for the day that counts."""
        schedule = self._schedule
        return schedule.day * (schedule.slots.mean_kw(schedule.unscheduled_draws[key]) - schedule.power_kw(key))

    def _soonest_point(self, plan: Plan) -> Point:
        """Price full comfort by what thermostats really draw, which is not the planner's power."""
        schedule, point = self._schedule, self._point(1.0, plan)
        if not self._stores:
            return point
        sooner_kw = self._programmes_kw(plan) - self._programmes_kw(schedule.plan)
        change_kw = sum(map(self._holding_kw, self._stores), sooner_kw)
        return replace(point, cost=schedule.planned.cost + schedule.cost_of_change(change_kw))

    def _point(self, comfort: float, plan: Plan) -> Point:
        """Add what a plan changes to the figures of the present one, which are cut to the minute."""
        schedule = self._schedule
        # Only a machine's next run has a wait of its own, and its id is the machine's.
        later = {each.id: self._wait(each, plan) - self._wait(each, schedule.plan) for each in self._programmes}
        waits = [max(wait + later.get(key, timedelta()), timedelta()) for key, wait in self._waits.items()]
        return Point(
            comfort=comfort,
            cost=schedule.planned.cost + self._bill(plan) - self._bill(schedule.plan),
            waiting=sum(waits, timedelta()),
            longest_wait=max(waits, default=timedelta()),
            starts={each.id: schedule.slots.start(plan.starts[each.id]) for each in self._programmes},
        )

    def _bill(self, plan: Plan) -> float:
        """Price a plan's next 24 hours, and the programmes after them, cut to the minute."""
        problem, later = self._schedule.problem, 1 - self._schedule.day
        others_kw = plan.grid_kw - sum(plan.power_kw[each.id] for each in self._programmes)
        return float(
            slot_costs(problem, others_kw + self._programmes_kw(plan)).sum() - slot_costs(problem, others_kw) @ later
        )

    def _programmes_kw(self, plan: Plan) -> Floats:
        draws = (draw for each in self._programmes for draw in self._draws(each, plan.starts[each.id]))
        return self._schedule.slots.mean_kw(draws)

    def _draws(self, programme: Programme, slot: int) -> list[Draw]:
        start = self._schedule.slots.start(slot)
        end = start + (len(programme.profile_kw) - 1 + programme.last_share) * SLOT
        return [
            Draw(start + n * SLOT, min(start + (n + 1) * SLOT, end), float(power_kw))
            for n, power_kw in enumerate(programme.profile_kw)
        ]

    def _hourly_cost(self, programme: Programme, comfort: float) -> float:
        if owner_of(programme.id) in self._own_price:
            return programme.wait_cost
        return replace(self._schedule.outlook, comfort=comfort).wait_cost(energy_kwh(self._draws(programme, 0)))

    def _wait(self, programme: Programme, plan: Plan) -> timedelta:
        slots = self._schedule.slots
        return slots.start(plan.starts[programme.id]) - slots.start(programme.starts.start)

    def _wait_cost(self, plan: Plan, comfort: float) -> float:
        return sum(self._hourly_cost(each, comfort) * (self._wait(each, plan) / HOUR) for each in self._programmes)
