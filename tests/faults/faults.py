"""What is wrong with one thing now, and what has been."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from homeassistant.util import dt as dt_util

from tests.faults.settings import STEP

# The fewest and the most steps that a fault lasts. One of no steps is over at the next reading.
MOMENT, BRIEF, LASTING = (0, 0), (1, 24), (24, 240)
NONSENSE = ["nan", "inf", "-1e30", "1e30", "unknown", "unavailable", "", "<b>"]


@dataclass
class Fault:
    kind: str
    start: datetime
    end: datetime


class Faults:
    """Draws one fault at a time, so that a device that fails still has a sensor that can show it."""

    def __init__(self, chance, per_day):
        self._chance, self._per_step = chance, per_day * STEP / timedelta(days=1)
        self.kinds, self.past, self.present = {}, [], None

    def draw(self, now):
        if self.present is None and self._chance.random() < self._per_step:
            kind = self._chance.choice(list(self.kinds))
            self.note(kind, now, now + self._chance.randint(*self.kinds[kind]) * STEP)
            self.present = kind

    def expire(self, now):
        if self.present and self.past[-1].end <= now:
            self.present = None

    def note(self, kind, start, end):
        self.past.append(Fault(kind, start, end))

    def end(self):
        self.past[-1].end, self.present = dt_util.utcnow(), None

    def since(self, moment):
        return [fault for fault in self.past if fault.end >= moment]
