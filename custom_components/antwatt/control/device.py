"""What every device has, whatever its kind: its memory, its channels, its targets and who is in charge of it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, tzinfo
from typing import Annotated, Any, Protocol

from homeassistant.config_entries import ConfigSubentry
from homeassistant.core import Context, HomeAssistant
from homeassistant.util import dt as dt_util

from ..common.errors import refusal
from ..common.lookup import exists
from ..const import LOGGER
from ..drivers import sensors
from ..drivers.capabilities import Driver, Sensor
from ..drivers.remote import Remote
from ..model.clock import DAY, HALF_MINUTE, HORIZON, SLOT, Period
from ..model.phases import Wiring, WiringMemory
from ..model.power import Grant
from ..model.reason import Reason
from ..model.report import Report, Role, Status, Usage
from ..model.signals import Command
from ..model.slots import Draw, Slots, power_at, runs_of
from ..model.targets import Agenda, Origin, Target
from ..planner.problem import Floats
from ..storage import records
from .behaviour import Behaviour, Bookable
from .channel import Channel, ChannelMemory, Release
from .clock import pull_back
from .habits import Habit
from .settings import CHOICES, SEEDED, Choices, Settings

# A device keeps its place in the plan through a short outage, such as Home Assistant's own start.
ABSENT_AFTER = timedelta(minutes=3)
ENTITY_KEYS = frozenset({"status", "next_start", "planned_on", "automatic", "saving", "forget", "resume"})


class Host(Protocol):
    """What a device may know of its home, and ask of it."""

    hass: HomeAssistant
    devices: Mapping[str, Device]
    downtime: timedelta | None
    """For how long the home was out, if it did not stop in good order."""

    @property
    def control(self) -> bool:
        """Whether Antwatt may switch anything."""

    @property
    def given_up(self) -> bool:
        """Whether there has been no plan for so long that devices are left to themselves."""

    def absences(self, now: datetime) -> list[Period]:
        """List the times in which nobody is home, the soonest first."""

    def request_plan(self, *, at_once: bool = False) -> None:
        """Plan again. Unless it is wanted at once, requests that come close together share one search."""

    def answer_soon(self, device: Device) -> None:
        """Have a device react to a person's word, however long the next search takes."""

    def save_soon(self) -> None:
        """Write the store."""

    def look_at(self, device: Device) -> None:
        """Sense and drive one device now."""

    def note_command(self, device: Device, command: Command, why: Reason | None) -> Context:
        """Give the logbook a command's cause."""


@dataclass(kw_only=True)
class DeviceMemory:
    """Its part of the plan and of the power, and a person's say."""

    grant: Annotated[Grant, "grant"] = field(default_factory=Grant)
    planned: Annotated[list[Draw], "planned"] = field(default_factory=list)
    manual_until: Annotated[datetime | None, "manual_until"] = None


type Build = Callable[[Device], Behaviour[Any]]


class Device:
    """One appliance in a home. What its kind makes of it is its `behaviour`."""

    def __init__(self, home: Host, subentry: ConfigSubentry, stored: Mapping[str, Any], build: Build) -> None:
        self.home, self.hass, self.answers = home, home.hass, subentry.data
        self.id, self.name, self.kind = subentry.subentry_id, subentry.title, subentry.subentry_type
        self.settings = records.load_answers(Settings, self.answers)
        self._stored = {CHOICES: {key: self.answers[key] for key in SEEDED if key in self.answers}, **stored}
        self._parts: dict[str, object] = {}
        self.choices = self.recall(CHOICES, Choices)
        self.memory = self.recall("device", DeviceMemory)
        self.agenda = self.recall("agenda", Agenda)
        self.wiring = Wiring(
            stated=self.settings.phase, memory=self.recall("wiring", WiringMemory), power_kw=self.settings.power_kw
        )
        self.sun_kw: float | None = None
        """What it is to draw by the sun, in place of what is planned."""
        self.channels: list[Channel[Any]] = []
        self.watched: set[str] = set()
        """The entities whose changes it must see."""
        self.absent = False
        self.on_trial = False
        """Its commands are being tried, and the loop leaves it alone."""
        self.refused = False
        """The planner would not take its need."""
        self.afresh = False
        """The user changed what is aimed for, so the next plan owes nothing to the last."""
        self.hurried = False
        """Run now was pressed since the last plan."""
        self.is_copy = False
        """It is only there to try a plan on."""
        self.revision = self.planned_revision = 0
        self._missing_since: datetime | None = None
        self.behaviour = build(self)

    # What a kind builds itself from.

    def recall[M](self, key: str, kind: type[M]) -> M:
        """Return one part's memory as it was stored, and store it under that key from now on."""
        self._parts[key] = memory = records.load(kind, self._stored.get(key, {}))
        return memory

    def channel[T](
        self,
        key: str,
        driver: Driver[T],
        kind: type[T],
        release: Release[T] | None = None,
        habit: Habit[T] | None = None,
    ) -> Channel[T]:
        """Take charge of one value of the real device. What was known of another entity is dropped."""
        memory = self.recall(key, ChannelMemory[kind])  # type: ignore[valid-type]
        if memory.entity_id not in (None, driver.entity_id) and exists(self.hass, memory.entity_id):
            self._parts[key] = memory = ChannelMemory()
        memory.entity_id = driver.entity_id
        self.channels.append(channel := Channel(self, key, driver, memory, release or Release(), habit))
        self.watched |= driver.watched if isinstance(driver, Remote) else {driver.entity_id}
        return channel

    def watch[T](self, sensor: Sensor[T]) -> Sensor[T]:
        """Have each change of a sensor sensed at once."""
        if sensor.entity_id:
            self.watched.add(sensor.entity_id)
        return sensor

    @property
    def zone(self) -> tzinfo:
        """The home's time zone."""
        return dt_util.get_default_time_zone()

    @property
    def absences(self) -> list[Period]:
        """The times in which nobody is home."""
        return self.home.absences(dt_util.utcnow())

    def absence(self, now: datetime) -> Period | None:
        """Return the absence that is under way."""
        return next((each for each in self.home.absences(now) if now in each), None)

    # Who is in charge.

    @property
    def observing(self) -> bool:
        """Whether Antwatt only plans for the device, and leaves it alone."""
        return not (self.home.control and self.choices.automatic)

    @property
    def manual_until(self) -> datetime | None:
        """When a change by hand stops outranking the plan."""
        return self.memory.manual_until

    @property
    def grant(self) -> Grant:
        """The most that it may draw."""
        return self.memory.grant

    @property
    def planless(self) -> bool:
        """Whether it has to do without a plan."""
        return self.home.given_up or self.refused

    @property
    def steered(self) -> bool:
        """Whether Antwatt runs it by a plan."""
        return not (self.observing or self.planless)

    def yield_to_person(self, now: datetime) -> None:
        """Leave the device alone for a while, and plan around it."""
        if not self.observing:
            self.memory.manual_until = now + self.settings.manual_time
            LOGGER.debug("%s: changed by hand, and left alone until %s", self.name, self.manual_until)
            self.changed()

    def resume(self) -> None:
        """End a person's say."""
        self.memory.manual_until = None

    def hand_back(self, now: datetime) -> None:
        """Undo what Antwatt changed."""
        for channel in self.channels:
            channel.hand_back(now)

    def undo(self) -> list[Command]:
        """Return the commands that would hand the device back if it were removed now."""
        return [command for channel in self.channels if (command := channel.undo())]

    # What people ask for.

    @property
    def bookable(self) -> Bookable:
        """Its behaviour, if it takes requests."""
        if not isinstance(self.behaviour, Bookable):
            raise refusal("takes_no_requests", name=self.name)
        return self.behaviour

    def soonest_run(self, now: datetime) -> Target | None:
        """Return the next target, or the routine's next run if that is due before a request."""
        target, usual = self.agenda.next, self.bookable.next_routine_run(now)
        is_later = (
            target is not None and target.origin is Origin.REQUEST and usual is not None and usual.end < target.end
        )
        return usual if target is None or is_later else target

    @property
    def may_lack_deadline(self) -> bool:
        """Whether it can do without a daily deadline."""
        return self.role is Role.PROGRAMME

    def reconsider(self) -> None:
        """Be planned afresh."""
        self.afresh = True
        self.changed(at_once=True)

    # The loop.

    @property
    def role(self) -> Role:
        """What it is to the rest of the home."""
        return self.behaviour.role

    @property
    def stale(self) -> bool:
        """Whether its need has changed since it was planned."""
        return self.revision != self.planned_revision

    def changed(self, *, at_once: bool = False) -> None:
        """Store the device's memory and have it planned again."""
        self.revision += 1
        self.save_soon()
        self.home.request_plan(at_once=at_once)

    def save_soon(self) -> None:
        """Store the device's memory."""
        self.home.save_soon()

    def look_again(self) -> None:
        """Be sensed and driven now."""
        self.home.look_at(self)

    def dump(self) -> dict[str, Any]:
        """Return the memory of all its parts."""
        return records.Dumped({key: records.dump(memory) for key, memory in self._parts.items()})

    def put_clock_back(self, by: timedelta, now: datetime) -> None:
        """Disbelieve the times that were stored while the clock was ahead."""
        for target in self.agenda.targets:
            if target.asked_at > now and not target.own_deadline:
                target.start, target.end = target.start - by, target.end - by
        if by > DAY:
            self.agenda.settled_until = None
        if self.manual_until:
            self.memory.manual_until = min(self.manual_until, now + self.settings.manual_time)
        pull_back(list(self._parts.values()), now)

    def sense(self, now: datetime) -> None:
        """Read the entities."""
        if self.on_trial:
            return
        if self.manual_until and (self.observing or now + HALF_MINUTE >= self.manual_until):
            self.resume()
            self.changed()
        self.behaviour.sense(now)
        self._note_absence(now)

    def before_command(self, command: Command, why: Reason | None) -> Context:
        """Store that a command is on its way, and give the logbook its cause."""
        self.save_soon()
        return self.home.note_command(self, command, why)

    def _note_absence(self, now: datetime) -> None:
        if self.behaviour.reachable or self.observing:
            self._missing_since = None
        elif self._missing_since is None:
            self._missing_since = now
        absent = self._missing_since is not None and now - self._missing_since >= ABSENT_AFTER
        if absent != self.absent:
            self.absent = absent
            self.changed()

    # What others read.

    def planned_kw(self, now: datetime) -> float:
        """Return what the plan wants the device to draw at a moment."""
        return power_at(self.memory.planned, now + HALF_MINUTE)

    def aim_kw(self, now: datetime) -> float:
        """Return what it is to draw now: by the sun, or else by the plan."""
        return self.planned_kw(now) if self.sun_kw is None else self.sun_kw

    def planned_runs(self, now: datetime) -> list[Period]:
        """List the planned runs that are not over."""
        return [run for run in runs_of(self.memory.planned) if run.end > now + HALF_MINUTE]

    def report(self, now: datetime) -> Report:
        """Say what it does, and who is in charge."""
        report = self.behaviour.report(now)
        return replace(
            report,
            status=self._status(report.status),
            reason=self._why_at_rest(report, now) or report.reason,
            trouble=self._trouble or report.trouble,
        )

    def _why_at_rest(self, report: Report, now: datetime) -> Reason | None:
        """Name a skip, an absence, or a request that lies beyond the plan."""
        if report.running or (report.reason and report.reason.code != "waits_for_window"):
            return None
        skipped, later = self.agenda.skipped(now), self.agenda.first(Origin.REQUEST)
        if skipped and not any(run.start < skipped.end for run in report.runs):
            return Reason("skipped", {"deadline": skipped.end})
        if report.runs:
            return None
        if later and later.end > now + HORIZON - SLOT and report.reason is None:
            return Reason("needed_later", {"deadline": later.end})
        absence = self.absence(now) if self.role in (Role.CAR, Role.PROGRAMME) else None
        return Reason("nobody_home", {"end": absence.end}) if absence else None

    @property
    def _trouble(self) -> Reason | None:
        if self.refused:
            return Reason("cannot_plan")
        if self.observing:
            return None
        return next((channel.trouble for channel in self.channels if channel.trouble), None)

    def _status(self, activity: Status) -> Status:
        if not self.behaviour.reachable:
            return Status.UNREACHABLE
        if self.observing and self.role is not Role.FIXED:
            return Status.OBSERVING
        return Status.MANUAL if self.manual_until else activity

    def usage(self, now: datetime) -> Usage:
        """Return its present draw."""
        return self.behaviour.usage(now)

    @property
    def metered(self) -> bool:
        """Whether its past draw is measured, and not worked out from its state."""
        return self.settings.power_sensor is not None or sensors.is_sensor(self.settings.entity_id)

    async def async_past_kw(self, slots: Slots) -> Floats:
        """Return what it drew in past slots, with NaN for unknown."""
        return await self.behaviour.async_past_kw(slots)


def for_each(devices: Iterable[Device], work: Callable[[Device], object]) -> list[Device]:
    """Do something for each device, so that a fault in one costs the others nothing. Return those that failed."""
    failed = []
    for device in devices:
        try:
            work(device)
        except Exception:
            LOGGER.exception("Unexpected error with %s", device.name)
            failed.append(device)
    return failed
