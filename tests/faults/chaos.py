"""The faults of the whole home: Home Assistant, the mains, the search and the prices."""

from copy import deepcopy
from datetime import timedelta
from random import Random

from homeassistant.helpers import issue_registry as ir
from homeassistant.util import dt as dt_util

from custom_components.antwatt import planner
from custom_components.antwatt.planner.settings import Settings
from tests.faults.faults import NONSENSE
from tests.faults.settings import STEP
from tests.home import DOMAIN, PRICE_SENSOR, at

MADE_TO_FAIL = "The search was made to fail"
LEAST_EFFORT = Settings(ants=1, patience=0)
# The chance of each in a step, and the most steps that it lasts.
FAULTS = {
    "restart": (0.003, 5),
    "crash": (0.003, 5),
    "power cut": (0.001, 24),
    "reload": (0.003, 0),
    "search fails": (0.002, 23),
    "prices fail": (0.002, 199),
}


class Chaos:
    """Runs a house, publishes its prices, and breaks things."""

    def __init__(self, house, storage):
        self._house, self._home, self._storage = house, house.home, storage
        self._chance, self._published = Random(f"{house.seed} chaos"), None

    def solve(self, *args, **kwargs):
        if self._is_on("search fails"):
            raise RuntimeError(MADE_TO_FAIL)
        return planner.solve(*args, **kwargs, settings=LEAST_EFFORT)

    async def step(self):
        self._publish()
        kind = next((kind for kind, (share, _) in FAULTS.items() if self._chance.random() < share), None)
        if kind and self._house.faulty:
            await self._break(kind, self._chance.randint(0, FAULTS[kind][1]))
        await self._house.step()

    async def _break(self, kind, steps):
        now = dt_util.utcnow()
        self._house.faults.note(kind, now, now + steps * STEP)
        if kind == "reload":
            await self._home.reload()
        elif kind == "prices fail":
            rows = [{"start": now, "end": "never", "value": self._chance.choice(NONSENSE)}]
            self._home.hass.states.async_set(PRICE_SENSOR, self._chance.choice(NONSENSE), {"raw_today": rows})
            self._published = None
        elif kind != "search fails":
            self._house.outages.note(kind, now, now + steps * STEP)
            await self._go_down(kind, steps)

    async def _go_down(self, kind, steps):
        house = self._house
        await self._home.settle()
        await (self._home.stop() if kind == "restart" else self._crash())
        self._forget_repairs()
        house.up, house.powered = False, kind != "power cut"
        for _ in range(steps):
            await house.step()
        if not house.powered:
            house.powered = True
            for device in house.devices:
                device.on_power_back()
        self._publish()
        await house.report()
        await self._home.start()
        house.up = True

    async def _crash(self):
        """Stop with no last command and no last write."""
        on_disk = deepcopy(self._storage)
        assert await self._home.hass.config_entries.async_unload(self._home.entry.entry_id)
        await self._home.settle()
        self._storage.update(on_disk)

    def _forget_repairs(self):
        for issue in list(ir.async_get(self._home.hass).issues.values()):
            if issue.domain == DOMAIN and not issue.is_persistent:
                ir.async_delete_issue(self._home.hass, DOMAIN, issue.issue_id)

    def _is_on(self, kind):
        return any(fault.kind == kind for fault in self._house.faults.since(dt_util.utcnow()))

    def _publish(self):
        today, days = dt_util.now().date(), 2 if dt_util.now().hour >= 13 else 1
        if self._published != (today, days) and not self._is_on("prices fail"):
            self._published = today, days
            first, end = (int(at(str(today + timedelta(n))).timestamp()) // 3600 for n in (0, days))
            hours = (Random(f"{self._house.seed} {hour}") for hour in range(first, end))
            self._home.publish(str(today), [hour.uniform(-0.05, 0.6) for hour in hours])
