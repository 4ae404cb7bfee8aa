"""What a device says of itself, to people and to the ledger."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import Enum, StrEnum, auto
from typing import Any, Protocol, runtime_checkable

from .clock import HALF_MINUTE, Period
from .reason import Reason
from .targets import Target


class Status(StrEnum):
    """The states of a device's `status` sensor."""

    IDLE = "idle"
    WAITING = "waiting"
    RUNNING = "running"
    PAUSED = "paused"
    MANUAL = "manual"
    OBSERVING = "observing"
    UNREACHABLE = "unreachable"


class Role(Enum):
    """What a device is to the rest of the home."""

    LOAD = auto()
    PROGRAMME = auto()
    CAR = auto()
    BATTERY = auto()
    FIXED = auto()


@dataclass(frozen=True, kw_only=True)
class Report:
    """What a device is doing, and why."""

    status: Status
    running: bool = False
    """It really runs, or would if Antwatt did more than observe."""
    planned_on: bool = False
    runs: Sequence[Period] = ()
    """The planned runs that are not over."""
    reason: Reason | None = None
    """Why it does what it does, where prices are not the cause."""
    trouble: Reason | None = None
    """Why its need will not be met, if it will not."""
    waiting: timedelta = timedelta()
    """How long somebody is made to wait for it."""
    booked: Target | None = None
    """The programme that waits for its start."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """Further attributes for the `status` sensor."""

    def next_start(self, now: datetime) -> datetime | None:
        """Return when the next run starts."""
        return next_start(self.runs, now)


def next_start(runs: Sequence[Period], now: datetime) -> datetime | None:
    """Return the start of the first run that has not begun."""
    return next((run.start for run in runs if run.start > now + HALF_MINUTE), None)


def has_begun(runs: Sequence[Period], now: datetime) -> bool:
    """Tell whether one of the runs is under way."""
    return any(run.start <= now + HALF_MINUTE for run in runs)


def activity(*, running: bool, waiting: bool, paused: bool = False) -> Status:
    """Sum up in a word what a device does, whoever is in charge of it."""
    if running:
        return Status.RUNNING
    if paused:
        return Status.PAUSED
    return Status.WAITING if waiting else Status.IDLE


@dataclass(frozen=True)
class Usage:
    """A device's present draw. A battery's is negative while it discharges."""

    measured_kw: float | None
    estimated_kw: float | None
    """What its state suggests."""
    unfed_kw: float = 0.0
    """The part that a battery should not supply."""

    @property
    def draw_kw(self) -> float | None:
        """The draw, measured where possible."""
        return self.estimated_kw if self.measured_kw is None else self.measured_kw


@dataclass(frozen=True)
class Baseline:
    """What a device would have drawn unscheduled in place of its present draw, and how much earlier."""

    power_kw: float
    earlier: timedelta = timedelta()
    ahead_kwh: float | None = 0.0
    """The electricity that it has stored beyond a home without Antwatt, if that is known. A debt is negative."""
    forced: bool = False
    """It is a battery that Antwatt keeps from self-use."""


@dataclass(frozen=True, kw_only=True)
class Level:
    """How much a device holds: its temperature in °C, or its charge in percent."""

    is_temperature: bool
    now: float | None
    planned: Sequence[tuple[datetime, float]]
    wanted: float | None = None
    wanted_by: datetime | None = None


@runtime_checkable
class Storing(Protocol):
    """A device that stores heat or charge."""

    def stored_level(self, now: datetime) -> Level | None:
        """Say how much it holds and will hold, if anything is known of that."""
