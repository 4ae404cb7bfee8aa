"""A pump with a compressor's minimum times."""

from datetime import timedelta

from homeassistant.util import dt as dt_util

from tests.faults.device import Device, coming
from tests.faults.entities import Dial, Relay
from tests.faults.faults import LASTING
from tests.faults.settings import HOUR, RECOVERY, STEP
from tests.home import MINUTE

NEED, MIN_ON, MIN_OFF, POWER_KW = 4 * HOUR, 30 * MINUTE, 15 * MINUTE, 1.5


class Pump(Device):
    """Four hours of full power each day, in runs of half an hour or more, with rests of a quarter of an hour."""

    name, kind = "pump", "elastic"
    dial = switched_at = None
    ran = unseen = timedelta()
    truth = property(lambda self: f"ran {self.ran // MINUTE} min")

    def __init__(self, house):
        super().__init__(house)
        self.relay = Relay(self)
        self.answers |= {"entity_id": self.relay.entity_id, "power_kw": POWER_KW, "run_time": {"hours": 4}}
        self.answers |= {"min_on": {"minutes": 30}, "min_off": {"minutes": 15}}
        if self.has():
            self.add_meter()
        if self.has():
            self.dial = Dial(self, "W", 0, 1000 * POWER_KW, 50)
            self.answers |= {"level_entity": self.dial.entity_id, "min_power_kw": 0.6}
        if self.dial and self.meter:
            self.faults.kinds["dial is deaf"] = LASTING

    @property
    def kw(self):
        power_kw = self.dial.position / 1000 if self.dial else POWER_KW
        return power_kw * (self.relay.is_on and self.house.powered)

    @property
    def can_give_way(self):
        return self.kw and dt_util.utcnow() - self.switched_at > MIN_ON

    def advance(self, length):
        self.ran += length * self.kw / POWER_KW
        if self.kw and self.faults_since(dt_util.utcnow() - RECOVERY):
            self.unseen += length

    def on_command(self, control, setting):
        if control is not self.relay or setting == self.relay.is_on:
            return
        now = dt_util.utcnow()
        if self.switched_at and not self.house.had_power_cut(self.switched_at):
            self.claim(now - self.switched_at >= (MIN_OFF if setting else MIN_ON), "a minimum time was broken")
        self.switched_at = now

    def on_power_back(self):
        super().on_power_back()
        self.switched_at = dt_util.utcnow()

    def check(self, now):
        if self.need and now >= self.need.deadline:
            self.claim(self.ran <= NEED + self.unseen + MIN_ON + STEP, "progress was lost")
            if not self.faults_since(now - NEED - 2 * HOUR):
                self.claim(self.ran >= NEED - self.unseen - STEP, "a need that could be met was not")
            self.judge(NEED - self.ran)
        if not self.need:
            self.ran = self.unseen = timedelta()
            self.open_need(now, coming(0, now))
