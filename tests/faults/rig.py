"""Devices that fail, and the promises that must hold for each of them all the same."""

from datetime import timedelta
from itertools import pairwise

from homeassistant.components.climate import DATA_COMPONENT as CLIMATES
from homeassistant.components.climate import ClimateEntity, ClimateEntityFeature, HVACMode
from homeassistant.components.switch import DATA_COMPONENT as SWITCHES
from homeassistant.const import UnitOfTemperature
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.home import MINUTE, Plug

STEP = 5 * MINUTE
HOUR = 60 * MINUTE
# After three tries, a command is repeated every half hour.
RECOVERY = 45 * MINUTE
NONSENSE = ["nan", "inf", "-1e30", "1e30", "unknown", "unavailable", "", "<b>"]


class Link:
    """The way to a device. It loses commands, delays them in order, or is down."""

    def __init__(self, entity):
        self.entity = entity
        self.fault = None
        self.fault_until = self.sound_since = dt_util.utcnow()
        self._queue = []

    def send(self, deliver):
        if self.fault == "slow" or self._queue:
            self._queue.append((dt_util.utcnow() + 2 * STEP, deliver))
        elif self.fault != "deaf":
            deliver()

    def step(self, chance, now):
        while self._queue and self._queue[0][0] <= now:
            self._queue.pop(0)[1]()
        if self.fault or self._queue:
            self.sound_since = now
        if now >= self.fault_until:
            self.fault = chance.choice(["slow", "deaf", "down"]) if chance.random() < 0.006 else None
            self.fault_until = now + (chance.randrange(1, 24) * STEP if self.fault else timedelta())
            self.entity.set_reachable(self.fault != "down")


class FlakyPlug(Plug):
    def __init__(self, name):
        super().__init__(name)
        self.link = Link(self)

    def _obey(self, on):
        self.commands.append((dt_util.utcnow(), on))
        self.link.send(lambda: self.press(on))


async def plug_in(home, name):
    plug = FlakyPlug(name)
    await home.hass.data[SWITCHES].async_add_entities([plug])
    return plug


class Washer:
    """A machine behind a plug, which is loaded once its plug is held. Its programme has a lull and may overrun."""

    def __init__(self, metered):
        self.metered, self.deadline, self.left, self.finished = metered, None, None, 0
        self.started, self.meter_fault_until = False, dt_util.utcnow()

    async def add(self, home):
        self.plug = await plug_in(home, "washer")
        self.link = self.plug.link
        meter = {"power_sensor": await home.meter("washer", 0)} if self.metered else {}
        await home.add_entity("shiftable", "washer", self.plug.entity_id, power_kw=2, run_time={"minutes": 90}, **meter)

    def advance(self, chance, now):
        self.started = self.started or (self.left is not None and self.plug.is_on)
        if self.started:
            assert self.plug.is_on, "a programme was cut"
            self.left -= STEP
            if self.left <= timedelta():
                self.started, self.left, self.deadline, self.finished = False, None, None, self.finished + 1
        elif self.deadline and self.left is None and not self.plug.is_on:
            self.left = (90 + chance.randrange(-4, 5) * 5) * MINUTE

    async def step(self, home, chance, now, up_since):
        self.started = self.started or (self.left is not None and self.plug.is_on)
        if self.metered:
            self._show_power(home, chance, now)
        if self.deadline and now > max(self.deadline, self.link.sound_since + RECOVERY, up_since + STEP):
            assert self.plug.is_on, "a plug was held past its deadline"
            self.deadline = self.deadline if self.started else None
        if not self.deadline and chance.random() < 0.02:
            self.deadline = now + chance.randrange(12, 150) * STEP
            await home.request("washer", deadline=self.deadline)

    def _show_power(self, home, chance, now):
        if chance.random() < 0.004:
            self.meter_fault_until = now + chance.randrange(1, 24) * STEP
        watts = 0 if not self.started else 3 if 30 * MINUTE < self.left <= 45 * MINUTE else 1900
        shown = chance.choice(NONSENSE) if now < self.meter_fault_until else watts
        home.hass.states.async_set("sensor.washer_power", shown, {"unit_of_measurement": "W", "device_class": "power"})


class Dishwasher:
    """A smart appliance that is started by a button."""

    link, asked, deadline = None, 0, None

    async def add(self, home):
        assert await async_setup_component(home.hass, "input_button", {"input_button": {"start": {}}})
        self.calls = async_capture_events(home.hass, "call_service")
        await home.add_entity("shiftable", "dishwasher", "input_button.start", power_kw=1, run_time={"hours": 2})
        self.finished = 0

    def advance(self, chance, now):
        self.finished += sum(call.data["domain"] == "input_button" for call in self.calls)
        self.calls.clear()
        assert self.finished <= self.asked, "a programme was started twice"

    async def step(self, home, chance, now, up_since):
        if self.deadline and now > max(self.deadline + 2 * HOUR, up_since + STEP):
            assert self.finished == self.asked, "a request was lost"
            self.deadline = None
        if not self.deadline and chance.random() < 0.02:
            self.asked, self.deadline = self.asked + 1, now + chance.randrange(12, 150) * STEP
            await home.request("dishwasher", deadline=self.deadline)


class Compressor:
    """Four hours each day, in runs of half an hour or more, with rests of a quarter of an hour."""

    NEED = 4 * HOUR

    async def add(self, home):
        self.plug = await plug_in(home, "compressor")
        self.link, self.day, self.finished = self.plug.link, dt_util.now().date(), 0
        self.ran = self.unseen = timedelta()
        self.trouble_at = dt_util.utcnow()
        rules = {"run_time": {"hours": 4}, "min_on": {"minutes": 30}, "min_off": {"minutes": 15}}
        await home.add_entity("elastic", "compressor", self.plug.entity_id, power_kw=1.5, **rules)

    def advance(self, chance, now):
        self.ran += self.plug.is_on * STEP
        self.unseen += (self.plug.is_on and now - max(self.link.sound_since, self.trouble_at) <= RECOVERY) * STEP
        if dt_util.as_local(now).date() == self.day:
            return
        assert self.ran <= self.NEED + self.unseen + 35 * MINUTE, "progress was lost"
        if now - max(self.link.sound_since, self.trouble_at) > self.NEED + 2 * HOUR:
            assert self.ran >= self.NEED - self.unseen - STEP, "a need that could be met was not"
        self.finished += self.ran >= self.NEED - STEP
        self.day, self.ran, self.unseen = dt_util.as_local(now).date(), timedelta(), timedelta()

    async def step(self, home, chance, now, up_since):
        changes = self.plug.changes[-3:]
        for n, (before, after) in enumerate(reversed(list(pairwise(changes)))):
            was_on = self.plug.is_on == (n == 1)
            assert after - before >= (30 if was_on else 15) * MINUTE, "a minimum time was broken"


class Radiator(ClimateEntity):
    """A thermostat at 21 °C in a room that follows it slowly."""

    _attr_should_poll = False
    _attr_hvac_mode = HVACMode.HEAT
    _attr_hvac_modes = (HVACMode.HEAT,)
    _attr_supported_features = ClimateEntityFeature.TARGET_TEMPERATURE
    _attr_temperature_unit = UnitOfTemperature.CELSIUS
    _attr_target_temperature_step = 0.5
    _attr_target_temperature = _attr_current_temperature = 21.0
    entity_id, finished = "climate.room", 0

    async def add(self, home):
        self.link = Link(self)
        assert await async_setup_component(home.hass, "climate", {})
        await home.hass.data[CLIMATES].async_add_entities([self])
        await home.add_entity("thermostat", "room", self.entity_id, power_kw=2)

    def set_reachable(self, reachable):
        self._attr_available = reachable
        self.async_write_ha_state()

    async def async_set_temperature(self, temperature, **_):
        def deliver():
            self._attr_target_temperature, self.finished = temperature, self.finished + 1
            self.async_write_ha_state()

        self.link.send(deliver)

    def advance(self, chance, now):
        assert 20 <= self.target_temperature <= 22, "a setpoint left its band"

    async def step(self, home, chance, now, up_since):
        room_c = self._attr_current_temperature if self._attr_current_temperature < 99 else 21
        room_c += max(min(self.target_temperature - room_c, 0.1), -0.05)
        self._attr_current_temperature = 999 if chance.random() < 0.002 else room_c
        self.async_write_ha_state()
