"""The weekly run that heats a tank enough to kill legionella. Only the sensor can say that it is done."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated

from ...model.clock import DAY, HALF_MINUTE, HOUR, MINUTE, Period
from ...model.outlook import Outlook
from ...model.witness import PAST

WEEK = 7 * DAY
HOLD = 30 * MINUTE
# A thermostat lets the water sag below its setpoint, so the run aims this much higher.
MARGIN_C = 2.0
# Time for a slow thermostat or a bath to hold the run up before it is late.
SLACK = 2 * HOUR


@dataclass
class Legionella:
    """When the water must next have been hot, and how far the run has got."""

    due: Annotated[datetime | None, "due"] = None
    start: Annotated[datetime | None, "start"] = None
    hot_since: Annotated[datetime | None, "hot_since", PAST] = None
    done_at: Annotated[datetime | None, "done_at", PAST] = None

    def running(self, now: datetime) -> bool:
        """Tell whether the run has begun. It lasts until it is done."""
        return self.start is not None and self.start <= now + HALF_MINUTE

    def late(self, now: datetime) -> bool:
        """Tell whether the week is over."""
        return self.due is not None and now > self.due

    def watch(self, now: datetime, hot: bool, *, sure: bool) -> bool:
        """Count the time for which the water is hot, whatever heated it. Return whether that ends a planned run."""
        # Nothing is known of the weeks before, so the first run comes within a day or so.
        self.due = min(self.due or now + DAY + 4 * SLACK, now + WEEK)
        self.hot_since = (self.hot_since or now) if hot else None
        if self.hot_since is None or now - self.hot_since < HOLD or not sure:
            return False
        planned, self.start = self.start is not None, None
        self.due, self.done_at = now + WEEK, now
        return planned

    def put_off(self, due: datetime) -> None:
        """Leave the run for the end of a rest."""
        self.due, self.start = due, None

    def next_run(self, outlook: Outlook, heating: timedelta, power_kw: float) -> Period | None:
        """Choose the cheapest start in the last day that still ends in time, and return the run."""
        slots, length = outlook.slots, heating + HOLD
        if self.running(slots.now):
            return Period(slots.now, slots.now + length)
        if self.due is None or self.due > slots.end:
            return None
        latest = self.due - SLACK - length
        price = outlook.price_for(power_kw)

        def cost(start: datetime) -> float:
            return round(float(price * slots.hours @ slots.shares(Period(start, start + max(heating, HOLD)))), 9)

        starts = range(min(slots.ceil(latest - DAY), slots.floor(latest)), slots.floor(latest) + 1)
        start = min(map(slots.start, starts), key=cost)
        return Period(start, start + length)
