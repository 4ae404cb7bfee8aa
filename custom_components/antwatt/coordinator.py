"""Joins a running home to all that only reads it: its ledger, its events and its entities."""

import asyncio
from collections.abc import Collection
from datetime import datetime

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, callback
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from .common.batches import BATCH
from .const import DOMAIN, LOGGER
from .control.device import Device, for_each
from .control.home import Home
from .devices import KINDS
from .ledger.ledger import Ledger
from .model.reason import Reason
from .model.schedule import Schedule
from .model.signals import Command
from .views.card import async_show_readings
from .views.events import Announcer
from .views.quotes import Quotes

type AntwattConfigEntry = ConfigEntry[AntwattCoordinator]


class AntwattCoordinator(DataUpdateCoordinator[Schedule | None]):
    """Pushes each change of a home to its entities."""

    config_entry: AntwattConfigEntry

    def __init__(self, hass: HomeAssistant, entry: AntwattConfigEntry) -> None:
        super().__init__(hass, LOGGER, config_entry=entry, name=entry.title)
        self.data = None
        self.home = Home(hass, entry, self)
        self.ledger = Ledger(self.home)
        self.quotes = Quotes(self.home, self._on_quotes)
        self.shown: dict[str, object] = {}
        """For each device, a value that is replaced when its entities need writing."""
        self.is_showing = False
        """More devices are about to be shown. The home's own entities, which sum them up, wait for that."""
        self._unshown: dict[Device, None] = {}
        self._showing: asyncio.Task[None] | None = None
        self._announcer = Announcer(self.home)
        self._stop_listening: CALLBACK_TYPE | None = None

    async def async_load(self) -> None:
        """Read all that was stored."""
        await self.ledger.async_load()
        await self.home.async_load({name: kind.build for name, kind in KINDS.items()})

    def start(self) -> None:
        """Run the home until it is unloaded, or Home Assistant stops."""
        self._stop_listening = self.hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self.async_stop)
        self.config_entry.async_on_unload(async_show_readings(self.home))
        grid_sensors = self.home.house.meters.grid.sensors
        self.config_entry.async_on_unload(async_track_state_change_event(self.hass, grid_sensors, self._on_grid))
        self.quotes.attend()
        self.home.start()

    async def async_stop(self, _: Event | None = None) -> None:
        """Store the progress and stop."""
        if self._stop_listening is None:
            return
        self._stop_listening()
        self._stop_listening = None
        await self.home.async_stop()
        self.ledger.note_meters(dt_util.utcnow())
        await self.ledger.async_save(dt_util.utcnow())

    def on_sensed(self, device: Device, now: datetime) -> None:
        """Enter a device's draw."""
        self.ledger.note(device, now)

    def on_driven(self, device: Device, now: datetime) -> None:
        """Announce what is new about a device."""
        if self.data:
            self._announcer.update(device, now)

    def on_change(self, devices: Collection[Device], now: datetime) -> None:
        """Write the entities that may look different: at once in a small home, and a few at a time in a large one."""
        self._unshown |= dict.fromkeys(devices)
        if len(self.home.devices) <= BATCH:
            self._show_some()
        elif self._showing is None or self._showing.done():
            self._showing = self.config_entry.async_create_background_task(
                self.hass, self._async_show(), f"{DOMAIN} shows", eager_start=False
            )

    async def _async_show(self) -> None:
        self.is_showing, measured = True, None
        while self._unshown:
            self._show_some()
            await asyncio.sleep(0)
            if self.data is not measured and (measured := self.data):
                _ = measured.unscheduled  # This is cached, and too much work to share a turn with the entities.
                await asyncio.sleep(0)
        self.is_showing = False
        self.async_update_listeners()

    def _show_some(self) -> None:
        def note(device: Device) -> None:
            del self._unshown[device]
            report = device.report(now)
            shown = report, report.next_start(now), device.manual_until, device.choices.run_time
            if shown != self.shown.get(device.id):
                self.shown[device.id] = shown

        now = dt_util.utcnow()
        for_each(list(self._unshown)[:BATCH], note)
        self.async_update_listeners()

    def on_minute(self, now: datetime) -> None:
        """Enter the rest of the house."""
        self.ledger.note_house(now)

    def on_plan(self, now: datetime) -> None:
        """Price what has been entered, and have every entity written."""
        self.data = self.home.schedule
        self.ledger.note_house(now)
        self.ledger.reckon(now)
        self.ledger.history.archive_soon(now)
        self.shown.clear()
        self.quotes.renew()

    def _on_quotes(self, devices: list[Device]) -> None:
        for device in devices:
            self.shown.pop(device.id, None)
        self.on_change(devices, dt_util.utcnow())

    def on_command(self, device: Device, command: Command, why: Reason | None) -> Context:
        """Log a command."""
        self.ledger.history.diary.note_command(device, why, dt_util.utcnow())
        return self._announcer.command(device, command, why)

    @callback
    def _on_grid(self, _: object) -> None:
        self.ledger.note_meters(dt_util.utcnow())

    async def _async_update_data(self) -> Schedule | None:
        """Answer Home Assistant's own request to update an entity."""
        self.home.request_plan(at_once=True)
        await self.home.async_planned()
        return self.home.schedule
