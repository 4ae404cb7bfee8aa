"""The past and the planned runs as a calendar."""

from datetime import datetime, timedelta

from homeassistant.components.calendar import CalendarEntity, CalendarEntityDescription, CalendarEvent
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .common.sentences import sentence
from .coordinator import AntwattConfigEntry
from .entity import HomeEntity
from .model.clock import Period
from .model.report import has_begun
from .views.explain import explain_runs
from .views.history import names_in

PARALLEL_UPDATES = 0

SCHEDULE = CalendarEntityDescription(key="schedule")


async def async_setup_entry(
    hass: HomeAssistant, entry: AntwattConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the calendar."""
    async_add_entities([ScheduleCalendar(entry.runtime_data, SCHEDULE)])


class ScheduleCalendar(HomeEntity, CalendarEntity):
    """An event for each run."""

    @property
    def event(self) -> CalendarEvent | None:
        """The run that is on, or comes next."""
        runs = [(device.name, run) for device in self.home.devices.values() for run in device.report(self.now).runs]
        return _event(*min(runs, key=lambda named: named[1].start)) if runs else None

    async def async_get_events(
        self, hass: HomeAssistant, start_date: datetime, end_date: datetime
    ) -> list[CalendarEvent]:
        """List the runs within a period, each with its reason. One that is under way is listed from its real start."""
        period, now = Period(dt_util.as_utc(start_date), dt_util.as_utc(end_date)), self.now
        past = await self.coordinator.ledger.history.async_past(period, now)
        schedule, events = self.coordinator.data, []
        for owner, name in names_in(self.home, past).items():
            runs = [(run.period, run.reason) for run in past.runs.get(owner, [])]
            ongoing = any(run.ongoing for run in past.runs.get(owner, []))
            device = self.home.devices.get(owner)
            for run in explain_runs(device, schedule, now) if device and schedule else []:
                goes_on = ongoing and has_begun([run.period], now)
                start = runs.pop()[0].start if goes_on else run.period.start
                runs.append((Period(start, run.period.end), run.reason))
            events += [_event(name, run, sentence(hass, reason)) for run, reason in runs if run.overlap(period)]
        return sorted(events, key=lambda event: event.start_datetime_local.timestamp())


def _event(name: str, run: Period, description: str | None = None) -> CalendarEvent:
    # Home Assistant compares the two by their clock times, which in the hour that autumn repeats may be in the wrong
    # order. Such a run is shown until the clocks reach its start again.
    end = run.end + max(dt_util.as_local(run.start) - dt_util.as_local(run.end), timedelta())
    return CalendarEvent(start=run.start, end=end, summary=name, description=description)
