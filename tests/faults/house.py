"""A home that is drawn by its seed, and the passing of time in it."""

from collections import Counter
from datetime import timedelta
from random import Random

from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.faults.appliances import Dishwasher, Washer
from tests.faults.battery import Battery
from tests.faults.car import Car
from tests.faults.device import stamp
from tests.faults.faults import Faults
from tests.faults.grid import Grid
from tests.faults.heat import HeaterTank, PlugTank, Room
from tests.faults.pump import Pump
from tests.faults.settings import HOUR, STEP, is_fault_free
from tests.home import DOMAIN, fill_in

KINDS = [Washer, Dishwasher, Pump, Room, HeaterTank, PlugTank, Car, Battery]
# While power changes or the home is overloaded, the meters report this often, up to four times in a step.
READING = timedelta(seconds=12)


class House:
    """Holds the devices, the faults of the whole home, and what was found."""

    up = powered = True

    def __init__(self, home, seed):
        self.home, self.seed, self.faulty = home, seed, not is_fault_free(seed)
        chance = Random(seed)
        kinds = chance.sample(KINDS, chance.randint(6, 8))
        self.names = [kind.name for kind in kinds]
        self.faults, self.outages, self.overloads = (Faults(chance, per_day=0) for _ in range(3))
        self.tally, self.failures, self.false_alarms, self._failed_at = Counter(), [], [], {}
        self.grid, self.devices = Grid(self), [kind(self) for kind in kinds]
        self._all, self._statuses = [*self.devices, self.grid], {}

    async def begin(self, now):
        home, hass = self.home, self.home.hass
        await home.begin(now, [0.3] * 24, grid_limit_kw=self.grid.limit_kw)
        for control in (control for device in self.devices for control in device.controls):
            domain = control.entity_id.partition(".")[0]
            assert await async_setup_component(hass, domain, {})
            await hass.data["entity_components"][domain].async_add_entities([control])
        await self.report()
        meters = {"next_step_id": "meters", "grid_power": [self.grid.meter.entity_id]}
        context = {"source": "reconfigure", "entry_id": home.entry.entry_id}
        step = await fill_in(hass.config_entries.flow, DOMAIN, meters, context)
        assert step.get("reason") == "reconfigure_successful", step
        await home.settle()
        for device in self.devices:
            await home.add_entity(device.kind, device.name, **device.answers)
            self._statuses[device] = home.entity_id(device.name, "status")

    @property
    def load_kw(self):
        """What a battery could cover."""
        return self.powered * self.grid.own_kw + sum(each.kw for each in self.devices if each.kind != "battery")

    def was_down(self, since):
        return not self.up or bool(self.outages.since(since))

    def had_power_cut(self, since):
        return any(outage.kind == "power cut" for outage in self.outages.since(since))

    async def step(self):
        """Live through one step, and leave the clock at the start of the next, before any timer has fired."""
        now = dt_util.utcnow()
        for device in self._all:
            device.faults.draw(now)
            device.check(now)
        shown_kw = await self.report()
        for device in self.devices if self.up else ():
            await device.use(now)
        for _ in range(4):
            is_passing = any(device.fault and device.faults.past[-1].end <= now for device in self._all)
            if not (is_passing or self.grid.is_overloaded or abs(self.grid.kw - shown_kw) > 0.05):
                break
            self._advance(READING)
            shown_kw = await self.report()
        self._watch()
        self.grid.check_relief(now)
        self._advance(now + STEP - dt_util.utcnow())

    def _advance(self, length):
        for device in self.devices:
            device.advance(length)
        self.home.freezer.tick(length)
        for device in self._all:
            device.faults.expire(dt_util.utcnow())

    async def report(self):
        """Show every reading and let Antwatt answer. Return the power that the grid meter saw."""
        now = dt_util.utcnow()
        for control in (control for device in self.devices for control in device.controls):
            control.report(now)
        for device in self._all:
            device.report()
        if self.grid.is_overloaded:
            self.grid.note_overload(now)
        shown_kw = self.grid.kw
        await self.home.settle()
        await self.home.settle()  # For the work of timers that were due.
        self._watch()
        return shown_kw

    def _watch(self):
        if not self.up:
            return
        hass, now = self.home.hass, dt_util.utcnow()
        repairs = [issue for issue in ir.async_get(hass).issues.values() if issue.domain == DOMAIN and issue.active]
        for device, entity_id in self._statuses.items():
            naming = [
                each.translation_key for each in repairs if each.translation_placeholders.get("name") == device.name
            ]
            device.watch(now, hass.states.get(entity_id), naming)

    def fail(self, device, broken, detail=""):
        """Note a broken claim and go on, so that the counts are complete. One that stays broken is noted once."""
        now = dt_util.utcnow()
        last, self._failed_at[device, broken] = self._failed_at.get((device, broken)), now
        if last is None or now - last > HOUR:
            self.tally[f"broken: {broken}"] += 1
            self.failures.append(self._account(device, broken + detail))

    def false_alarm(self, device):
        if not self.faulty:
            self.tally[f"false alarm: {device.name}"] += 1
            self.false_alarms.append(self._account(device, "a false alarm"))

    def _account(self, device, what):
        now = dt_util.utcnow()
        return f"Seed {self.seed}, {stamp(now)}, {device.name}: {what}\n{device.story(now)}"

    def count(self, days):
        """Add the days and the faults to the tally."""
        self.tally.update(homes=1, days=days, devices=len(self.devices))
        self.tally.update({f"days of: {name}": days for name in self.names})
        self.tally.update(f"fault: {fault.kind}" for each in (self, *self._all) for fault in each.faults.past)
