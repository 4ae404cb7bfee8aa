"""Plans a home as it would be planned after a person's word, and changes nothing."""

from dataclasses import dataclass, replace

from homeassistant.util import dt as dt_util

from ..model.offers import Offer
from ..model.schedule import Schedule
from . import asking
from .copies import async_copies
from .draft import Draft
from .home import Home

# The home's own planning takes its turn between two searches, so this is the longest that it waits.
SECONDS = 1.0
# From so many devices on, a rehearsal takes too long to have many of them.
LARGE_HOME = 30


@dataclass(frozen=True)
class Rehearsal:
    """The present plan, made again with the slider moved or with Run now pressed for one device."""

    home: Home
    schedule: Schedule
    comfort: float | None = None
    hurried: str | None = None

    async def async_offer(self) -> Offer:
        """Search for the plan."""
        draft = await self._async_draft()
        _, plan = await draft.async_search(self.schedule, seconds=SECONDS)
        return Offer(plan, self.schedule.slots)

    async def async_outcome(self, *offers: Offer) -> tuple[Offer, Schedule]:
        """Return the offer that suits best, and what the home will make of it by the very steps that it then takes."""
        draft = await self._async_draft()
        tried = [(offer, *await draft.async_search(self.schedule, offer, SECONDS)) for offer in offers]
        offer, problem, plan = min(tried, key=lambda each: each[2].objective)
        return offer, await draft.async_follow(problem, plan)

    async def _async_draft(self) -> Draft:
        outlook, devices = self.schedule.outlook, await async_copies(self.home.devices)
        if outlook.slots.now < (now := dt_util.utcnow()) < outlook.slots.edges[1]:
            outlook = replace(outlook, slots=replace(outlook.slots, now=now))
        if self.comfort is not None:
            outlook = replace(outlook, comfort=self.comfort)
            for device in devices.values():
                device.reconsider()
        if self.hurried:
            asking.run_now(devices[self.hurried], outlook.slots.now)
        draft = Draft(self.home.hass, self.home.house, devices, outlook, batch=1)
        await draft.async_take_needs()
        return draft
