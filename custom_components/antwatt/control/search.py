"""The planner's place in Home Assistant: in the executor, and one search at a time for all homes."""

import asyncio
from dataclasses import replace
from functools import partial
from threading import Event

from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..planner.plan import Plan
from ..planner.problem import Problem
from ..planner.search import solve

# The search ends when it stops gaining. This only caps a large home on a small board.
SECONDS = 10.0
AT_ONCE_SECONDS = 0.05
# The share of a forecast surplus that is taken to be bought after all.
DOUBT = 0.01

TURN: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_search")


async def async_solve(
    hass: HomeAssistant, problem: Problem, previous: Plan | None = None, shift: int = 0, seconds: float = SECONDS
) -> Plan:
    """Return the plan for a problem. Cancelling the caller ends the search too."""
    over = Event()
    search = partial(
        solve, _doubting_the_sun(problem), seconds=seconds, previous=previous, shift=shift, stop=over.is_set
    )
    async with hass.data.setdefault(TURN, asyncio.Lock()):
        try:
            return await hass.async_add_executor_job(search)
        finally:
            over.set()


async def async_mend(hass: HomeAssistant, problem: Problem, plan: Plan, shift: int) -> Plan:
    """Fit a plan to a problem that is nearly the one it was made for, without searching on."""
    mend = partial(solve, _doubting_the_sun(problem), seconds=SECONDS, previous=plan, shift=shift, stop=lambda: True)
    async with hass.data.setdefault(TURN, asyncio.Lock()):
        return replace(await hass.async_add_executor_job(mend), settled=plan.settled)


async def async_solve_at_once(hass: HomeAssistant, problem: Problem) -> Plan:
    """Return a plan for a device or two, without waiting for any other search."""
    return await hass.async_add_executor_job(partial(solve, _doubting_the_sun(problem), seconds=AT_ONCE_SECONDS))


def _doubting_the_sun(problem: Problem) -> Problem:
    """Let the sunny hour that is cheaper under a cloud win a tie, unless a battery would sell for the difference."""
    if not problem.generation_kw.any() or any(battery.may_export for battery in problem.batteries):
        return problem
    spread = (problem.import_price - problem.export_price).clip(min=0)
    return replace(problem, export_price=problem.export_price + DOUBT * spread)
