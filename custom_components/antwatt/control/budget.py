"""How often a value may be changed. Down is always allowed, and is paid for by waiting longer to go up."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated

from ..model.clock import HALF_MINUTE
from ..model.witness import PAST

# However often it had to be turned down, it waits no more than this many intervals.
MOST_OWED = 3


@dataclass(kw_only=True)
class BudgetMemory:
    """The last write, and how many were not paid off at that time."""

    written_at: Annotated[datetime | None, "written_at", PAST] = None
    owed: Annotated[float, "owed"] = 0.0


@dataclass(frozen=True)
class Budget:
    """One write in each interval, on average."""

    interval: timedelta
    memory: BudgetMemory

    def allows_more(self, now: datetime, *, urgent: bool) -> bool:
        """Tell whether it may be turned up. A need at risk waits for one interval only."""
        return self._owed(now + HALF_MINUTE) <= (self.memory.owed - 1 if urgent else 0)

    def spend(self, now: datetime) -> None:
        """Count a write."""
        self.memory.owed, self.memory.written_at = min(max(self._owed(now), 0) + 1, MOST_OWED), now

    def _owed(self, now: datetime) -> float:
        written_at = self.memory.written_at
        return -1.0 if written_at is None else self.memory.owed - (now - written_at) / self.interval
