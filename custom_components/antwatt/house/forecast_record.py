"""How the solar forecast has compared with the output, day by day."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Annotated

from homeassistant.util import dt as dt_util

from ..learning import sun
from ..model.clock import HOUR
from ..model.witness import witnessed

DAYS_KEPT = 30
LEAST_KWH = 0.5
# Leaving out the hours that were held back would leave mostly clouds, so such a day does not count.
MOST_HELD_HOURS = 0.5


@dataclass(kw_only=True)
class SunDay:
    """What was forecast the night before, and what came, over the time in which both were known."""

    day: Annotated[date, "day"]
    forecast_kwh: Annotated[float, "forecast_kwh"] = 0.0
    actual_kwh: Annotated[float, "actual_kwh"] = 0.0
    held_hours: Annotated[float, "held_hours"] = 0.0


@dataclass(kw_only=True)
class RecordMemory:
    """The last days, for one set of forecasts and meters."""

    sources: Annotated[list[str], "sources"] = field(default_factory=list)
    days: Annotated[list[SunDay], "days"] = field(default_factory=list)


class ForecastRecord:
    """Starts afresh when the forecasts or the meters are changed."""

    def __init__(self, memory: RecordMemory, sources: list[str]) -> None:
        self._memory = memory
        self._seen: datetime | None = None
        if memory.sources != sources:
            memory.sources, memory.days = sources, []

    def note(self, now: datetime, forecast_kw: float | None, actual_kw: float | None, *, held: bool) -> None:
        """Count the time since the last call."""
        hours, self._seen, today = witnessed(self._seen, now) / HOUR, now, dt_util.as_local(now).date()
        if forecast_kw is None or actual_kw is None or max(forecast_kw, actual_kw) < sun.DARK_KW:
            return
        memory = self._memory
        if not memory.days or memory.days[-1].day != today:
            memory.days = [
                *(each for each in memory.days if 0 < (today - each.day).days <= DAYS_KEPT),
                SunDay(day=today),
            ]
        day = memory.days[-1]
        if held:
            day.held_hours += hours
        else:
            day.forecast_kwh += forecast_kw * hours
            day.actual_kwh += max(actual_kw, 0) * hours

    def error(self, now: datetime) -> sun.ForecastError:
        """Return what the days that are over say."""
        today = dt_util.as_local(now).date()
        days = [each for each in self._memory.days if each.day < today and each.held_hours <= MOST_HELD_HOURS]
        return sun.forecast_error(
            [each.actual_kwh / each.forecast_kwh for each in days if each.forecast_kwh >= LEAST_KWH]
        )
