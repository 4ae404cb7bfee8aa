"""A home in a test Home Assistant, driven only through Antwatt's public surface."""

import asyncio
from datetime import datetime, timedelta

from homeassistant.components.switch import DATA_COMPONENT, SwitchEntity
from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE, EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CoreState
from homeassistant.data_entry_flow import FlowResultType, section
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_call_later
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

DOMAIN = "antwatt"
PRICE_SENSOR = "sensor.spot_price"
MINUTE = timedelta(minutes=1)
QUARTER = timedelta(minutes=15)
DEAR, CHEAP = 0.40, 0.05


def at(text):
    """Read a local date and time as a UTC instant."""
    return dt_util.as_utc(datetime.fromisoformat(text))


def prices(*cheap_hours, length=72):
    return [CHEAP if hour in cheap_hours else DEAR for hour in range(length)]


def clock(when):
    return dt_util.as_local(at(when) if isinstance(when, str) else when).strftime("%H:%M")


class Plug(SwitchEntity):
    """A smart plug that remembers when it was on, and what it was told."""

    _attr_should_poll = False
    _attr_is_on = False

    def __init__(self, name):
        self.entity_id = f"switch.{name}_plug"
        self._attr_unique_id = name
        self.changes = []
        self.commands = []
        self.deaf = False
        self.delay = 0

    async def async_turn_on(self, **_):
        self._obey(True)

    async def async_turn_off(self, **_):
        self._obey(False)

    def set_reachable(self, reachable):
        self._attr_available = reachable
        self.async_write_ha_state()

    def press(self, on):
        """Switch it by its own button."""
        if on != self._attr_is_on:
            self._attr_is_on = on
            self.changes.append(dt_util.utcnow())
            self.async_write_ha_state()

    def _obey(self, on):
        self.commands.append((clock(dt_util.utcnow()), "on" if on else "off"))

        async def later(_):
            self.press(on)

        if self.delay:
            async_call_later(self.hass, self.delay, later)
        elif not self.deaf:
            self.press(on)

    @property
    def runs(self):
        return list(zip(self.changes[::2], [*self.changes[1::2], dt_util.utcnow()], strict=False))

    @property
    def clock_runs(self):
        return [f"{clock(on)}-{clock(off)}" for on, off in self.runs]

    def minutes_on(self, start="2000-01-01", end="2100-01-01"):
        return sum(max((min(off, at(end)) - max(on, at(start))) / MINUTE, 0) for on, off in self.runs)


class Household:
    """Sets a home up as a person would, and lets time pass."""

    def __init__(self, hass, freezer):
        self.hass, self.freezer = hass, freezer
        self.entry = None
        self.expects_errors = False

    async def begin(self, now, hourly_prices, zone="Europe/Berlin", **answers):
        """Make the home, with prices from that day's midnight on."""
        await self.hass.config.async_set_time_zone(zone)
        self.hass.config.currency = "EUR"
        self.freezer.move_to(at(now))
        for component in ("homeassistant", "switch"):
            assert await async_setup_component(self.hass, component, {})
        self.publish(now[:10], hourly_prices)
        self.entry = await self.add_home(**answers)

    async def add_home(self, **answers):
        answers = {"name": "Home", "entity_id": PRICE_SENSOR, "next_step_id": "price_entity"} | answers
        step = await fill_in(self.hass.config_entries.flow, DOMAIN, answers)
        assert step["type"] is FlowResultType.CREATE_ENTRY, step
        await self.settle()
        return step["result"]

    def publish(self, first, values, minutes=60):
        """Show prices as the Nord Pool custom integration does."""
        edges = [dt_util.as_local(at(first) + n * minutes * MINUTE) for n in range(len(values) + 1)]
        rows = [{"start": edges[n], "end": edges[n + 1], "value": price} for n, price in enumerate(values)]
        today = [row for row in rows if row["start"].date() <= dt_util.now().date()]
        attributes = {"unit_of_measurement": "EUR/kWh", "raw_today": today, "raw_tomorrow": rows[len(today) :]}
        current = [row["value"] for row in rows if dt_util.as_utc(row["start"]) <= dt_util.utcnow()][-1]
        self.hass.states.async_set(PRICE_SENSOR, str(current), attributes)

    async def plug_in(self, name, on=False):
        plug = Plug(name)
        await self.hass.data[DATA_COMPONENT].async_add_entities([plug])
        plug.press(on)
        return plug

    async def meter(self, name, watts):
        """Set a power sensor, and return its id."""
        attributes = {"unit_of_measurement": "W", "device_class": "power"}
        self.hass.states.async_set(f"sensor.{name}_power", str(watts), attributes)
        await self.settle()
        return f"sensor.{name}_power"

    async def add(self, kind, name, on=False, **answers):
        """Plug a device in and add it to the home."""
        plug = await self.plug_in(name, on)
        await self.add_entity(kind, name, plug.entity_id, **answers)
        return plug

    async def add_many(self, devices, start=True):
        """Add devices by name, kind and answers, without a dialog and a reload for each. Return their plugs."""
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        plugs = {name: await self.plug_in(name) for name in devices}
        for name, (kind, answers) in devices.items():
            data = answers | {"entity_id": plugs[name].entity_id}
            subentry = ConfigSubentry(data=data, subentry_type=kind, title=name, unique_id=None)
            self.hass.config_entries.async_add_subentry(self.entry, subentry)
        if start:
            await self.start()
        return plugs

    async def add_entity(self, kind, name, entity_id, **answers):
        step = await self.try_adding(kind, name=name, entity_id=entity_id, **answers)
        assert step["type"] is FlowResultType.CREATE_ENTRY, step

    async def try_adding(self, kind, **answers):
        """Return the dialog's last step."""
        step = await fill_in(self.hass.config_entries.subentries, (self.entry.entry_id, kind), answers)
        await self.settle()
        return step

    async def change(self, device_name, **answers):
        """Go through a device's dialog again, and return its last step."""
        subentry = self.subentry(device_name)
        handler = (self.entry.entry_id, subentry.subentry_type)
        context = {"source": "reconfigure", "subentry_id": subentry.subentry_id}
        step = await fill_in(self.hass.config_entries.subentries, handler, answers, context)
        await self.settle()
        return step

    async def remove(self, name):
        self.hass.config_entries.async_remove_subentry(self.entry, self.subentry(name).subentry_id)
        await self.settle()

    def subentry(self, name):
        return next(subentry for subentry in self.entry.subentries.values() if subentry.title == name)

    def device_id(self, name):
        devices = dr.async_entries_for_config_entry(dr.async_get(self.hass), self.entry.entry_id)
        return next(device.id for device in devices if device.name == name)

    def entity_id(self, device_name, key):
        entities = er.async_entries_for_device(er.async_get(self.hass), self.device_id(device_name))
        return next(entity.entity_id for entity in entities if entity.translation_key == key)

    def state(self, device_name, key):
        return self.hass.states.get(self.entity_id(device_name, key))

    def status(self, name):
        return self.state(name, "status").state

    def reason(self, name):
        return self.state(name, "status").attributes["reason"]

    def repairs(self):
        return [issue.translation_key for issue in ir.async_get(self.hass).issues.values() if issue.domain == DOMAIN]

    async def request(self, name, **fields):
        await self.call(DOMAIN, "request", device_id=self.device_id(name), **fields)

    async def press(self, name, key):
        await self.call("button", "press", entity_id=self.entity_id(name, key))

    async def switch(self, name, key, on):
        await self.call("switch", "turn_on" if on else "turn_off", entity_id=self.entity_id(name, key))

    async def set_number(self, name, key, value):
        await self.call("number", "set_value", entity_id=self.entity_id(name, key), value=value)

    async def set_deadline(self, name, time):
        await self.call("time", "set_value", entity_id=self.entity_id(name, "deadline"), time=time)

    async def call(self, domain, action, **data):
        await self.hass.services.async_call(domain, action, data, blocking=True)
        await self.settle()

    async def plan(self):
        data = {"config_entry_id": self.entry.entry_id}
        return await self.hass.services.async_call(DOMAIN, "get_plan", data, blocking=True, return_response=True)

    async def planned(self, name, until="2100-01-01"):
        """Return a device's planned runs as clock times."""
        (device,) = [device for device in (await self.plan())["devices"] if device["name"] == name]
        return [f"{clock(run['start'])}-{clock(run['end'])}" for run in device["runs"] if at(run["start"]) < at(until)]

    async def reload(self):
        assert await self.hass.config_entries.async_reload(self.entry.entry_id)
        await self.settle()

    async def restart(self, minutes, plugs=()):
        """Stop as Home Assistant does, and start again later with the plugs slow to come back."""
        await self.stop()
        for plug in plugs:
            plug.set_reachable(False)
        self.freezer.tick(minutes * MINUTE)
        await self.start()
        for plug in plugs:
            plug.set_reachable(True)
        await self.settle()

    async def stop(self):
        self.hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
        await self.settle()
        self.hass.bus.async_fire(EVENT_HOMEASSISTANT_FINAL_WRITE)
        assert await self.hass.config_entries.async_unload(self.entry.entry_id)

    async def start(self):
        self.hass.set_state(CoreState.running)
        assert await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.settle()

    async def run_until(self, end, step=MINUTE):
        while dt_util.utcnow() < at(end):
            await self.tick(step)

    async def run_for(self, minutes):
        for _ in range(minutes):
            await self.tick()

    async def tick(self, step=MINUTE):
        await asyncio.sleep(0)  # Older releases tell of a change of state one turn of the loop later.
        self.freezer.tick(step)
        async_fire_time_changed(self.hass)
        await self.settle()

    async def settle(self):
        await self.hass.async_block_till_done(wait_background_tasks=True)


async def fill_in(flows, handler, answers, context=None):
    """Go through a dialog as the frontend does, until it ends or shows an error."""
    step = await flows.async_init(handler, context=context or {"source": "user"})
    while step["type"] in (FlowResultType.FORM, FlowResultType.MENU) and not step.get("errors"):
        step = await flows.async_configure(step["flow_id"], answers_for(step["data_schema"], answers))
    return step


def answers_for(schema, answers):
    """Give the known answers and leave the rest as shown. An answer of None empties its field."""
    given = {}
    for key, field in (schema.schema if schema else {}).items():
        shown = (getattr(key, "description", None) or {}).get("suggested_value")
        value = answers_for(field.schema, answers) if isinstance(field, section) else answers.get(str(key), shown)
        if value is not None:
            given[str(key)] = value
    return given
