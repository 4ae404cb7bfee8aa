"""One home: when to look, when to plan and when to act."""

import asyncio
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime, timedelta
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CALLBACK_TYPE, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.event import async_track_state_change_event, async_track_utc_time_change
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util import dt as dt_util

from . import records
from .clock import HOUR
from .const import DOMAIN, LOGGER
from .devices.base import AnyDevice
from .errors import async_raise_repair
from .events import Announcer
from .explain import explain_device
from .house import House
from .ledger import Ledger
from .outlook import Need
from .prices import PriceBook
from .roster import Roster
from .schedule import Schedule, build_problem
from .search import async_solve
from .slots import Slots, slot_start
from .storage import HomeStore, StoredHome

type AntwattConfigEntry = ConfigEntry[AntwattCoordinator]

COOLDOWN_SECONDS = 10
# Without a new plan for this long, the devices are handed back.
PATIENCE = timedelta(minutes=10)


class AntwattCoordinator(DataUpdateCoordinator[Schedule | None]):
    """Plans at each quarter-hour and when something changes, and acts each minute."""

    config_entry: AntwattConfigEntry
    house: House

    def __init__(self, hass: HomeAssistant, entry: AntwattConfigEntry) -> None:
        super().__init__(hass, LOGGER, config_entry=entry, name=entry.title)
        self.data = None
        self.store = HomeStore(hass, entry.entry_id, entry.title)
        self.prices = PriceBook(hass, entry, lambda: self.request_plan(at_once=True))
        self._roster = Roster(self, entry, self.store)
        self.devices: Mapping[str, AnyDevice] = self._roster.devices
        self.ledger = Ledger(self)
        self.looks: dict[str, object] = {}
        """For each device, a value that is replaced when its entities need writing."""
        self._announcer = Announcer()
        self._cooldown = Debouncer(hass, LOGGER, cooldown=COOLDOWN_SECONDS, immediate=True, function=self._plan_at_once)
        self._planning: asyncio.Task[None] | None = None
        self._subscriptions: list[CALLBACK_TYPE] = []
        self._running = self._plan_wanted = self._given_up = False
        self._failing_since: datetime | None = None
        self._learnt_at: datetime | None = None

    async def async_load(self) -> None:
        """Load the devices and the prices."""
        await self._roster.async_load()
        await self.ledger.async_load()
        await self.prices.async_start()
        try:
            self.house = House(self, self._roster.stored.house)
        except ValueError as error:
            await self.store.async_set_aside(error)
            self.house = House(self, {})
        self._each(self.devices.values(), lambda device: device.refresh(dt_util.utcnow()))

    def start(self) -> None:
        """Plan and act, once Home Assistant has started."""
        self._subscriptions += [
            async_at_started(self.hass, self._on_started),
            self.hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._async_on_stop),
        ]

    async def async_stop(self) -> None:
        """Store the progress and stop, sending nothing."""
        if not self._subscriptions:
            return
        self._running = False
        while self._subscriptions:
            self._subscriptions.pop()()
        self._cooldown.async_shutdown()
        self.house.stop()
        if self._planning:
            self._planning.cancel()
        self._each(self.devices.values(), lambda device: device.stop(dt_util.utcnow()))
        ir.async_delete_issue(self.hass, DOMAIN, self._repair_id)
        await self.store.async_save(self._snapshot())
        await self.ledger.async_save(dt_util.utcnow())
        await self.prices.async_stop()

    @property
    def control(self) -> bool:
        """Whether Antwatt may switch anything."""
        return self._roster.stored.control

    @property
    def comfort(self) -> float:
        """The weight of waiting against the bill: the paper's a₂."""
        return self._roster.stored.comfort

    def set_control(self, control: bool) -> None:
        """Take the devices over, or hand them back."""
        self._roster.stored.control = control
        self._replan_all()

    def set_comfort(self, comfort: float) -> None:
        """Weigh waiting anew."""
        self._roster.stored.comfort = comfort
        self._replan_all()

    def request_plan(self, *, at_once: bool = False) -> None:
        """Plan again. Unless it is wanted at once, requests that come close together share one search."""
        if self._running:
            self._plan_at_once() if at_once else self._cooldown.async_schedule_call()

    async def async_planned(self) -> None:
        """Wait until the plan covers every change so far."""
        if self._planning:
            await asyncio.wait([self._planning])

    def save_soon(self) -> None:
        """Write the store."""
        if self._running:
            self.store.save_soon(self._snapshot)

    def device_id(self, device: AnyDevice) -> str | None:
        """Return a device's id in Home Assistant's registry."""
        registered = dr.async_entries_for_config_entry(dr.async_get(self.hass), self.config_entry.entry_id)
        return next((each.id for each in registered if (DOMAIN, device.id) in each.identifiers), None)

    def describe(self, device: AnyDevice) -> dict[str, Any]:
        """Return who a device is and why it does what it does, for events and responses."""
        now = dt_util.utcnow()
        reason = explain_device(device, self.data, now)
        return {
            "name": device.name,
            "device_id": self.device_id(device),
            "status": device.status(now).value,
            "next_start": records.dump(device.next_start(now)),
            "reason": reason.sentence(self.hass),
            "reason_code": reason.code,
        }

    def act(self, devices: Iterable[AnyDevice]) -> None:
        """Bring devices into line at once, without a new plan."""
        self._step(devices, urgent=True)

    def _snapshot(self) -> StoredHome:
        self._roster.stored.house = self.house.dump()
        return self._roster.snapshot()

    async def _async_update_data(self) -> Schedule | None:
        """Answer Home Assistant's own request to update an entity."""
        self.request_plan(at_once=True)
        await self.async_planned()
        return self.data

    async def _async_on_stop(self, _: Event) -> None:
        await self.async_stop()

    @callback
    def _on_started(self, _: HomeAssistant) -> None:
        self._running = True
        self._subscriptions.append(async_track_utc_time_change(self.hass, self._on_minute, second=0))
        self._subscriptions += [self._watch(device) for device in self.devices.values()]
        self.house.start()
        self._plan_at_once()

    def _watch(self, device: AnyDevice) -> CALLBACK_TYPE:
        @callback
        def on_change(event: Event[EventStateChangedData]) -> None:
            # A meter may report every second, and changes nothing that is shown.
            self._step([device], show=event.data["entity_id"] != device.settings.power_sensor)

        return async_track_state_change_event(self.hass, device.watched, on_change)

    @callback
    def _on_minute(self, _: datetime) -> None:
        now = dt_util.utcnow()
        self._roster.send_farewells(now)
        if self.data is None or self._failing_since or self.data.slots.edges[0] != slot_start(now):
            self._plan_at_once()  # Acting waits for the new plan, so that nothing is switched twice.
        else:
            self.ledger.note_house(now)
            self._step(self.devices.values())

    def _replan_all(self) -> None:
        self._step(self.devices.values(), act=False)
        for device in self.devices.values():
            device.reconsider()
        self.request_plan(at_once=True)

    def _step(self, devices: Iterable[AnyDevice], *, act: bool = True, show: bool = True, urgent: bool = False) -> None:
        """Look at the devices, and bring them into line with the plan."""
        now, devices = dt_util.utcnow(), list(devices)

        def step(device: AnyDevice) -> None:
            device.refresh(now)
            self.ledger.note(device, now)
            if not act or not self._running:
                return
            if device.observing:
                device.hand_back(now)
            elif self._given_up:
                device.act_without_plan(now)
            elif self.data and (urgent or not device.stale):
                device.act(now)
            if self.data:
                self._announcer.update(device, now)

        self._each(devices, step)
        if show:
            self._each(devices, lambda device: self._note_look(device, now))
            self.async_update_listeners()

    def _note_look(self, device: AnyDevice, now: datetime) -> None:
        if (look := device.look(now)) != self.looks.get(device.id):
            self.looks[device.id] = look

    def _each(self, devices: Iterable[AnyDevice], work: Callable[[AnyDevice], object]) -> None:
        """Do something for each device, so that a fault in one costs the others nothing."""
        for device in devices:
            try:
                work(device)
            except Exception:
                LOGGER.exception("Unexpected error with %s", device.name)

    @callback
    def _plan_at_once(self) -> None:
        self._plan_wanted = True
        if self._running and (self._planning is None or self._planning.done()):
            self._planning = self.config_entry.async_create_background_task(
                self.hass, self._async_plan_while_wanted(), f"{DOMAIN} plans", eager_start=False
            )

    async def _async_plan_while_wanted(self) -> None:
        self._roster.send_farewells(dt_util.utcnow())
        while self._plan_wanted:
            await self._async_learn()
            try:
                schedule = await self._async_plan()
            except Exception:
                if not self._failing_since:
                    LOGGER.exception("Planning failed for %s", self.name)
                schedule = None
            self._adopt(schedule, now := dt_util.utcnow())
            self.ledger.note_house(now)
            self.ledger.reckon(now)
            self.looks.clear()
            self._step(self.devices.values())
            self.save_soon()

    async def _async_learn(self) -> None:
        now = dt_util.utcnow()
        if self._learnt_at and now - self._learnt_at < HOUR:
            return
        self._learnt_at = now
        for learn in [*(device.async_learn for device in self.devices.values()), self.house.async_learn]:
            try:
                await learn(now)
            except Exception:
                LOGGER.exception("Could not learn from the history of %s", self.name)

    async def _async_plan(self) -> Schedule | None:
        self._step(self.devices.values(), act=False, show=False)
        self._plan_wanted = False
        slots = Slots(dt_util.utcnow())
        if (outlook := self.house.outlook(slots)) is None:
            return None
        needs: dict[str, Need] = {}
        self._each(self.devices.values(), lambda device: needs.update({device.id: device.state_need(outlook)}))
        problem = build_problem(outlook, needs.values())
        previous, shift = (self.data.plan, self.data.slots.floor(slots.now)) if self.data else (None, 0)
        plan = await async_solve(self.hass, problem, previous, shift)
        in_order = sorted(needs, key=lambda key: bool(needs[key].batteries))  # A battery follows the others' runs.
        self._each((self.devices[key] for key in in_order), lambda device: device.adopt(plan, outlook))
        return Schedule(
            outlook=outlook,
            problem=problem,
            plan=plan,
            draws={key: device.memory.planned for key, device in self.devices.items()},
            unscheduled_draws={key: need.unscheduled for key, need in needs.items()},
            waiting=sum((device.waiting_time() for device in self.devices.values()), timedelta()),
        )

    def _adopt(self, schedule: Schedule | None, now: datetime) -> None:
        """Take a new plan. Without one, keep to the last for a while and then give the devices back."""
        if schedule:
            self.data, self._failing_since, self._given_up = schedule, None, False
            ir.async_delete_issue(self.hass, DOMAIN, self._repair_id)
            return
        self._failing_since = self._failing_since or now
        if now - self._failing_since >= PATIENCE and not self._given_up:
            self.data, self._given_up = None, True
            for device in self.devices.values():
                device.memory.planned = []
            async_raise_repair(self.hass, self._repair_id, "no_plan", {"name": self.name}, ir.IssueSeverity.ERROR)

    @property
    def _repair_id(self) -> str:
        return f"no_plan_{self.config_entry.entry_id}"
