"""A room and two kinds of tank. Each has a thermostat of its own, which goes by the true temperature."""

from homeassistant.util import dt as dt_util

from tests.faults.device import Device, coming
from tests.faults.entities import Relay, Sensor, Thermostat, WaterHeater
from tests.faults.faults import LASTING
from tests.faults.settings import HOUR

HOT_ENOUGH_C, LEAST_C, HEATING_C_PER_HOUR = 54, 45, 12.9
# Showers and washing up, in degrees lost by the hour of the day. With the standing loss they are 5 kWh.
USE_C = {7: 5, 8: 2, 12: 1, 19: 3, 20: 3}


class Heater(Device):
    """Heats up to its setpoint, and starts again `drop_c` under it."""

    heating = False
    truth = property(lambda self: f"{self.true_c:.1f} °C")

    @property
    def kw(self):
        self.heating = self.true_c < self.setpoint_c - self.drop_c * (not self.heating)
        return self.power_kw * (self.heating and self.house.powered and self.fault != "does not heat")

    def advance(self, length):
        self.true_c += length / HOUR * self.warming_c_per_hour()


class Room(Heater):
    """Its owner has set 21 °C. It has no deadline, so any warning in a fault-free home is a false one."""

    name, kind, power_kw, drop_c, true_c = "room", "thermostat", 2, 0.3, 21.0
    setpoint_c = property(lambda self: self.thermostat.setting)
    can_give_way = property(lambda self: self.kw and self.setpoint_c > 20 and self.true_c > 20)

    def __init__(self, house):
        super().__init__(house)
        self.thermostat = Thermostat(self, "climate.room", 21.0)
        self.answers |= {"entity_id": self.thermostat.entity_id, "power_kw": self.power_kw}

    def warming_c_per_hour(self):
        return self.kw - 0.06 * (self.true_c - 8)

    def report(self):
        self.thermostat.show(round(self.true_c, 1))

    def on_command(self, control, setting):
        self.claim(20 <= setting <= 22, "a setpoint left its band")


class Tank(Heater):
    """200 litres on 3 kW, which should be at 60 °C by 07:00. Within six degrees of that, the need is met."""

    kind, power_kw, true_c = "hot_water", 3, 57.0
    drop_c = property(lambda self: 10 if self.fault == "reheats late" else 2)

    def __init__(self, house):
        super().__init__(house)
        self.answers["power_kw"] = self.power_kw
        self.faults.kinds |= {"reheats late": LASTING, "does not heat": LASTING}
        if self.has():
            self.add_meter()

    def warming_c_per_hour(self):
        loss_c = (0.3 + USE_C.get(dt_util.now().hour, 0)) * (self.true_c - 10) / 45
        return HEATING_C_PER_HOUR * self.kw / self.power_kw - loss_c

    def check(self, now):
        if self.need and now >= self.need.deadline:
            self.judge((HOT_ENOUGH_C + 1 - self.true_c) / HEATING_C_PER_HOUR * HOUR)  # A step's heating is a degree.
        if not self.need:
            self.open_need(now, coming(7, now))


class HeaterTank(Tank):
    name = "boiler"
    setpoint_c = property(lambda self: self.thermostat.setting)
    can_give_way = property(lambda self: self.kw and self.setpoint_c > LEAST_C and self.true_c > LEAST_C)

    def __init__(self, house):
        super().__init__(house)
        self.thermostat = WaterHeater(self, "water_heater.boiler", 60.0)
        self.answers["entity_id"] = self.thermostat.entity_id

    def report(self):
        super().report()
        self.thermostat.show(round(self.true_c, 1))

    def on_command(self, control, setting):
        self.claim(LEAST_C <= setting <= 60, "a setpoint left its band")


class PlugTank(Tank):
    """Its own thermostat is at 63 °C."""

    name = "immersion"
    can_give_way = property(lambda self: self.kw)
    setpoint_c = property(lambda self: 63 * self.relay.is_on)

    def __init__(self, house):
        super().__init__(house)
        self.relay, self.probe = Relay(self), Sensor(self, "probe")
        self.answers |= {"entity_id": self.relay.entity_id, "temperature_sensor": self.probe.entity_id}

    def report(self):
        super().report()
        self.probe.show(round(self.true_c, 1))
