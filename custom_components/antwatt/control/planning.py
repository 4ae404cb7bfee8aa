"""The plan that is in force, and how the next one is made."""

import asyncio
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from datetime import datetime, timedelta

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util
import numpy as np

from ..common.errors import Repair
from ..const import DOMAIN, LOGGER
from ..house.house import House
from ..model.clock import HOUR
from ..model.offers import Offer, Offers
from ..model.outlook import Need, Outlook
from ..model.report import Role
from ..model.schedule import Schedule
from ..model.slots import Slots, energy_kwh
from ..planner.problem import ProblemError
from .behaviour import ExportControl, Learner, Supplied
from .device import Device, for_each
from .draft import Draft, problem_of
from .search import async_solve_at_once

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
        self._taken: Offer | None = None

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
                schedule = await self._async_schedule(outlook)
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
            plan = await async_solve_at_once(self._hass, problem_of(self._house, self._devices, outlook, needs))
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

    async def _async_schedule(self, outlook: Outlook) -> Schedule:
        self._taken = offer = self._offer_taken(outlook)
        self.offers.by_device.clear()
        for device in self._devices.values():
            device.hurried = False
        draft = Draft(self._hass, self._house, self._devices, outlook)
        await draft.async_take_needs()
        for key, need in draft.needs.items():
            told = self._devices[key].name, energy_kwh(need.unscheduled), [load.id for load in need.loads]
            LOGGER.debug("%s: needs %.2f kWh, in the loads %s", *told)
        problem, plan = await draft.async_search(self.schedule, offer)
        told_of_plan = self._name, len(problem.loads), plan.rounds, plan.objective
        LOGGER.debug("%s: planned %d loads in %d rounds, for %.4f", *told_of_plan)
        return await draft.async_follow(problem, plan, self._tell_of)

    def _offer_taken(self, outlook: Outlook) -> Offer | None:
        """Return the plan that was promised for what somebody has just done, unless they did more than that."""
        if (last := self.schedule) is None:
            return None
        changed = [device for device in self._devices.values() if device.stale]
        hurried = [device for device in changed if device.hurried]
        if outlook.comfort != last.outlook.comfort:
            return None if hurried else self.offers.by_comfort.get(round(outlook.comfort, 6))
        if hurried:
            return self.offers.by_device.get(hurried[0].id) if len(changed) == 1 else None
        # A programme that starts as promised asks for another plan, in which the promise still stands.
        begun = [each.id for each in changed if each.role is Role.PROGRAMME and each.planned_kw(outlook.slots.now)]
        if self._taken and begun and len(begun) == len(changed) and last.slots.floor(outlook.slots.now) == 0:
            return self._taken.without(begun)
        return None

    def _tell_of(self, device: Device) -> None:
        Repair(self._hass, "cannot_plan", device.id).show_if(device.refused, name=device.name)
        LOGGER.debug("%s: is planned to draw %s", device.name, ", ".join(map(str, device.memory.planned[:4])))

    def _note_failure(self, now: datetime) -> None:
        self.failing_since = self.failing_since or now
        if self.given_up or now - self.failing_since < PATIENCE:
            return
        self.schedule, self.given_up = None, True
        for device in self._devices.values():
            device.memory.planned = []
        self._repair.show(ir.IssueSeverity.ERROR, name=self._name)
