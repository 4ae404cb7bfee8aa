"""A home with panels and three phases, and a charger that can be turned down and switched to one phase."""

from datetime import timedelta
from math import inf

from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.home import MINUTE, at
from tests.house.mains import SOLAR, Mains, set_tariff, show_power

FORECAST = "sensor.solar_forecast"
CURRENTS = [f"sensor.current_l{n}" for n in (1, 2, 3)]
AMPS, ONE_PHASE = "input_number.car_current", "input_boolean.one_phase"
KW_PER_A = 0.23
HALF_MINUTE = MINUTE / 2


def show_forecast(hass, power_kw):
    """Forecast today and the next two days, by the hour of the day."""
    starts = [dt_util.start_of_local_day() + timedelta(hours=hour) for hour in range(72)]
    hass.states.async_set(FORECAST, "1", {"forecast": [{"start": at, "power_kw": power_kw(at)} for at in starts]})


def between(first_hour, last_hour, power_kw):
    return lambda when: power_kw * (first_hour <= when.hour < last_hour)


class Charger:
    def __init__(self, hass, phases):
        self.hass, self._phases, self.plug = hass, phases, None
        self.got_kwh = 0.0
        self.phase_changes_kw = []
        """What it drew at each change of its phases."""

    amps = property(lambda self: float(self.hass.states.get(AMPS).state))
    phases = property(lambda self: 1 if self.hass.states.is_state(ONE_PHASE, "on") else self._phases)
    kw = property(lambda self: self.plug.is_on * self.amps * self.phases * KW_PER_A)


class Roof(Mains):
    """The base load, the sun and the battery are even over the phases."""

    def __init__(self, home, base_kw=0.3):
        super().__init__(home, base_kw)
        self.sun_kw, self.export_limit_kw = 0.0, inf
        self.car, self.signed = None, False
        self.wired, self.metered = [], {}
        """Each load's draw on each phase, and by sensor what it shows."""
        self.unknown_kw = [0.0, 0.0, 0.0]
        """What the rest of the home draws on single phases."""
        self.loads.append(lambda: sum(self.unknown_kw))

    async def begin(self, now, hourly_prices, sun_kw=0.0, forecast=None, export=0.06, limit_kw=None, **meters):
        await self.home.begin(now, hourly_prices, grid_limit_kw=limit_kw)
        await set_tariff(self.home, export={"price": export})
        self.sun_kw = sun_kw
        if forecast:
            show_forecast(self.hass, forecast)
            meters["forecast_entities"] = [FORECAST]
        return await self.connect("generation_power", **meters)

    async def add_plug(self, name, power_kw, on_phase=1, kind="elastic", **answers):
        plug = await self.home.plug_in(name)
        self._wire(name, lambda: plug.is_on * power_kw, lambda: [n == on_phase for n in (1, 2, 3)])
        await self._add(kind, name, plug, power_kw=power_kw, **answers)
        return plug

    async def add_car(self, phases, **answers):
        number = {"car_current": {"min": 6, "max": 16, "step": 1, "initial": 16, "unit_of_measurement": "A"}}
        assert await async_setup_component(self.hass, "input_number", {"input_number": number})
        assert await async_setup_component(self.hass, "input_boolean", {"input_boolean": {"one_phase": {}}})
        car = self.car = Charger(self.hass, phases)
        car.plug = await self.home.plug_in("car")

        async def note(event):
            if event.data["service_data"].get("entity_id") == ONE_PHASE:
                car.phase_changes_kw.append(car.kw)

        self.hass.bus.async_listen("call_service", note)
        self._wire("car", lambda: car.kw, lambda: [1 / 3] * 3 if car.phases == 3 else [1, 0, 0])
        answers |= {"current_entity": AMPS, "phases": phases, "power_kw": 16 * phases * KW_PER_A}
        await self._add("car", "car", car.plug, **answers)
        return car

    def _wire(self, name, draw, shares):
        self.loads.append(draw)
        self.wired.append(lambda: [share * draw() for share in shares()])
        self.metered[f"sensor.{name}_power"] = draw
        self.report()

    async def _add(self, kind, name, plug, **answers):
        await self.home.add_entity(kind, name, plug.entity_id, power_sensor=f"sensor.{name}_power", **answers)
        await self.show()

    @property
    def phases_a(self):
        own_kw = [sum(each) for each in zip(self.unknown_kw, *(load() for load in self.wired), strict=True)]
        return [(kw + (self.grid_kw - sum(own_kw)) / 3) / KW_PER_A for kw in own_kw]

    @property
    def grid_kw(self):
        self.solar_kw = self.sun_kw
        self.solar_kw -= max(-super().grid_kw - self.export_limit_kw, 0)
        return super().grid_kw

    def report(self):
        for entity_id, draw in self.metered.items():
            show_power(self.hass, entity_id, draw())
        for entity_id, amps in zip(CURRENTS, self.phases_a, strict=True):
            shown = f"{amps if self.signed else abs(amps):.1f}"
            self.hass.states.async_set(entity_id, shown, {"unit_of_measurement": "A", "device_class": "current"})
        show_power(self.hass, SOLAR, self.solar_kw)
        super().report()

    async def tick(self, step=MINUTE):
        if self.car:
            self.car.got_kwh += self.car.kw * (step / MINUTE) / 60
        await super().tick(step)

    async def run_for(self, minutes, step=HALF_MINUTE):
        for _ in range(round(minutes * MINUTE / step)):
            await self.tick(step)

    def bought_kwh(self, start="2000-01-01", end="2100-01-01"):
        return self.imported_kwh(start, end)

    def exported_kwh(self, start="2000-01-01"):
        return sum(max(-kw, 0) * (step / MINUTE) / 60 for when, step, kw in self.log if at(start) <= when)
