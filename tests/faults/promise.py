"""The promise: a need is met, or the user was told while there was still time."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from tests.faults.settings import STEP
from tests.home import MINUTE

# Antwatt must have run for longer than this, between the start of a fault and the deadline, to be blamed for silence.
TIME_TO_NOTICE = 20 * MINUTE


@dataclass
class Need:
    opened: datetime
    deadline: datetime
    told_at: datetime | None = None

    def warn(self, now):
        """Take a warning that the user is shown. Only one before the deadline counts."""
        if self.told_at is None and now < self.deadline:
            self.told_at = now

    def outcome(self, short, faults, outages):
        """Judge it at its deadline, by the running time that is missing.

        It is met if at most a step is missing. Silence is excused by a fault that began too late to be noticed, but
        only for as much running time as there was from then on.
        """
        if short <= STEP:
            return "met"
        if self.told_at:
            return "told"
        unnoticed = [fault.start for fault in faults if self._watched(fault.start, outages) <= TIME_TO_NOTICE]
        return "too late to tell" if short <= self.deadline - min(unnoticed, default=self.deadline) + STEP else "silent"

    def _watched(self, start, outages):
        overlaps = (min(outage.end, self.deadline) - max(outage.start, start) for outage in outages)
        return self.deadline - start - sum((max(overlap, timedelta()) for overlap in overlaps), timedelta())
