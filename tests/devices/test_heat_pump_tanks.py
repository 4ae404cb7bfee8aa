"""A tank with a heat pump, and an element that costs three times as much for the same heat."""

from dataclasses import dataclass

from homeassistant.util import dt as dt_util

from demo.physics.thermal import WATER_KWH_PER_LITRE_K, Tank
from tests.devices.test_hot_water import METER, Bathroom
from tests.home import DEAR, MINUTE

ELEMENT_KW, COP = 3.0, 3.0


@dataclass(kw_only=True)
class HeatPumpTank(Tank):
    """Its compressor starts 5 °C under the setpoint, and its element 12 °C under. Both stop at the setpoint."""

    rated_kw: float = 0.5
    litres: float = 170.0
    target_c: float = 55.0
    cooling_c_per_hour: float = 0.3
    element_on: bool = False
    element_kwh: float = 0.0

    def power_kw(self, now):
        return self.rated_kw * self.running + ELEMENT_KW * self.element_on

    def step(self, now, hours):
        heat_kw = COP * self.rated_kw * self.running + ELEMENT_KW * self.element_on
        self.element_kwh += hours * ELEMENT_KW * self.element_on
        self.water_c += hours * (heat_kw / (self.litres * WATER_KWH_PER_LITRE_K) - self.cooling_c_per_hour)
        lack_c = self.target_c - self.water_c
        self.running, self.element_on = lack_c > 5 * (not self.running), lack_c > 12 * (not self.element_on)


class HeatPumpBathroom(Bathroom):
    def __init__(self, home, water_c):
        super().__init__(home)
        self.tank = HeatPumpTank(water_c=water_c)

    def metered_kw(self):
        return self.tank.power_kw(None)

    async def run_for(self, minutes):
        await self.until(f"{dt_util.now() + minutes * MINUTE:%d %H:%M}", MINUTE)


async def coasting(home, now, **answers):
    room = await HeatPumpBathroom(home, 52).begin("heater", now, power_sensor=METER, **answers)
    await room.run_for(5)
    assert room.tank.target_c == answers.get("min_c", 45)
    return room


async def test_water_that_is_a_little_too_cold_is_heated_at_once_and_without_the_element(home):
    room = await coasting(home, "08:00")
    room.tank.water_c = 42.5
    await room.run_for(75)

    assert room.tank.water_c > 47
    assert room.tank.element_kwh == 0


async def tapped_while_heating(home, cooling_c_per_hour):
    room = await coasting(home, "01:00", deadline="07:00:00", min_c=40)
    room.tank.water_c = 43
    while not room.tank.running:
        await room.run_for(5)
    room.tank.cooling_c_per_hour = cooling_c_per_hour
    return room


async def test_a_tap_while_the_compressor_runs_does_not_bring_the_element_in(home):
    room = await tapped_while_heating(home, 9)
    await room.run_for(45)
    room.tank.cooling_c_per_hour = 0.3
    await room.until("12 07:00", 5 * MINUTE)

    assert room.tank.element_kwh == 0
    assert room.tank.water_c > 52


async def test_the_element_may_help_once_a_set_time_is_near(home):
    room = await tapped_while_heating(home, 8)
    await room.until("12 06:25", 5 * MINUTE)
    assert room.tank.element_kwh == 0
    await room.run_for(10)

    assert (room.tank.target_c, room.tank.element_on) == (55, True)


async def test_what_the_element_wastes_after_coasting_is_a_loss(home):
    room = await coasting(home, "08:00", min_c=40)
    room.tank.water_c = 34.9  # The meter shows what the compressor alone draws.
    await room.run_for(45)
    room.tank.water_c, room.tank.cooling_c_per_hour = 55, 2
    await room.until("12 15:00", 5 * MINUTE)
    room.tank.cooling_c_per_hour = 0.3
    await home.press("Tank", "run_now")
    await room.run_for(60)
    await room.until("12 23:00", 5 * MINUTE)

    wasted_kwh = room.tank.element_kwh * (1 - 1 / COP)
    assert wasted_kwh > 1
    # The tank is not learnt yet, so some of the loss is still taken for heat that it holds.
    assert -wasted_kwh * DEAR < float(home.state("Tank", "saving").state) < -wasted_kwh * DEAR / 2
