"""A home's grid connection, with a meter that follows whatever is switched on."""

from datetime import timedelta

from homeassistant.data_entry_flow import FlowResultType
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from demo.physics.storage import BATTERY_MODES, Battery
from tests.home import DOMAIN, MINUTE, at, clock, fill_in

GRID, SOLAR, BATTERY_POWER, LEVEL = (
    "sensor.grid_power",
    "sensor.solar_power",
    "sensor.battery_power",
    "sensor.battery_level",
)
MODE, SET_POWER = "input_select.battery_mode", "input_number.battery_power"
METERS = {"grid_power": [GRID], "generation_power": [SOLAR], "battery_power": [BATTERY_POWER]}
SECOND = timedelta(seconds=1)


async def reconfigure(home, part, **answers):
    """Go through one part of the home's dialog, and return its last step."""
    context = {"source": "reconfigure", "entry_id": home.entry.entry_id}
    step = await fill_in(home.hass.config_entries.flow, DOMAIN, {"next_step_id": part, **answers}, context)
    await home.settle()
    return step


async def set_meters(home, **answers):
    step = await reconfigure(home, "meters", **answers)
    assert step["type"] is FlowResultType.ABORT, step


async def set_tariff(home, **parts):
    """Add parts to the tariff, in their stored form."""
    prices = home.entry.data["prices"]
    prices = {**prices, "tariffs": [{**(prices.get("tariffs") or [{}])[0], **parts}]}
    home.hass.config_entries.async_update_entry(home.entry, data={**home.entry.data, "prices": prices})
    await home.settle()


def show_power(hass, entity_id, power_kw):
    hass.states.async_set(entity_id, f"{1000 * power_kw:.0f}", {"unit_of_measurement": "W", "device_class": "power"})


class Mains:
    """Moves the power of a home on in step with its clock."""

    def __init__(self, home, base_kw=0.3):
        self.home, self.hass = home, home.hass
        self.base_kw, self.solar_kw = base_kw, 0.0
        self.loads = []
        self.battery = None
        self.commands = []
        self.log = []
        """The start, length and grid power of each step."""

    async def connect(self, *keys, **answers):
        self.report()
        await set_meters(self.home, **{key: METERS[key] for key in ("grid_power", *keys)}, **answers)
        return self

    async def add(self, kind, name, power_kw, draw=None, **answers):
        plug = await self.home.add(kind, name, power_kw=power_kw, **answers)
        self.loads.append(lambda: plug.is_on * (draw() if draw else power_kw))
        await self.show()
        return plug

    async def install_battery(self, percent):
        self.battery = Battery(level=percent / 100, one_way_efficiency=0.9**0.5)
        select = {"battery_mode": {"options": [*BATTERY_MODES, "backup"]}}
        number = {"battery_power": {"min": 0, "max": 5000, "step": 50, "initial": 5000, "unit_of_measurement": "W"}}
        assert await async_setup_component(self.hass, "input_select", {"input_select": select})
        assert await async_setup_component(self.hass, "input_number", {"input_number": number})

        async def note(event):
            data = event.data["service_data"]
            if data.get("entity_id") in (MODE, SET_POWER):
                self.commands.append((clock(dt_util.utcnow()), data.get("option", data.get("value"))))

        self.hass.bus.async_listen("call_service", note)
        self.report()

    @property
    def modes(self):
        return [f"{time} {value}" for time, value in self.commands if isinstance(value, str)]

    @property
    def battery_kw(self):
        if self.battery is None:
            return 0.0
        self.battery.mode = self.hass.states.get(MODE).state.replace("backup", "hold")
        self.battery.set_kw = float(self.hass.states.get(SET_POWER).state) / 1000
        return self.battery.power_kw(self._shortfall_kw)

    @property
    def grid_kw(self):
        return self._shortfall_kw - self.battery_kw

    @property
    def _shortfall_kw(self):
        return self.base_kw + sum(load() for load in self.loads) - self.solar_kw

    def report(self):
        for entity_id, power_kw in ((SOLAR, self.solar_kw), (BATTERY_POWER, self.battery_kw), (GRID, self.grid_kw)):
            show_power(self.hass, entity_id, power_kw)
        if self.battery:
            self.hass.states.async_set(LEVEL, f"{100 * self.battery.level:.1f}", {"unit_of_measurement": "%"})

    async def show(self, base_kw=None):
        """Change the base load, and report again once Antwatt has answered."""
        self.base_kw = self.base_kw if base_kw is None else base_kw
        for _ in range(2):
            self.report()
            await self.home.settle()

    async def tick(self, step=MINUTE):
        self.log.append((dt_util.utcnow(), step, self.grid_kw))
        for _ in range(step // MINUTE if self.battery else 0):
            self.battery.step(self.battery_kw, 1 / 60)
        if self.battery:
            self.hass.states.async_set(LEVEL, f"{100 * self.battery.level:.1f}", {"unit_of_measurement": "%"})
        await self.home.tick(step)
        await self.show()

    async def run_until(self, end, step=MINUTE):
        while dt_util.utcnow() < at(end):
            await self.tick(step)

    def imported_kwh(self, start, end):
        return sum(max(kw, 0) * (step / MINUTE) / 60 for when, step, kw in self.log if at(start) <= when < at(end))
