"""Antwatt's week: the real integration in Home Assistant, reached only by its dialogs, entities and actions."""

import asyncio
from collections.abc import Callable
import logging
from logging.handlers import BufferingHandler
import random
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import AsyncMock, MagicMock

from homeassistant import bootstrap, config_entries, loader
from homeassistant.core import CoreState, HomeAssistant
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import recorder
from homeassistant.setup import async_setup_component

from demo.testing import show_home
from tests.home import fill_in

from .clock import Clock
from .contest import next_day
from .meter import Meter, Result
from .rules import Unscheduled
from .series import DAY, LATITUDE, LONGITUDE, MINUTE, QUARTER, ZONE, at
from .settings import PRICE_SENSOR, Answers, device_answers, home_answers
from .week import PUBLISHED_HOUR, House, Week

DOMAIN = "antwatt"
# Recording what nothing reads back would take longer than the plans do.
RECORDER = {
    "commit_interval": 3600,
    "include": {
        "domains": ["climate", "water_heater", "weather"],
        "entity_globs": ["sensor.*_power", "sensor.grid_*port", "sensor.solar_energy", "sensor.battery_*charged"],
    },
}


def watch_errors() -> BufferingHandler:
    """Collect what is logged as an error from now on."""
    log = BufferingHandler(10_000)
    log.setLevel(logging.ERROR)
    logging.getLogger().addHandler(log)
    return log


def saving_of(hass: HomeAssistant, device_id: str) -> float:
    """Read a device's `saving` sensor."""
    entities = er.async_entries_for_device(er.async_get(hass), device_id)
    states = (hass.states.get(each.entity_id) for each in entities if each.translation_key == "saving")
    return next(float(state.state) for state in states if state)


def run_antwatt(week: Week) -> Result:
    """Return Antwatt's result. The process has a false clock from then on."""
    house, log = House(week), watch_errors()
    random.seed(week.seed)  # Home Assistant spreads its timers at random.
    with TemporaryDirectory() as folder, asyncio.Runner(loop_factory=lambda: Clock(house.time)) as runner:
        result = runner.run(_live(week, house, folder))
    result.next_day = next_day(week, result)
    result.errors = sorted({logging.Formatter().format(record) for record in log.buffer})
    return result


async def _live(week: Week, house: House, folder: str) -> Result:
    hass = HomeAssistant(folder)
    try:
        await start(hass, ZONE.key, LATITUDE, LONGITUDE)
        people = Household(hass, week, house, await show_home(hass, house))
        await people.live_unscheduled()
        return await people.live_with_antwatt()
    finally:
        await hass.async_stop(force=True)


async def start(hass: HomeAssistant, zone: str, latitude: float, longitude: float) -> None:
    """Start Home Assistant with a recorder."""
    hass.config.skip_pip = True
    hass.config.latitude, hass.config.longitude, hass.config.currency = latitude, longitude, "EUR"
    await hass.config.async_set_time_zone(zone)
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, {})
    await bootstrap.async_load_base_functionality(hass)
    recorder.async_initialize_recorder(hass)
    hass.set_state(CoreState.running)
    # Nobody is there to look, so no web server is started.
    hass.http = MagicMock(async_register_static_paths=AsyncMock())
    hass.config.components.add("http")
    for component in ("homeassistant", "recorder", "energy"):
        if not await async_setup_component(hass, component, {"recorder": RECORDER}):
            raise RuntimeError(f"Home Assistant could not set up {component}")


class Household:
    """The people of the house, and their price sensor."""

    def __init__(self, hass: HomeAssistant, week: Week, house: House, show: Callable[[], None]) -> None:
        self.hass, self.week, self.house, self._show = hass, week, house, show

    async def live_unscheduled(self) -> None:
        """Give the recorder the history that a home has when Antwatt is installed."""
        house, people, shown_kw = self.house, Unscheduled(self.week, self.house), 0.0
        while house.time < self.week.start:
            people.act()
            # Meters report a large change at once, and otherwise now and then.
            if house.time.minute % 5 == 0 or abs(house.shortfall_kw - shown_kw) > 1:
                shown_kw = house.shortfall_kw
                await self._catch_up()
            house.step(60)
        await self._catch_up()

    async def live_with_antwatt(self) -> Result:
        """Install Antwatt, load the machines at their times, and leave the rest to it."""
        week, house, meter = self.week, self.house, Meter(self.week, self.house)
        await self._set_up_antwatt()
        chores = {chore.loaded: chore for chore in week.chores(week.start, week.end)}
        while house.time < week.end:
            if house.time.minute % 15 == 0:
                self._publish_prices()
            if chore := chores.get(house.time):
                await self._act(DOMAIN, "request", device_id=self._device_id(chore.machine), deadline=chore.deadline)
                await self._act("button", "press", entity_id=f"button.{chore.machine}_plug_load_machine")
            # What Antwatt commands in a minute holds for all of that minute.
            await self._clock.run_until(self.hass, house.time + MINUTE)
            meter.step()
            await self._catch_up()
        result = meter.result()
        names = [self._entry.title, *(each.title for each in self._entry.subentries.values())]
        result.ledger = {name: saving_of(self.hass, self._device_id(name)) for name in names}
        return result

    async def _set_up_antwatt(self) -> None:
        self._publish_prices()
        entries = self.hass.config_entries
        self._entry = (await self._answer(entries.flow, DOMAIN, home_answers()))["result"]
        # Switched off meanwhile, or each new device would set off a search.
        await entries.async_set_disabled_by(self._entry.entry_id, config_entries.ConfigEntryDisabler.USER)
        for kind, answers in device_answers(self.house):
            await self._answer(entries.subentries, (self._entry.entry_id, kind), answers)
        await entries.async_set_disabled_by(self._entry.entry_id, None)

    @property
    def _clock(self) -> Clock:
        assert isinstance(self.hass.loop, Clock)
        return self.hass.loop

    async def _catch_up(self) -> None:
        await self._clock.run_until(self.hass, self.house.time)
        self._show()
        if self.house.time.minute % 5 == 0:
            await recorder.get_instance(self.hass).async_block_till_done()

    def _publish_prices(self) -> None:
        """Show today's wholesale prices, and tomorrow's once the auction is over, as Nord Pool's sensor does."""
        now, spot = self.house.now.local, self.week.series.spot

        def rows(days_on: int) -> list[dict[str, Any]]:
            starts = (at(now.date() + days_on * DAY, quarter / 4) for quarter in range(96))
            return [{"start": start, "end": start + QUARTER, "value": spot(start)} for start in starts]

        tomorrow = rows(1) if now.hour >= PUBLISHED_HOUR else []
        attributes = {"unit_of_measurement": "EUR/kWh", "raw_today": rows(0), "raw_tomorrow": tomorrow}
        self.hass.states.async_set(PRICE_SENSOR, str(spot(now)), attributes)

    async def _answer(self, flows: Any, handler: object, answers: Answers) -> Any:
        step = await fill_in(flows, handler, answers)
        if step["type"] is not FlowResultType.CREATE_ENTRY:
            raise RuntimeError(f"Antwatt refused {answers['name']}: {step.get('errors') or step.get('reason')}")
        await self.hass.async_block_till_done(wait_background_tasks=True)
        return step

    async def _act(self, domain: str, action: str, **data: object) -> None:
        await self.hass.services.async_call(domain, action, data, blocking=True)
        await self.hass.async_block_till_done(wait_background_tasks=True)

    def _device_id(self, name: str) -> str:
        devices = dr.async_entries_for_config_entry(dr.async_get(self.hass), self._entry.entry_id)
        return next(device.id for device in devices if device.name == name)
