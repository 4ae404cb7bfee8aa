"""A car that comes home each evening, with any mix of level, cable sensor, meter and current control."""

from tests.faults.device import Device, coming
from tests.faults.entities import MISREADINGS, STANDSTILLS, Dial, Relay, Sensor
from tests.faults.faults import LASTING, MOMENT
from tests.faults.settings import HOUR, STEP

POWER_KW, KW_PER_A, PERCENT_PER_KWH = 7.36, 0.23, 90 / 60
TARGET, OWN_LIMIT, FIXED_KWH = 80, 70, 15
CABLE = "binary_sensor.car_cable"


class Car(Device):
    """It should be at 80% by 07:00. Without a level, it comes home needing just its fixed amount."""

    name, kind = "car", "car"
    level = dial = None
    percent, at_home, arrives = 80.0, False, None
    truth = property(lambda self: f"{self.percent:.1f}%, {self.kw:.1f} kW{'' if self.at_home else ', away'}")
    can_give_way = property(lambda self: self.kw)

    def __init__(self, house):
        super().__init__(house)
        self.relay, self.has_cable = Relay(self), self.has(0.7)
        self.answers |= {"entity_id": self.relay.entity_id, "power_kw": POWER_KW, "deadline": "07:00:00"}
        if self.has(0.7):
            # Only the cable can give away that a level which stands at the target is an old one.
            self.level = Sensor(self, "level", MISREADINGS | (STANDSTILLS if self.has_cable else {}))
            self.answers |= {"level_sensor": self.level.entity_id, "capacity_kwh": 60}
        else:
            self.answers["energy_kwh"] = FIXED_KWH
        if self.has_cable:
            self.answers["plugged_entity"] = CABLE
            self.faults.kinds |= {"cable blinks": MOMENT, "cable is unavailable": LASTING}
        if self.has():
            self.add_meter()
        if self.has():
            self.dial = Dial(self, "A", 6, 32, 1)
            self.answers["current_entity"] = self.dial.entity_id
        self._add_faults_that_a_sensor_shows()

    def _add_faults_that_a_sensor_shows(self):
        if self.level or self.meter:
            self.faults.kinds |= dict.fromkeys(("charges slowly", "is asleep", "stops at its own limit"), LASTING)
            self.faults.kinds |= {"dial is deaf": LASTING} if self.dial else {}
        if self.level and self.has_cable:
            self.faults.kinds["cable is stuck at off"] = LASTING

    @property
    def kw(self):
        offered_kw = self.dial.position * KW_PER_A if self.dial else POWER_KW
        limit = OWN_LIMIT if self.fault == "stops at its own limit" else 100
        takes = self.relay.is_on and self.at_home and self.house.powered and self.percent < limit
        return takes * min(offered_kw, {"is asleep": 0, "charges slowly": 2.3}.get(self.fault, POWER_KW))

    def advance(self, length):
        if self.kw and self.fault == "level is stale":
            self.faults.end()  # Charging wakes the car.
        self.percent += self.kw * (length / HOUR) * PERCENT_PER_KWH

    def report(self):
        super().report()
        if self.level:
            self.level.show(round(self.percent))
        if self.has_cable:
            faulty = {"cable blinks": "off", "cable is stuck at off": "off", "cable is unavailable": "unavailable"}
            self.hass.states.async_set(CABLE, faulty.get(self.fault, "on" if self.at_home else "off"))

    def check(self, now):
        if self.need and now >= self.need.deadline:
            rounding = 0.5 if self.level else 0
            self.judge((TARGET - rounding - self.percent) / PERCENT_PER_KWH / POWER_KW * HOUR)
            # With neither a level nor a cable sensor, any hour must do for charging.
            away = self.level or self.has_cable
            self.arrives = coming(17, now) + self.chance.randrange(48) * STEP if away else now
            self.at_home = False
        if not self.need and now >= (self.arrives or now):
            used = self.chance.uniform(10, 35)
            self.percent = max(self.percent - used, 15) if self.level else TARGET - FIXED_KWH * PERCENT_PER_KWH
            self.at_home = True
            self.open_need(now, coming(7, now))
