"""Keeps the physics in step with Home Assistant's clock."""

from datetime import datetime, timedelta
import logging
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.storage import Store
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from demo.physics.home import Home
from demo.physics.load import Load
from demo.physics.weather import Weather

DOMAIN = "simulated_home"
# A benchmark leaves a home here that it steps itself.
GIVEN_HOME: HassKey[Home] = HassKey(DOMAIN)
LONGEST_CATCH_UP = timedelta(hours=6)

type SimulationEntry = ConfigEntry[Simulation]


class Simulation(DataUpdateCoordinator[None]):
    """Shows a home. Whoever steps the home calls `async_update_listeners`."""

    config_entry: SimulationEntry

    def __init__(self, hass: HomeAssistant, entry: SimulationEntry, home: Home) -> None:
        super().__init__(hass, logging.getLogger(__name__), config_entry=entry, name=DOMAIN)
        self.home = home

    async def async_start(self) -> None:
        """Begin."""

    async def async_save(self) -> None:
        """Keep what a restart needs."""

    async def async_change(self, part: object, **values: float | str) -> None:
        """Set some values of a part."""
        vars(part).update(values)
        self.async_update_listeners()

    def loads[T: Load](self, kind: type[T]) -> list[tuple[str, T]]:
        """Return the loads of one kind, with their names."""
        return [(name, load) for name, load in self.home.loads.items() if isinstance(load, kind)]


class RunningSimulation(Simulation):
    """A home at Home Assistant's location. Like a real one, it goes on while Home Assistant restarts."""

    def __init__(self, hass: HomeAssistant, entry: SimulationEntry) -> None:
        config = hass.config
        weather = Weather(
            latitude=config.latitude, longitude=config.longitude, zone=config.time_zone, seed=entry.data.get("seed", 0)
        )
        super().__init__(hass, entry, Home(dt_util.utcnow(), weather, entry.data.get("without", ())))
        self._store = Store[dict[str, Any]](hass, 1, f"{DOMAIN}.{entry.entry_id}")

    async def async_start(self) -> None:
        """Pick up where the home was, and keep it moving."""
        if snapshot := await self._store.async_load():
            now = dt_util.utcnow()
            since = min(max(datetime.fromisoformat(snapshot["time"]), now - LONGEST_CATCH_UP), now)
            self.home.restore(snapshot | {"time": since.isoformat()})
        self._tick()
        interval = timedelta(seconds=self.config_entry.data.get("step_seconds", 5))
        self.config_entry.async_on_unload(
            async_track_time_interval(self.hass, self._tick, interval, cancel_on_shutdown=True)
        )

    async def async_save(self) -> None:
        """Store the home as it is."""
        await self._store.async_save(self.home.snapshot())

    async def async_change(self, part: object, **values: float | str) -> None:
        """Set some values of a part, from this instant on."""
        self._catch_up()
        await super().async_change(part, **values)
        await self.async_save()

    def _catch_up(self) -> None:
        self.home.step((dt_util.utcnow() - self.home.time).total_seconds())

    @callback
    def _tick(self, _now: datetime | None = None) -> None:
        self._catch_up()
        self.async_update_listeners()
        # Each call puts the write off again, so this one happens when Home Assistant stops.
        self._store.async_delay_save(self.home.snapshot, 3600)
