"""What every kind of device does: watch its entity, state its need, and carry out its part of the plan."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from enum import StrEnum
from typing import Any, ClassVar, Protocol

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import Context, HomeAssistant
import numpy as np

from .. import history, readings, records
from ..clock import HALF_MINUTE, HOUR, Period
from ..const import EVENT
from ..errors import refusal
from ..outlook import Need, Outlook
from ..planner.plan import Plan
from ..planner.problem import Floats
from ..reason import Reason
from ..slots import Draw, Slots, power_at, runs_of
from .actuator import Actuator, ActuatorMemory, Change, Command

# A device keeps its place in the plan through a short outage, such as Home Assistant's own start.
ABSENT_AFTER = timedelta(minutes=3)
# These settings belong to their entities. The form only gives them their first value.
SEEDED = ("deadline", "run_time")


class Status(StrEnum):
    """The states of a device's `status` sensor."""

    IDLE = "idle"
    WAITING = "waiting"
    RUNNING = "running"
    PAUSED = "paused"
    MANUAL = "manual"
    OBSERVING = "observing"
    UNREACHABLE = "unreachable"


class Home(Protocol):
    """What a device may know of its home, and ask of it."""

    hass: HomeAssistant
    devices: Mapping[str, AnyDevice]

    @property
    def control(self) -> bool:
        """Whether Antwatt may switch anything."""

    def request_plan(self, *, at_once: bool = False) -> None:
        """Plan again. Unless it is wanted at once, requests that come close together share one search."""

    async def async_planned(self) -> None:
        """Wait until the plan covers every change so far."""

    def save_soon(self) -> None:
        """Write the store."""

    def describe(self, device: AnyDevice) -> dict[str, Any]:
        """Return the data of an event about a device."""


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The answers to a device's form, with their defaults."""

    entity_id: str
    power_kw: float = 0.0
    power_sensor: str | None = None
    manual_time: timedelta = HOUR


@dataclass(kw_only=True)
class Memory:
    """What a device keeps across restarts."""

    automatic: bool = True
    planned: list[Draw] = field(default_factory=list)
    manual_until: datetime | None = None
    actuators: dict[str, ActuatorMemory] = field(default_factory=dict)
    deadline: time | None = None
    run_time: timedelta | None = None


@dataclass(frozen=True, kw_only=True)
class Wish:
    """The optional fields of `antwatt.request`."""

    earliest: datetime | None = None
    deadline: datetime | None = None
    run_time: timedelta | None = None
    energy_kwh: float | None = None


@dataclass(frozen=True)
class Baseline:
    """What a device would have drawn unscheduled in place of its present draw, and how much earlier."""

    power_kw: float
    earlier: timedelta = timedelta()


type AnyDevice = Device[Any, Any]


class Device[S: Settings, M: Memory](ABC):
    """One appliance in a home."""

    settings_type: type[S]
    memory_type: type[M]
    entity_keys: ClassVar[frozenset[str]] = frozenset({"status", "next_start", "planned_on", "automatic", "saving"})
    controls: ClassVar[tuple[str, ...]] = ("entity_id",)
    """The settings that name an entity which the device sets."""

    def __init__(self, home: Home, subentry: ConfigSubentry, stored: Mapping[str, Any] | None) -> None:
        self.home, self.hass = home, home.hass
        self.id, self.name, self.kind = subentry.subentry_id, subentry.title, subentry.subentry_type
        self.settings = records.load(self.settings_type, subentry.data)
        seed = {key: subentry.data[key] for key in SEEDED if key in subentry.data}
        self.memory = records.load(self.memory_type, seed if stored is None else stored)
        self.actuators: list[Actuator[Any]] = []
        self.trouble: Reason | None = None
        """Why its need will not be met, if it will not."""
        self.stale = False
        """Its need changed after the running search began."""
        self._missing_since: datetime | None = None
        self.absent = False
        self.connect()

    # What each kind of device fills in.

    def connect(self) -> None:  # noqa: B027
        """Create the actuators, the main one first."""

    def observe(self, now: datetime, changes: Mapping[Actuator[Any], Change[Any]]) -> None:  # noqa: B027
        """Account for the time since the last call, and for what has changed."""

    @abstractmethod
    def need(self, outlook: Outlook) -> Need:
        """State what the device needs in the hours ahead."""

    @abstractmethod
    def follow(self, plan: Plan, outlook: Outlook) -> list[Draw]:
        """Read the device's part of a plan."""

    def act(self, now: datetime) -> None:  # noqa: B027
        """Bring the entity into line with the plan."""

    def act_without_plan(self, now: datetime) -> None:
        """Carry on as if Antwatt were not there."""
        self.hand_back(now)

    def released_value(self, actuator: Actuator[Any]) -> Any:
        """Return the value at which an actuator is handed back."""
        return actuator.found

    def own_reason(self, now: datetime) -> Reason | None:
        """Say why the device does what it does, where prices are not the cause."""
        return None

    def details(self, now: datetime) -> dict[str, Any]:
        """Return further attributes for the `status` sensor."""
        return {}

    def waiting_time(self) -> timedelta:
        """Return how long somebody is made to wait for the device."""
        return timedelta()

    def baseline(self, now: datetime, power_kw: float) -> Baseline:
        """Tell the ledger what stands for the present draw in a home without Antwatt."""
        return Baseline(power_kw)

    def ahead_kwh(self) -> float:
        """Return the electricity that it has stored beyond a home without Antwatt. A debt is negative."""
        return 0.0

    async def async_learn(self, now: datetime) -> None:  # noqa: B027
        """Refresh whatever comes from the recorder or a forecast. Called at the start and then hourly."""

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Return what the device drew in past slots, with NaN for unknown."""
        if self.settings.power_sensor:
            return await history.async_power_kw(self.hass, self.settings.power_sensor, slots)
        if not self.actuators:
            return np.full(slots.count, np.nan)
        return await history.async_on_off_kw(self.hass, self.settings.entity_id, slots, self.settings.power_kw)

    def estimated_kw(self, now: datetime) -> float | None:
        """Return the present draw of a device that has no power sensor."""
        on = readings.is_on(self.hass.states.get(self.settings.entity_id))
        return None if on is None else on * self.settings.power_kw

    @property
    def watched(self) -> set[str]:
        """The entities whose changes the device must see."""
        named = [self.settings.entity_id, self.settings.power_sensor, *(each.entity_id for each in self.actuators)]
        return {entity_id for entity_id in named if entity_id}

    # What people can ask for. Each kind that has the button fills it in.

    def request(self, wish: Wish, now: datetime) -> None:
        """Ask for one run."""
        raise refusal("takes_no_requests", name=self.name)

    def run_now(self, now: datetime) -> None:
        """Run without waiting."""
        raise refusal("takes_no_requests", name=self.name)

    def cancel(self, now: datetime) -> None:
        """Withdraw the request, or skip the current window."""
        raise refusal("takes_no_requests", name=self.name)

    def reconsider(self) -> None:
        """Be planned afresh, because the user changed what the whole home aims for."""
        self.changed(at_once=True)

    def set_automatic(self, automatic: bool) -> None:
        """Allow or forbid Antwatt to switch the device."""
        self.memory.automatic, self.memory.manual_until = automatic, None
        self.changed(at_once=True)

    def set_deadline(self, deadline: time | None, now: datetime) -> None:
        """Change the daily deadline."""
        self.memory.deadline = deadline
        self.changed(at_once=True)

    def set_run_time(self, run_time: timedelta) -> None:
        """Change how long the device runs."""
        self.memory.run_time = run_time
        self.changed(at_once=True)

    # Shared behaviour.

    @property
    def forced(self) -> bool:
        """Whether it is a battery that Antwatt keeps from self-use."""
        return False

    @property
    def observing(self) -> bool:
        """Whether Antwatt only plans for the device, and leaves it alone."""
        return not (self.home.control and self.memory.automatic)

    @property
    def reachable(self) -> bool:
        """Whether the main entity can be read."""
        return not self.actuators or self.actuators[0].value is not None

    @property
    def manual_until(self) -> datetime | None:
        """When a change by hand stops outranking the plan."""
        return self.memory.manual_until

    def actuator_memory(self, name: str) -> ActuatorMemory:
        """Return the stored memory of an actuator."""
        return self.memory.actuators.setdefault(name, ActuatorMemory())

    def refresh(self, now: datetime) -> None:
        """Read the entities."""
        changes = {actuator: change for actuator in self.actuators if (change := actuator.observe(now))}
        if self.memory.manual_until and (self.observing or now + HALF_MINUTE >= self.memory.manual_until):
            self.memory.manual_until = None
            self.changed()
        self._note_absence(now)
        self.observe(now, changes)
        if changes:
            self.home.save_soon()

    def state_need(self, outlook: Outlook) -> Need:
        """State the need for a search that begins now."""
        self.stale = False
        return self.need(outlook)

    def adopt(self, plan: Plan, outlook: Outlook) -> None:
        """Take the plan, unless the need changed while it was made: another search is then on its way."""
        if not self.stale:
            self.memory.planned = self.follow(plan, outlook)

    def stop(self, now: datetime) -> None:
        """Bring the progress up to date, and withdraw the device's repairs."""
        self.refresh(now)
        for actuator in self.actuators:
            actuator.clear_repair()

    def yield_to_person(self, now: datetime) -> None:
        """Leave the device alone for a while, and plan around it."""
        if not self.observing:
            self.memory.manual_until = now + self.settings.manual_time
            self.changed()

    def hand_back(self, now: datetime) -> None:
        """Undo what Antwatt changed."""
        for actuator in self.actuators:
            actuator.hand_back(self.released_value(actuator), now)

    def undo(self) -> list[Command]:
        """Return the commands that would hand the device back if it were removed now."""
        released = [(each, self.released_value(each)) for each in self.actuators if each.found is not None]
        return [each.command(value) for each, value in released if value != each.memory.known or each.memory.sent]

    def changed(self, *, at_once: bool = False) -> None:
        """Store the device's memory and have it planned again."""
        self.stale = True
        self.home.save_soon()
        self.home.request_plan(at_once=at_once)

    def announce(self, kind: str) -> Context:
        """Fire an event about the device."""
        context = Context()
        self.hass.bus.async_fire(EVENT, {"type": kind, **self.home.describe(self)}, context=context)
        return context

    def before_command(self) -> Context:
        """Store that a command is on its way, and give the logbook its cause."""
        self.home.save_soon()
        return self.announce("command")

    def measured_kw(self) -> float | None:
        """Return what the power sensor reads, if there is one and it can be believed."""
        power = readings.power_kw(readings.state_of(self.hass, self.settings.power_sensor))
        return None if power is None or power < -0.05 else max(power, 0.0)

    def draw_kw(self, now: datetime) -> float | None:
        """Return the present draw, measured where possible."""
        measured = self.measured_kw()
        return self.estimated_kw(now) if measured is None else measured

    def planned_kw(self, now: datetime) -> float:
        """Return what the plan wants the device to draw at a moment."""
        return power_at(self.memory.planned, now + HALF_MINUTE)

    def runs(self, now: datetime) -> list[Period]:
        """List the planned runs that are not over."""
        return [run for run in runs_of(self.memory.planned) if run.end > now + HALF_MINUTE]

    def planned_on(self, now: datetime) -> bool:
        """Tell whether the plan wants the device to run now."""
        return any(run.start <= now + HALF_MINUTE for run in self.runs(now))

    def is_running(self, now: datetime) -> bool:
        """Tell whether the device really runs."""
        return self.planned_on(now)

    def next_start(self, now: datetime) -> datetime | None:
        """Return when the next run starts."""
        return next((run.start for run in self.runs(now) if run.start > now + HALF_MINUTE), None)

    def status(self, now: datetime) -> Status:
        """Sum the device up in a word."""
        if not self.reachable:
            return Status.UNREACHABLE
        if self.observing:
            return Status.OBSERVING
        if self.manual_until:
            return Status.MANUAL
        if self.is_running(now):
            return Status.RUNNING
        return Status.WAITING if self.runs(now) else Status.IDLE

    def look(self, now: datetime) -> object:
        """Return a value that changes whenever its entities might, between one plan and the next."""
        shown = (self.status(now), self.planned_on(now), self.next_start(now), self.manual_until, self.memory.run_time)
        return shown, self.trouble, self.own_reason(now), self.details(now)

    def _note_absence(self, now: datetime) -> None:
        self._missing_since = None if self.reachable or self.observing else self._missing_since or now
        absent = self._missing_since is not None and now - self._missing_since >= ABSENT_AFTER
        if absent != self.absent:
            self.absent = absent
            self.changed()
