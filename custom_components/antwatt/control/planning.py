"""From the devices' needs to a plan, and back to the devices."""

import asyncio
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
import numpy as np

from ..common.batches import in_batches
from ..common.errors import Repair
from ..const import DOMAIN, LOGGER
from ..house.house import House
from ..model.circuits import phase_circuits, sunless_circuits
from ..model.clock import HOUR
from ..model.offers import Offers
from ..model.outlook import Need, Outlook, owner_of
from ..model.problem import build_problem
from ..model.report import Role
from ..model.schedule import Schedule
from ..model.slots import Slots, energy_kwh
from ..planner.plan import Plan
from ..planner.problem import Problem, ProblemError
from .behaviour import ExportControl, Learner, Supplied
from .device import Device, for_each
from .search import async_solve, async_solve_at_once

# Without a new plan for this long, the devices are handed back.
PATIENCE = timedelta(minutes=10)
# History only refines a plan, so a recorder that is slower than this is not waited for.
LEARN_SECONDS = 15


class Planning:
    """Makes a home's plans, and knows how long it has been failing to."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        house: House,
        devices: Mapping[str, Device],
        plan_again: Callable[[], None],
    ) -> None:
        self._entry, self._plan_again = entry, plan_again
        self._learning: asyncio.Task[None] | None = None
        self._hass, self._name, self._house, self._devices = hass, entry.title, house, devices
        self._repair = Repair(hass, "no_plan", entry.entry_id)
        self._learnt_at: datetime | None = None
        self.schedule: Schedule | None = None
        self.failing_since: datetime | None = None
        self.given_up = False
        self.offers = Offers()

    async def async_learn(self) -> None:
        """Have the devices and the house learn, once an hour."""
        now = dt_util.utcnow()
        if self._learnt_at and now - self._learnt_at < HOUR:
            return
        if self._learning and not self._learning.done():
            return
        self._learnt_at = now
        self._learning = self._entry.async_create_background_task(
            self._hass, self._async_learn(now), f"{DOMAIN} learns"
        )
        if not self._learning.done():
            _, late = await asyncio.wait([self._learning], timeout=LEARN_SECONDS)
            for task in late:
                task.add_done_callback(lambda _: self._plan_again())

    async def _async_learn(self, now: datetime) -> None:
        learners = [each.behaviour for each in self._devices.values() if isinstance(each.behaviour, Learner)]
        for learn in [*(each.async_learn for each in learners), self._house.async_learn]:
            try:
                await learn(now)
            except Exception:
                LOGGER.exception("Could not learn from the history of %s", self._name)

    async def async_plan(self, comfort: float) -> None:
        """Make a new plan. Without one, keep to the last for a while and then give the devices back."""
        revisions, schedule = {key: device.revision for key, device in self._devices.items()}, None
        try:
            if outlook := self._outlook(comfort):
                schedule = await self._async_schedule(outlook, revisions)
        except Exception:
            if not self.failing_since:
                LOGGER.exception("Planning failed for %s", self._name)
        for key, revision in revisions.items():
            self._devices[key].planned_revision = max(revision, self._devices[key].planned_revision)
        if schedule:
            self.schedule, self.failing_since, self.given_up = schedule, None, False
            self._repair.clear()
        else:
            self._note_failure(dt_util.utcnow())

    async def async_plan_alone(self, devices: Collection[Device], comfort: float) -> list[Device]:
        """Fit some devices around the others' plans, until the whole home's is ready. Return those that follow."""
        revisions = {device: device.revision for device in devices}
        if self.schedule is None or (outlook := self._outlook(comfort)) is None:
            return []
        needs = {key: Need(fixed_kw=outlook.slots.peak_kw(each.memory.planned)) for key, each in self._devices.items()}
        broken = for_each(devices, lambda each: needs.update({each.id: each.behaviour.need(outlook)}))
        try:
            plan = await async_solve_at_once(self._hass, self._problem(outlook, needs))
        except ProblemError:
            return []  # The search of the whole home names the device.
        waiting = [each for each in devices if each.stale and each.revision == revisions[each] and each not in broken]

        def follow(device: Device) -> None:
            device.memory.planned = device.behaviour.follow(plan, needs[device.id], outlook)
            device.planned_revision = device.revision

        for_each(waiting, follow)
        return waiting

    def _outlook(self, comfort: float) -> Outlook | None:
        outlook = self._house.outlook(Slots(dt_util.utcnow()), comfort)
        return self._without_costly_export(self._with_cheap_periods(outlook)) if outlook else None

    def _with_cheap_periods(self, outlook: Outlook) -> Outlook:
        """Put the lowest price ahead in place of the usual one while a supplier runs a device."""
        supplied = [each.behaviour for each in self._devices.values() if isinstance(each.behaviour, Supplied)]
        slots, price = outlook.slots, outlook.rates.import_price
        if not (periods := [period for each in supplied for period in each.cheap_periods(slots.now)]):
            return outlook
        share = np.minimum(np.sum([slots.shares(period) for period in periods], axis=0), 1)
        return replace(outlook, rates=replace(outlook.rates, import_price=price - share * (price - price.min())))

    def _without_costly_export(self, outlook: Outlook) -> Outlook:
        """Put zero in place of a negative export price, where the export is stopped at such a price."""
        controls = (each.behaviour for each in self._devices.values() if isinstance(each.behaviour, ExportControl))
        if not (self._house.generation.curtailment.stopped_for_price or any(each.stops_export for each in controls)):
            return outlook
        price = outlook.rates.export_price
        return replace(outlook, rates=replace(outlook.rates, export_price=price.clip(min=0)), costly_export=price < 0)

    async def _async_schedule(self, outlook: Outlook, revisions: Mapping[str, int]) -> Schedule:
        needs: dict[str, Need] = {key: Need() for key in self._devices}
        refused: set[str] = set()
        async for batch in in_batches(self._devices.values()):
            broken = for_each(batch, lambda each: needs.update({each.id: each.behaviour.need(outlook)}))
            refused |= {device.id for device in broken}
        for key, need in needs.items():
            told = self._devices[key].name, energy_kwh(need.unscheduled), [load.id for load in need.loads]
            LOGGER.debug("%s: needs %.2f kWh, in the loads %s", *told)
        problem, plan = await self._async_search(outlook, needs, refused)

        def follow(device: Device) -> None:
            need, device.refused = needs[device.id], device.id in refused
            device.memory.planned = need.unscheduled if device.refused else device.behaviour.follow(plan, need, outlook)
            device.afresh = False
            Repair(self._hass, "cannot_plan", device.id).show_if(device.refused, name=device.name)
            LOGGER.debug("%s: is planned to draw %s", device.name, ", ".join(map(str, device.memory.planned[:4])))

        # A need that changed meanwhile has another search on its way. A battery follows the others' runs.
        waits: list[timedelta] = []
        async for batch in in_batches(sorted(self._devices.values(), key=lambda device: device.role is Role.BATTERY)):
            for_each((device for device in batch if device.revision == revisions[device.id]), follow)
            for_each(batch, lambda device: waits.append(device.report(outlook.slots.now).waiting))
        return Schedule(
            outlook=outlook,
            problem=problem,
            plan=plan,
            draws={key: device.memory.planned for key, device in self._devices.items()},
            unscheduled_draws={key: need.unscheduled for key, need in needs.items()},
            waiting=sum(waits, timedelta()),
        )

    async def _async_search(
        self, outlook: Outlook, needs: Mapping[str, Need], refused: set[str]
    ) -> tuple[Problem, Plan]:
        """Search until the planner takes the problem. Each device that it names is added to `refused`."""
        last, slots = self.schedule, outlook.slots
        previous, shift = (last.plan, last.slots.floor(slots.now)) if last else (None, 0)
        while True:
            stated = {
                key: Need(fixed_kw=slots.peak_kw(need.unscheduled)) if key in refused else need
                for key, need in needs.items()
            }
            problem = self.offers.kept(self._problem(outlook, stated), outlook, last)
            try:
                plan = await async_solve(self._hass, problem, previous, shift)
            except ProblemError as error:
                culprit = owner_of(str(error).partition(":")[0])
                if culprit not in needs.keys() - refused:
                    raise
                if not self._devices[culprit].refused:
                    LOGGER.warning("%s cannot be planned: %s", self._devices[culprit].name, error)
                refused.add(culprit)
            else:
                LOGGER.debug(
                    "%s: planned %d loads in %d rounds, for %.4f",
                    self._name,
                    len(problem.loads),
                    plan.rounds,
                    plan.objective,
                )
                return problem, plan

    def _problem(self, outlook: Outlook, needs: Mapping[str, Need]) -> Problem:
        problem, supply = build_problem(outlook, needs.values()), self._house.supply
        circuits = sunless_circuits(problem, outlook)
        if rooms_kw := supply.rooms_kw(outlook.slots.now, outlook.base_kw):
            spreads = {key: supply.spread(device.wiring, planned=True) for key, device in self._devices.items()}
            circuits += phase_circuits(problem, needs, spreads, rooms_kw)
        return replace(problem, circuits=tuple(circuits))

    def _note_failure(self, now: datetime) -> None:
        self.failing_since = self.failing_since or now
        if self.given_up or now - self.failing_since < PATIENCE:
            return
        self.schedule, self.given_up = None, True
        for device in self._devices.values():
            device.memory.planned = []
        self._repair.show(ir.IssueSeverity.ERROR, name=self._name)
