"""When nobody is home: as the action said, and as a calendar says."""

from dataclasses import dataclass
from datetime import datetime

from homeassistant.core import HomeAssistant, State

from ..drivers import states
from ..model.clock import Period
from ..storage.home import StoredHome

CONF_AWAY_CALENDAR = "away_calendar"


@dataclass
class Away:
    """Every event of the calendar is an absence. Its entity shows the present one, or the next."""

    hass: HomeAssistant
    stored: StoredHome
    calendar: str | None

    def periods(self, now: datetime) -> list[Period]:
        """List the absences that are not over, the soonest first."""
        stored = self.stored
        listed = None if stored.listed_away == stored.withdrawn_away else stored.listed_away
        return sorted((each for each in (stored.away, listed) if each and each.end > now), key=lambda each: each.start)

    def read_calendar(self) -> bool:
        """Return whether its event is another. One that is unavailable keeps its last."""
        state, before = states.state_of(self.hass, self.calendar), self.stored.listed_away
        if self.calendar is None or states.is_on(state) is not None:
            self.stored.listed_away = _event(state)
        return self.stored.listed_away != before

    def set(self, period: Period, now: datetime) -> None:
        """Take an absence in place of the last. One that is over withdraws the absence that comes first."""
        if period.end > now:
            self.stored.away = period
        elif self.periods(now)[:1] == [self.stored.away]:
            self.stored.away = None
        else:
            self.stored.withdrawn_away = self.stored.listed_away


def _event(state: State | None) -> Period | None:
    start, end = (states.as_moment(state and state.attributes.get(key)) for key in ("start_time", "end_time"))
    return Period(start, end) if start and end else None
