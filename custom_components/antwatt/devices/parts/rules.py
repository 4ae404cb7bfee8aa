"""The rules for switching a load, and what it must remember to keep them."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Annotated

from ...control.habits import Habit
from ...control.settings import Settings
from ...model.witness import PAST
from .run_log import RunLog

# Of a load that cannot run now, the user is told while its need still has this much time to spare.
NOTICE = timedelta(hours=3)
PLUG = Habit(rest=False, protects=True)


class Released(StrEnum):
    """The state in which a load is handed back."""

    AS_FOUND = "as_found"
    ON = "on"
    OFF = "off"

    @property
    def on(self) -> bool | None:
        """The switch's value, unless it is to be as it was found."""
        return None if self is Released.AS_FOUND else self is Released.ON


@dataclass(frozen=True, kw_only=True)
class PausableSettings(Settings):
    """The rules for switching a load."""

    min_on: timedelta = timedelta()
    min_off: timedelta = timedelta()
    longest_rest: timedelta | None = None
    when_released: Released = Released.AS_FOUND
    extra_below_price: float | None = None

    def minimum(self, on: bool | None) -> timedelta:
        """Return how long it must stay on, or off."""
        return self.min_on if on else self.min_off


@dataclass(kw_only=True)
class LoadMemory:
    """A load's progress, and how long it has been on or off."""

    log: Annotated[RunLog, "log"] = field(default_factory=RunLog)
    on: Annotated[bool | None, "on"] = None
    switched_at: Annotated[datetime | None, "switched_at", PAST] = None

    def switchable_at(self, settings: PausableSettings, now: datetime) -> datetime:
        """Return when its minimum time is over."""
        return max(self.switched_at + settings.minimum(self.on), now) if self.switched_at else now
