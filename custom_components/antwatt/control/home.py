"""One home's life cycle, and its timing: a step each minute and on each change, and a plan each quarter-hour."""

import asyncio
from collections.abc import Mapping
from datetime import datetime, timedelta
from enum import Enum, auto

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import CALLBACK_TYPE, Context, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.event import async_call_later, async_track_state_change_event
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util

from ..const import DOMAIN, LOGGER
from ..house.house import House
from ..model.clock import MINUTE, Period
from ..model.reason import Reason
from ..model.schedule import Schedule
from ..model.signals import Command
from ..model.slots import slot_start
from ..prices.book import PriceBook
from ..storage import records
from ..storage.home import StoredHome, home_store
from . import asking
from .answers import Answers
from .away import CONF_AWAY_CALENDAR, Away
from .behaviour import Stoppable
from .clock import Ticker
from .device import Build, Device, for_each
from .downtime import downtime
from .guard import Guard
from .hand_backs import HandBacks
from .onlooker import Onlooker
from .outages import async_log_outages
from .planning import Planning
from .renames import entity_ids
from .roster import Roster
from .step import Stepper
from .sun import Sun

COOLDOWN_SECONDS = 10
# A board without a clock battery boots with an old date, and most get the right one within this time.
CLOCK_PATIENCE = timedelta(minutes=5)


class Stage(Enum):
    """How far a home has got."""

    LOADED = auto()
    BEHIND = auto()
    """The clock shows a time before the last one seen, and nothing is looked at until it may have been put right."""
    RUNNING = auto()
    JUMPED = auto()
    """The clock was set, so the home is about to be loaded again."""
    STOPPED = auto()


class Home:
    """Decides when to look, when to plan and when to act."""

    away: Away
    house: House
    guard: Guard
    sun: Sun
    planning: Planning
    _stepper: Stepper

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, onlooker: Onlooker) -> None:
        self.hass, self.entry, self.name, self._onlooker = hass, entry, entry.title, onlooker
        self.store = home_store(hass, entry)
        self.prices = PriceBook(hass, entry, lambda: self.request_plan(at_once=True))
        self._roster = Roster(hass, entry, self.store)
        self.devices: Mapping[str, Device] = self._roster.devices
        self._cooldown = Debouncer(hass, LOGGER, cooldown=COOLDOWN_SECONDS, immediate=True, function=self._plan_at_once)
        self._search: asyncio.Task[None] | None = None
        self._answers = Answers(hass, entry, self._async_answer)
        self._subscriptions: list[CALLBACK_TYPE] = [self._answers.stop]
        self._ticker = Ticker(hass, self._on_minute)
        self._stage = Stage.LOADED
        self._plan_wanted = False
        self.downtime: timedelta | None = None
        """For how long the home was out, if it did not stop in good order."""

    async def async_load(self, kinds: Mapping[str, Build]) -> None:
        """Load the devices and the prices."""
        await self._roster.async_load(self, kinds)
        self.away = Away(self.hass, self._roster.stored, self.entry.data.get(CONF_AWAY_CALENDAR))
        self.away.read_calendar()
        await self.prices.async_start()
        self.house = House(self.hass, self.entry, self.prices, self.devices, await self._roster.async_house_memory())
        self.guard = Guard(self.hass, self.entry, self.house, self.devices)
        self.sun = Sun(self.house, self.devices)
        self.planning = Planning(self.hass, self.entry, self.house, self.devices, self.request_plan)
        self._stepper = Stepper(self, self._roster.stored, self._onlooker)
        if self._is_behind:
            self._stage = Stage.BEHIND
        else:
            self._wake(dt_util.utcnow())
        if not self.store.exists:  # From now on, a store that is missing was lost.
            await self.store.async_save(self._snapshot())

    def start(self) -> None:
        """Plan and act, once Home Assistant has started."""
        self._subscriptions.append(async_at_started(self.hass, self._on_started))

    async def async_stop(self) -> None:
        """Store the progress and stop, sending nothing."""
        stage, now = Stage.JUMPED if self._running and self._ticker.has_jumped else self._stage, dt_util.utcnow()
        self._stage = Stage.STOPPED
        while self._subscriptions:
            self._subscriptions.pop()()
        self._cooldown.async_shutdown()
        if self._search:
            self._search.cancel()
        if stage in (Stage.LOADED, Stage.RUNNING):
            self.house.count(now)
            self._stepper.sense(self.devices.values(), now)
            self._roster.stored.running = False
        for_each(self.devices.values(), _stop)
        await self.store.async_save(self._snapshot())
        await self.prices.async_stop()

    @property
    def schedule(self) -> Schedule | None:
        """The plan that is in force."""
        return self.planning.schedule

    @property
    def given_up(self) -> bool:
        """Whether there has been no plan for so long that devices are left to themselves."""
        return self.planning.given_up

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
        if control:
            self._roster.lost.clear()
        self._reconsider()

    def set_comfort(self, comfort: float) -> None:
        """Weigh waiting anew."""
        self._roster.stored.comfort = comfort
        self._reconsider()

    def absences(self, now: datetime) -> list[Period]:
        """List the times in which nobody is home, the soonest first."""
        return self.away.periods(now)

    def set_away(self, period: Period) -> None:
        """Rest for a time. One that is over withdraws the last."""
        self.away.set(period, dt_util.utcnow())
        self._reconsider()

    async def async_house_changed(self) -> None:
        """Keep to a new limit or peak at once, and plan for it."""
        self._stepper.keep_limits()
        self.save_soon()
        self.request_plan(at_once=True)
        await self.async_planned()

    def request_plan(self, *, at_once: bool = False) -> None:
        """Plan again. Unless it is wanted at once, requests that come close together share one search."""
        if at_once:
            self._plan_at_once()
        elif self._running:
            self._cooldown.async_schedule_call()

    def answer_soon(self, device: Device) -> None:
        """Have a device react to a person's word, however long the next search takes."""
        if self._running:
            self._answers.expect(device)

    async def async_planned(self) -> None:
        """Wait until the plan covers every change so far."""
        if self._search:
            await asyncio.wait([self._search])

    def save_soon(self) -> None:
        """Write the store."""
        if self._running:
            self.store.save_soon(self._snapshot)

    def look_at(self, device: Device) -> None:
        """Sense and drive one device now."""
        self._stepper.step([device])

    def note_command(self, device: Device, command: Command, why: Reason | None) -> Context:
        """Give the logbook a command's cause."""
        return self._onlooker.on_command(device, command, why)

    def _snapshot(self) -> StoredHome:
        stored = self._roster.snapshot()
        stored.house = records.dump(self.house.memory)
        return stored

    @property
    def _running(self) -> bool:
        return self._stage is Stage.RUNNING

    @property
    def _is_behind(self) -> bool:
        seen_at = self._roster.stored.seen_at
        return seen_at is not None and seen_at - dt_util.utcnow() > MINUTE

    def _wake(self, now: datetime) -> None:
        """Take the first look at the devices."""
        stored = self._roster.stored
        if stored.seen_at and self._is_behind:
            LOGGER.warning("The clock is %s behind the last time that %s saw", stored.seen_at - now, self.name)
            for device in self.devices.values():
                device.put_clock_back(stored.seen_at - now, now)
        if stored.running:
            self.downtime = downtime(self.hass, self.entry, stored.seen_at, now)
        self._stepper.sense(self.devices.values(), now)

    @callback
    def _on_started(self, _: HomeAssistant) -> None:
        if self._stage is Stage.BEHIND:
            self._await_the_clock(CLOCK_PATIENCE)
        else:
            self._run()

    def _await_the_clock(self, left: timedelta) -> None:
        @callback
        def look_again(_: datetime) -> None:
            self._await_the_clock(max(left - timedelta(seconds=self.hass.loop.time() - began), timedelta()))

        if left and self._is_behind:
            began = self.hass.loop.time()
            self._subscriptions.append(async_call_later(self.hass, 10, look_again))
        else:
            self._wake(dt_util.utcnow())
            self._run()

    def _run(self) -> None:
        self._stage, self._roster.stored.running, self._zone = Stage.RUNNING, True, self.hass.config.time_zone
        hand_backs = HandBacks(self.hass, self._roster.stored.hand_backs, self.save_soon)
        self.hass.async_create_background_task(hand_backs.async_try(), f"{DOMAIN} hands back", eager_start=False)
        self._subscriptions += [
            hand_backs.stop,
            self._ticker.start(),
            self.hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._on_config),
            async_track_state_change_event(self.hass, self._meters, self._on_meter),
            async_track_state_change_event(self.hass, self.away.calendar or [], self._on_calendar),
            *map(self._watch, self.devices.values()),
            async_log_outages(self.hass, self._entities),
        ]
        self.away.read_calendar()
        self._stepper.keep_limits()
        self._plan_at_once()

    @property
    def _meters(self) -> list[str]:
        """The sensors on whose every reading the power is shared. A battery hides the sun from the grid meter."""
        return [*self.guard.sensors, *self.house.meters.battery.sensors]

    @property
    def _entities(self) -> set[str]:
        """All that the home reads or commands, but for its price sources, which log their own cause."""
        named = entity_ids([self.entry.data, *(device.answers for device in self.devices.values())])
        found = (entity_id for device in self.devices.values() for entity_id in device.watched)
        return {*named, *found}.difference(self.prices.source_entity_ids)

    def _watch(self, device: Device) -> CALLBACK_TYPE:
        @callback
        def on_change(event: Event[EventStateChangedData]) -> None:
            # A meter may report every second, and changes nothing that is shown.
            self._stepper.step([device], show=event.data["entity_id"] != device.settings.power_sensor)

        return async_track_state_change_event(self.hass, device.watched, on_change)

    @callback
    def _on_meter(self, _: object) -> None:
        self._stepper.keep_limits()

    @callback
    def _on_calendar(self, _: object) -> None:
        if self.away.read_calendar():
            self._reconsider()

    @callback
    def _on_config(self, _: Event) -> None:
        """Fit what follows the clock to a new time zone."""
        if self._zone != self.hass.config.time_zone:
            self._zone = self.hass.config.time_zone
            for_each(
                self.devices.values(), lambda each: asking.set_deadline(each, each.choices.deadline, dt_util.utcnow())
            )

    def may_look(self) -> bool:
        """Tell whether the home runs. A clock that was set makes it start again, as after a power cut."""
        if self._running and self._ticker.has_jumped:
            LOGGER.info("The clock was set, so %s is loaded again", self.name)
            self._stage = Stage.JUMPED
            self.hass.config_entries.async_schedule_reload(self.entry.entry_id)
        return self._running

    def _on_minute(self) -> None:
        if not self.may_look():
            return
        now, schedule = dt_util.utcnow(), self.schedule
        self.house.sample(now)
        if schedule is None or self.planning.failing_since or schedule.slots.edges[0] != slot_start(now):
            self._stepper.keep_limits()
            self._plan_at_once()  # Following the plan waits for the new one, so that nothing is switched twice.
        else:
            self._onlooker.on_minute(now)
            self.entry.async_create_background_task(self.hass, self._stepper.async_step_all(), f"{DOMAIN} looks")
        self.guard.complain_if_blind(now)

    def _reconsider(self) -> None:
        now = dt_util.utcnow()
        if self.may_look():
            self._stepper.sense(self.devices.values(), now)
        for device in self.devices.values():
            device.reconsider()
        self._onlooker.on_change(self.devices.values(), now)
        self.request_plan(at_once=True)

    @callback
    def _plan_at_once(self) -> None:
        self._plan_wanted = True
        if self._running and (self._search is None or self._search.done()):
            self._search = self.entry.async_create_background_task(
                self.hass, self._async_plan_while_wanted(), f"{DOMAIN} plans", eager_start=False
            )

    async def _async_plan_while_wanted(self) -> None:
        while self._plan_wanted:
            await self.planning.async_learn()
            if not await self._stepper.async_sense_all():
                return
            self._plan_wanted = False
            await self.planning.async_plan(self.comfort)
            self._onlooker.on_plan(dt_util.utcnow())
            await self._stepper.async_step_all()
            self._save_unless_idle(dt_util.utcnow())

    def _save_unless_idle(self, now: datetime) -> None:
        if any(device.planned_kw(now) for device in self.devices.values()):
            self.save_soon()
        elif self._running:
            self.store.save_changes_soon(self._snapshot)

    async def _async_answer(self, devices: list[Device]) -> None:
        if self.may_look():
            self._stepper.sense(devices, dt_util.utcnow())
            self._stepper.step(await self.planning.async_plan_alone(devices, self.comfort))


def _stop(device: Device) -> None:
    if isinstance(device.behaviour, Stoppable):
        device.behaviour.stop()
