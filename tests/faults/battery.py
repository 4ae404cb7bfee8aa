"""A home battery with a select for its mode."""

from homeassistant.util import dt as dt_util

from tests.faults.device import Device
from tests.faults.entities import LINK_FAULTS, Dial, Selector, Sensor
from tests.faults.faults import LASTING
from tests.faults.settings import HOUR
from tests.home import QUARTER

MODES, POWER_KW, CAPACITY_KWH, FLOOR = ("self_use", "hold", "charge"), 3, 10, 5


class Battery(Device):
    """Its need is each hour of charging that Antwatt orders, and is met if half of the energy arrives."""

    name, kind = "battery", "battery"
    dial = told_at = None
    percent, ordered_kwh, taken_kwh = 40.0, 0, 0
    truth = property(lambda self: f"{self.percent:.1f}%")
    can_give_way = property(lambda self: self.kw > 0)

    def __init__(self, house):
        super().__init__(house)
        self.level, self.mode = Sensor(self, "level"), Selector(self, "select.battery_mode", "self_use")
        self.mode.options = list(MODES)
        self.faults.kinds |= LINK_FAULTS | {"stays empty": LASTING, "commands time out": LASTING}
        self.answers |= {"entity_id": self.level.entity_id, "capacity_kwh": CAPACITY_KWH, "power_kw": POWER_KW}
        self.answers |= {"mode_entity": self.mode.entity_id} | {f"{mode}_option": mode for mode in MODES}
        if self.has():
            self.add_meter()
            self.answers["charging_is_positive"] = True
        if self.has():
            self.dial = Dial(self, "W", 0, 1000 * POWER_KW, 100)
            self.answers["power_entity"] = self.dial.entity_id

    @property
    def kw(self):
        if self.mode.setting == "charge":
            return self._ordered_kw * (self.fault != "stays empty")
        if self.mode.setting == "self_use" and self.percent > FLOOR:
            return -min(self.house.load_kw, POWER_KW)
        return 0

    @property
    def _ordered_kw(self):
        """No order holds in a power cut."""
        return (self.dial.position / 1000 if self.dial else POWER_KW) * (self.percent < 100 and self.house.powered)

    def advance(self, length):
        kwh = self.kw * (length / HOUR)
        self.ordered_kwh += self._ordered_kw * (length / HOUR)
        self.taken_kwh += max(kwh, 0)
        self.percent = min(max(self.percent + 100 * kwh * (0.95 if kwh > 0 else 1 / 0.95) / CAPACITY_KWH, 0), 100)

    def report(self):
        super().report()
        self.level.show(round(self.percent))

    def on_command(self, control, setting):
        if control is not self.mode:
            return
        self.told_at = dt_util.utcnow()
        if setting == "charge" and not self.need:
            self._open_hour(self.told_at.replace(second=0))
        elif setting != "charge" and self.need:
            self.withdraw_need()

    def _open_hour(self, now):
        self.ordered_kwh = self.taken_kwh = 0
        self.open_need(now, now + HOUR)

    def check(self, now):
        if self.need and now >= self.need.deadline:
            self.judge((self.ordered_kwh / 2 - self.taken_kwh) / POWER_KW * HOUR)
        # Nobody touches it, so a time-out that is taken for a person does not end the order.
        if self.need and self.mode.setting != "charge" and self.status != "manual":
            self.withdraw_need()
        if not self.need and self.mode.setting == "charge":
            self._open_hour(now)
        if self.fault == "commands time out" and self.mode.setting != "self_use" and now - self.told_at >= QUARTER:
            self.mode.setting = "self_use"
            self.note("returns to self-use by itself")
