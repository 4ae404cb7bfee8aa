"""What devices want of the power that there is, and what they get."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from math import inf
from typing import Annotated

from .phases import Phase, Spread
from .witness import PAST

SHORTEST_REST = timedelta(minutes=2)


@dataclass(frozen=True, kw_only=True)
class Want:
    """What a device would draw now, and how far it can bend."""

    drawn_kw: float = 0.0
    """What it draws, measured where possible."""
    set_kw: float = 0.0
    """What it has been told to draw."""
    planned_kw: float = 0.0
    """What it would be told now, if there were room."""
    least_kw: float = 0.0
    """A running programme cannot go under its draw, nor can a load be stopped within its minimum on time."""
    step_kw: float = 0.0
    """By how much it can be turned down. Without a step, it is on or off."""
    lowest_kw: float = 0.0
    """Its lowest step above off."""
    rated_kw: float = inf
    cover_kw: float = 0.0
    """How much of another load's start it would make up for by itself, as a battery does."""
    priority: int = 5
    urgent: bool = False
    """Its need is at risk, which outranks the peak but not the limit."""
    spread: Spread = field(default_factory=Spread)


def unbending(drawn_kw: float) -> Want:
    """Return the want of a device that cannot give way."""
    return Want(drawn_kw=drawn_kw, set_kw=drawn_kw, planned_kw=drawn_kw, least_kw=drawn_kw)


@dataclass(frozen=True, kw_only=True)
class Room:
    """How much more the home may draw. It is negative while the home is over."""

    now: datetime
    limit_kw: float = inf
    peak_kw: float = inf
    """Before the running mean would set a new peak."""
    phases_kw: Mapping[Phase, float] = field(default_factory=dict)
    """Before each phase's fuse."""
    calm: Room | None = None
    """What has been free for long enough to be given away, if the meter has been watched for that long."""
    unheeded: bool = False
    """The meter did not show the last cut."""

    @property
    def is_unbounded(self) -> bool:
        """Whether there is nothing to keep to."""
        return min(self.free_kw(), *self.phases_kw.values(), inf) == inf

    def free_kw(self, *, urgent: bool = False) -> float:
        """Return the room for one need."""
        return self.limit_kw if urgent else min(self.limit_kw, self.peak_kw)


@dataclass(frozen=True, kw_only=True)
class Grant:
    """The most that a device may draw, and what keeps that from flapping."""

    ceiling_kw: Annotated[float | None, "ceiling_kw"] = None
    since: Annotated[datetime | None, "since", PAST] = None
    """When the ceiling was last lowered, or lifted."""
    rest: Annotated[timedelta, "rest"] = SHORTEST_REST
    """How long it stays down at least."""
    drew_kw: Annotated[float, "drew_kw"] = 0.0
    """What the device drew before it was held."""

    @property
    def held(self) -> bool:
        """Whether there is a ceiling."""
        return self.ceiling_kw is not None

    @property
    def most_kw(self) -> float:
        """The ceiling, or infinity."""
        return inf if self.ceiling_kw is None else self.ceiling_kw
