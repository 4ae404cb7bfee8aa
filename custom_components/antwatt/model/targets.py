"""What is wanted of a device: an amount by a time."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Annotated

from .clock import HOUR, Period
from .witness import PAST

MAX_TARGETS = 20


@dataclass(frozen=True, kw_only=True)
class Amount:
    """How much is wanted. With nothing given, it is the device's usual amount."""

    run_time: Annotated[timedelta | None, "run_time"] = None
    energy_kwh: Annotated[float | None, "energy_kwh"] = None
    level: Annotated[float | None, "level"] = None
    """In percent."""

    def hours(self, full_kw: float) -> float | None:
        """Return the running that it takes at full power, if it is an energy or a run time."""
        if self.energy_kwh:
            return self.energy_kwh / full_kw
        return None if self.run_time is None else self.run_time / HOUR


@dataclass(frozen=True, kw_only=True)
class Request:
    """What somebody asks for. The device fills in whatever is left out."""

    earliest: datetime | None = None
    deadline: datetime | None = None
    amount: Amount = field(default_factory=Amount)
    additional: bool = False

    @property
    def is_bare(self) -> bool:
        """Whether it says no more than the button does."""
        return self == Request()

    def opens(self, now: datetime) -> datetime:
        """Return when the device may begin."""
        return max(self.earliest or now, now)

    def target(self, window: Period, now: datetime) -> Target:
        """Return the target that asks for it within a window."""
        return Target(
            origin=Origin.REQUEST,
            asked_at=now,
            start=window.start,
            end=window.end,
            amount=self.amount,
            not_before=self.earliest,
            own_deadline=self.deadline is not None,
        )


class Origin(StrEnum):
    """Where a target comes from."""

    ROUTINE = "routine"
    REQUEST = "request"
    RUN_NOW = "run_now"
    OVERDUE = "overdue"
    """What is left of a target whose time has passed."""


@dataclass(kw_only=True)
class Target:
    """An amount that is due by `end`, and may be begun at `start`."""

    origin: Annotated[Origin, "origin"]
    asked_at: Annotated[datetime, "asked_at", PAST]
    start: Annotated[datetime, "start"]
    end: Annotated[datetime, "end"]
    amount: Annotated[Amount, "amount"] = field(default_factory=Amount)
    not_before: Annotated[datetime | None, "not_before"] = None
    """The earliest start that came with the request."""
    own_deadline: Annotated[bool, "own_deadline"] = False
    """The end came with the request, so the device's daily deadline does not change it."""
    done_hours: Annotated[float, "done_hours"] = 0.0
    """The running, at full power, that has counted towards it."""

    @property
    def window(self) -> Period:
        """The time in which it is to be met."""
        return Period(self.start, self.end)


def run_now(now: datetime, until: datetime, amount: Amount) -> Target:
    """Return a target that does not wait."""
    return Target(origin=Origin.RUN_NOW, asked_at=now, start=now, end=until, amount=amount)


@dataclass(frozen=True, kw_only=True)
class Skip:
    """What Skip last took away, and how to put it back."""

    target: Annotated[Target, "target"]
    settled_before: Annotated[datetime | None, "settled_before"] = None


@dataclass
class Agenda:
    """A device's targets beside its routine, in the order in which they were set."""

    targets: Annotated[list[Target], "targets"] = field(default_factory=list)
    settled_until: Annotated[datetime | None, "settled_until"] = None
    """The routine's runs that end by then are done or skipped."""
    skip: Annotated[Skip | None, "skip"] = None

    @property
    def requests(self) -> list[Target]:
        """The requests, the soonest first."""
        return sorted((each for each in self.targets if each.origin is Origin.REQUEST), key=lambda each: each.end)

    def first(self, origin: Origin) -> Target | None:
        """Return the soonest target of one origin."""
        return min((each for each in self.targets if each.origin is origin), key=lambda each: each.end, default=None)

    @property
    def run_now(self) -> Target | None:
        """What is to run without waiting."""
        return self.first(Origin.RUN_NOW)

    @property
    def next(self) -> Target | None:
        """The target that is served first."""
        return self.run_now or self.first(Origin.OVERDUE) or self.first(Origin.REQUEST)

    def add(self, target: Target, *, additional: bool = False) -> None:
        """Set a target. Unless it is additional, it takes the place of the last one of its origin."""
        alike = [each for each in self.targets if each.origin is target.origin]
        if alike and not additional:
            self.remove(alike[-1])
        self.targets.append(target)
        if self.skip and self.skip.target.origin is not Origin.ROUTINE:
            self.skip = None

    def leave_out(self, target: Target) -> None:
        """Withdraw a target, or skip one of the routine's runs. Ending a Run now is nothing to be undone."""
        if target.origin is not Origin.RUN_NOW:
            self.skip = Skip(target=target, settled_before=self.settled_until)
        if target.origin is Origin.ROUTINE:
            self.settled_until = target.end
        else:
            self.remove(target)

    def skipped(self, now: datetime) -> Target | None:
        """Return what was last left out, while its time is not over."""
        if self.skip is None or now >= (target := self.skip.target).end:
            return None
        return target if target.origin is not Origin.ROUTINE or self.is_settled(target) else None

    def put_back(self, now: datetime) -> None:
        """Undo the last leaving out."""
        if self.skip and (target := self.skipped(now)):
            if target.origin is Origin.ROUTINE:
                self.settled_until = self.skip.settled_before
            else:
                self.targets.append(target)
        self.skip = None

    def remove(self, *targets: Target | None) -> None:
        """Withdraw these targets, and not others that look the same."""
        self.targets = [each for each in self.targets if not any(each is gone for gone in targets)]

    def is_settled(self, run: Target) -> bool:
        """Tell whether one of the routine's runs is done or skipped."""
        return self.settled_until is not None and run.end <= self.settled_until
