"""From the devices' needs to a plan, and back to the devices."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import timedelta

from homeassistant.core import HomeAssistant

from ..common.batches import BATCH, in_batches
from ..const import LOGGER
from ..house.house import House
from ..model.circuits import phase_circuits, sunless_circuits
from ..model.offers import Offer
from ..model.outlook import Need, Outlook, owner_of
from ..model.problem import build_problem
from ..model.report import Role
from ..model.schedule import Schedule
from ..planner.plan import Plan
from ..planner.problem import Problem, ProblemError
from .device import Device, for_each
from .search import SECONDS, async_mend, async_solve


def problem_of(house: House, devices: Mapping[str, Device], outlook: Outlook, needs: Mapping[str, Need]) -> Problem:
    """Join the needs, under the limits that they share."""
    problem, supply = build_problem(outlook, needs.values()), house.supply
    circuits = sunless_circuits(problem, outlook)
    if rooms_kw := supply.rooms_kw(outlook.slots.now, outlook.base_kw):
        spreads = {key: supply.spread(device.wiring, planned=True) for key, device in devices.items()}
        circuits += phase_circuits(problem, needs, spreads, rooms_kw)
    return replace(problem, circuits=tuple(circuits))


class Draft:
    """One plan in the making, for a home's devices or for copies of them."""

    def __init__(
        self, hass: HomeAssistant, house: House, devices: Mapping[str, Device], outlook: Outlook, batch: int = BATCH
    ) -> None:
        self._batch = batch
        self._hass, self._house, self._devices, self._outlook = hass, house, devices, outlook
        self._revisions = {key: device.revision for key, device in devices.items()}
        self._refused: set[str] = set()
        self.needs: dict[str, Need] = {key: Need() for key in devices}

    async def async_take_needs(self) -> None:
        """Ask each device. One that cannot answer is left out."""
        async for batch in in_batches(self._devices.values(), self._batch):
            broken = for_each(batch, lambda each: self.needs.update({each.id: each.behaviour.need(self._outlook)}))
            self._refused |= {device.id for device in broken}

    async def async_search(
        self, last: Schedule | None, offer: Offer | None = None, seconds: float = SECONDS
    ) -> tuple[Problem, Plan]:
        """Search until the planner takes the problem. Each device that it names is left out."""
        slots = self._outlook.slots
        while True:
            stated = {
                key: Need(fixed_kw=slots.peak_kw(need.unscheduled)) if key in self._refused else need
                for key, need in self.needs.items()
            }
            problem = problem_of(self._house, self._devices, self._outlook, stated)
            try:
                return problem, await self._async_solve(problem, last, offer, seconds)
            except ProblemError as error:
                culprit = owner_of(str(error).partition(":")[0])
                if culprit not in self.needs.keys() - self._refused:
                    raise
                if not self._devices[culprit].refused:
                    LOGGER.warning("%s cannot be planned: %s", self._devices[culprit].name, error)
                self._refused.add(culprit)

    async def _async_solve(self, problem: Problem, last: Schedule | None, offer: Offer | None, seconds: float) -> Plan:
        slots = self._outlook.slots
        if offer and offer.fits(problem, slots):
            return await async_mend(self._hass, offer.held(problem, slots), offer.plan, offer.slots.floor(slots.now))
        previous, shift = (last.plan, last.slots.floor(slots.now)) if last else (None, 0)
        return await async_solve(self._hass, problem, previous, shift, seconds)

    async def async_follow(
        self, problem: Problem, plan: Plan, on_followed: Callable[[Device], None] = lambda _: None
    ) -> Schedule:
        """Give each device its part."""
        outlook = self._outlook

        def follow(device: Device) -> None:
            need, device.refused = self.needs[device.id], device.id in self._refused
            device.memory.planned = need.unscheduled if device.refused else device.behaviour.follow(plan, need, outlook)
            device.afresh = False
            on_followed(device)

        def note_wait(device: Device) -> None:
            waits[device.id] = device.report(outlook.slots.now).waiting

        # A need that changed meanwhile has another search on its way. A battery follows the others' runs.
        waits: dict[str, timedelta] = {}
        in_turn = sorted(self._devices.values(), key=lambda device: device.role is Role.BATTERY)
        async for batch in in_batches(in_turn, self._batch):
            for_each((device for device in batch if device.revision == self._revisions[device.id]), follow)
            for_each(batch, note_wait)
        return Schedule(
            outlook=outlook,
            problem=problem,
            plan=plan,
            draws={key: device.memory.planned for key, device in self._devices.items()},
            unscheduled_draws={key: need.unscheduled for key, need in self.needs.items()},
            waits=waits,
        )
