"""Machines that run a programme when they are asked to."""

from datetime import timedelta

from tests.faults.device import Device
from tests.faults.entities import Relay, StartButton
from tests.faults.faults import BRIEF, LASTING
from tests.faults.settings import HOUR, STEP
from tests.home import MINUTE

NO_TIME = timedelta()


class Appliance(Device):
    """Its need is met if it has run for the length of its shortest programme by the deadline."""

    kind = "shiftable"
    deadline = rested_at = None
    left = ran = NO_TIME
    truth = property(lambda self: f"ran {self.ran // MINUTE} min, {self.left // MINUTE} to go")

    def __init__(self, house):
        super().__init__(house)
        if self.has(0.6):
            self.add_meter()
            self.faults.kinds["does not start"] = LASTING

    def advance(self, length):
        if self.kw:
            self.ran, self.left = self.ran + length, max(self.left - length, NO_TIME)

    def check(self, now):
        if self.need and now >= self.need.deadline:
            self.judge(self.SHORTEST - self.ran, overran=bool(self.left))
        if self.deadline or self.left:
            self.rested_at = now + 90 * MINUTE

    async def use(self, now):
        wanted, notice = self.chance.random() < 0.02, self.chance.randrange(12 if self.house.faulty else 36, 150)
        if wanted and now >= (self.rested_at or now):
            self.deadline, self.ran = now + notice * STEP, NO_TIME
            self.open_need(now, self.deadline)
            self.on_asking()
            await self.home.request(self.name, deadline=self.deadline)


class Washer(Appliance):
    """A machine behind a plug. Its programme has a lull, and may be 20 minutes shorter or longer than stated."""

    name, SHORTEST = "washer", 70 * MINUTE
    to_load = loaded = False

    def __init__(self, house):
        super().__init__(house)
        self.relay = Relay(self)
        self.answers |= {"entity_id": self.relay.entity_id, "power_kw": 2, "run_time": {"minutes": 90}}

    @property
    def kw(self):
        if not (self.left and self.relay.is_on and self.house.powered):
            return 0
        return 0.003 if 30 * MINUTE < self.left <= 45 * MINUTE else 1.9

    def on_asking(self):
        self.to_load, self.loaded = True, False

    def on_command(self, control, setting):
        self.claim(setting or not self.left, "a programme was cut")
        self.left = self.left if setting else NO_TIME
        self._load(held=not setting or not self.relay.is_on)
        self._start(setting)

    def on_power_back(self):
        super().on_power_back()
        self._start(self.relay.is_on)

    def check(self, now):
        super().check(now)
        self._load(held=not self.relay.is_on)
        self._start(self.relay.is_on)
        is_excused = self.was_cut_off(now) or self.house.was_down(now - STEP)
        if self.deadline and now > self.deadline and not is_excused:
            self.claim(self.relay.is_on, "a plug was held past its deadline")
            self.deadline, self.to_load = None, False

    def _load(self, *, held):
        """Its user presses start once the plug is held, or once Antwatt says that the run is on."""
        is_on_now = self.status == "running" and not self.relay.on_the_way
        if self.to_load and (held or is_on_now):
            self.to_load, self.loaded = False, True

    def _start(self, has_power):
        if self.loaded and has_power and self.house.powered:
            self.loaded = False
            if self.fault != "does not start":
                self.left = self.SHORTEST + self.noise.randrange(9) * STEP


class Dishwasher(Appliance):
    """A smart appliance that is started by a button."""

    name, SHORTEST = "dishwasher", 2 * HOUR
    loaded = False
    kw = property(lambda self: 1.0 * bool(self.left and self.house.powered))

    def __init__(self, house):
        super().__init__(house)
        button = StartButton(self, "button.dishwasher_start", None)
        self.faults.kinds["refuses to start"] = BRIEF
        self.answers |= {"entity_id": button.entity_id, "power_kw": 1, "run_time": {"hours": 2}}

    def on_asking(self):
        self.loaded, self.asked_at = True, self.need.opened

    def on_command(self, control, setting):
        self.claim(self.loaded, "a programme was started twice")
        if self.loaded and self.fault != "does not start":
            self.loaded, self.left = False, self.SHORTEST

    def check(self, now):
        super().check(now)
        if self.deadline and now > self.deadline + 2 * HOUR and not self.house.was_down(now - STEP):
            would_not = any(fault.kind.endswith("start") for fault in self.faults.since(self.asked_at))
            self.claim(would_not or not self.loaded, "a request was lost")
            self.deadline = None
