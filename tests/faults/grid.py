"""The connection: its meter, its limit, and an oven that takes no notice of either."""

from tests.faults.device import Device, coming
from tests.faults.settings import STEP

BASE_KW, OVEN_KW, SLACK_KW = 0.4, 5.0, 0.1


class Grid(Device):
    """An overload may not outlast a step while a load that works could give way."""

    name = "grid"
    oven_on = oven_off = None
    truth = property(lambda self: f"{self.kw:.1f} of {self.limit_kw} kW")

    def __init__(self, house):
        super().__init__(house)
        self.limit_kw = self.chance.choice([11, 12, 14] if "car" in house.names else [8, 9, 11])
        self.own_kw, self._could_give_way = BASE_KW, set()
        self.add_meter()

    @property
    def kw(self):
        return self.house.powered * self.own_kw + sum(device.kw for device in self.house.devices)

    @property
    def is_overloaded(self):
        return self.kw > self.limit_kw + SLACK_KW

    def check(self, now):
        if now >= (self.oven_off or now):
            self.oven_on = coming(11 if self.has(0.3) else 17, now) + self.chance.randrange(24) * STEP
            self.oven_off = self.oven_on + self.chance.randrange(6, 19) * STEP
        self.own_kw = BASE_KW + OVEN_KW * (now >= self.oven_on)

    def check_relief(self, now):
        """Look once Antwatt has had its time to answer."""
        before, self._could_give_way = self._could_give_way, set()
        if self.is_overloaded and self.house.up and not self.faults.since(now - 2 * STEP):
            working = [device for device in self.house.devices if not device.was_cut_off(now)]
            self._could_give_way = {device for device in working if device.can_give_way}
        for device in self.house.devices:
            device.claim(device not in before & self._could_give_way, "an overload was not relieved", f": {self.truth}")

    def note_overload(self, now):
        """Keep the times of overloads, since one that drives a load off can cost its need as a fault does."""
        overloads = self.house.overloads
        if not overloads.since(now - STEP):
            self.house.tally["overloads"] += 1
            overloads.note("overload", now, now)
        overloads.past[-1].end = now
