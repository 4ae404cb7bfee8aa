"""Holidays, types of day and price events, as the home's calendars and sensors give them."""

from asyncio import Lock, timeout
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from typing import Any

from homeassistant.const import STATE_OFF, STATE_ON, STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant, split_entity_id
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..const import LOGGER
from .schedule import Almanac, Settings, minute_of_day
from .store import load_timeline
from .timeline import DAY, Interval, Timeline, between, midnight, overlay, without

DAYS_AHEAD = 4
DAYS_KEPT = 35
TIMEOUT = 60

_NOT_A_TYPE = frozenset(
    {"", "unknown", "unavailable", "none", "inconnu", "inconnue", "indéterminé", "non défini", "non_defini"}
)


class SpecialDays:
    """Remembers what the entities have said, so that it holds while they are unavailable."""

    def __init__(self, hass: HomeAssistant, settings: Settings) -> None:
        self._hass = hass
        parts = (settings.get("tariffs") or [{}])[-1]
        self._days: Settings = parts.get("days", {})
        self._events: Settings = parts.get("events", {})
        self._holidays: set[date] = set()
        self._types: dict[date, str] = {}
        self._calendar_events: list[Interval] = []
        self._added: dict[str, list[Interval]] = {"import": [], "export": []}
        self._lock = Lock()

    @property
    def entity_ids(self) -> list[str]:
        """The entities to watch."""
        return [
            value for part in (self._days, self._events) for key, value in part.items() if key.endswith("entity_id")
        ]

    @property
    def almanac(self) -> Almanac:
        """All that is known, as it stands now."""
        return Almanac(
            zone=dt_util.get_default_time_zone(),
            holidays=frozenset(self._holidays),
            day_types=dict(self._types),
            events=overlay(self._calendar_events, self._added["import"]),
            export_events=list(self._added["export"]),
        )

    def restore(self, stored: Settings) -> None:
        """Take back what `as_stored` gave, except what came from entities that are no longer used."""
        self._added = {side: load_timeline(stored["added"][side]) for side in self._added}
        if stored["entity_ids"] == self.entity_ids:
            self._holidays = set(map(date.fromisoformat, stored["holidays"]))
            self._types = {date.fromisoformat(day): str(kind) for day, kind in stored["types"].items()}
            self._calendar_events = load_timeline(stored["calendar_events"])

    def as_stored(self) -> dict[str, Any]:
        """Return what must survive a restart."""
        return {
            "entity_ids": self.entity_ids,
            "holidays": sorted(map(str, self._holidays)),
            "types": {str(day): kind for day, kind in self._types.items()},
            "calendar_events": [list(row) for row in self._calendar_events],
            "added": {side: [list(row) for row in rows] for side, rows in self._added.items()},
        }

    def add_event(self, side: str, event: Interval) -> None:
        """Replace the import or export price for a while."""
        self._added[side] = overlay(_recent(self._added[side]), [event])

    def clear_events(self, start: int, end: int) -> None:
        """Withdraw the added events between two instants."""
        self._added = {side: without(rows, start, end) for side, rows in self._added.items()}

    async def async_update(self) -> None:
        """Ask the entities again. One that fails changes nothing."""
        async with self._lock:
            today = dt_util.now().date()
            days = [today + timedelta(days=n) for n in range(DAYS_AHEAD)]
            for entity_id, update in (
                (self._days.get("holiday_entity_id"), self._async_update_holidays),
                (self._days.get("type_entity_id"), self._async_update_types),
                (self._events.get("entity_id"), self._async_update_events),
            ):
                if entity_id and self._state(entity_id) is not None:
                    try:
                        async with timeout(TIMEOUT):
                            await update(entity_id, days)
                    except (HomeAssistantError, KeyError, TimeoutError) as error:
                        LOGGER.debug("%s could not be read: %s", entity_id, error)
            oldest = today - timedelta(days=DAYS_KEPT)
            self._holidays = {day for day in self._holidays if day > oldest}
            self._types = {day: kind for day, kind in self._types.items() if day > oldest}

    async def _async_update_holidays(self, entity_id: str, days: list[date]) -> None:
        entry = er.async_get(self._hass).async_get(entity_id)
        lists_working_days = entry is not None and entry.platform == "workday"
        if _is_calendar(entity_id):
            marked = set(_by_day(await self._async_calendar(entity_id, days), days))
        elif lists_working_days:
            marked = {day for day in days if await self._async_is_workday(entity_id, day)}
        elif (state := self._state(entity_id)) in (STATE_ON, STATE_OFF):
            days, marked = days[:1], set(days[:1] if state == STATE_ON else ())
        else:
            return
        # A Saturday is no working day, but that does not make it a holiday.
        holidays = {day for day in days if day not in marked and day.weekday() < 5} if lists_working_days else marked
        self._holidays = self._holidays.difference(days) | holidays

    async def _async_update_types(self, entity_id: str, days: list[date]) -> None:
        said: dict[date, str | None]
        if _is_calendar(entity_id):
            said = dict.fromkeys(days, "") | _by_day(await self._async_calendar(entity_id, days), days)
        elif (now := dt_util.now()).hour * 60 + now.minute >= minute_of_day(self._days.get("day_starts", "00:00")):
            said = {days[0]: self._state(entity_id), days[1]: self._state(self._days.get("tomorrow_type_entity_id"))}
        else:
            return  # Between midnight and the start of the tariff's day, sensors differ on what "today" means.
        for day, kind in said.items():
            if kind is not None and (named := day_type(kind)):
                self._types[day] = named
            elif kind is not None and day > days[0]:
                self._types.pop(day, None)

    async def _async_update_events(self, entity_id: str, days: list[date]) -> None:
        zone = dt_util.get_default_time_zone()
        events = without(_recent(self._calendar_events), midnight(days[0], zone), midnight(days[-1], zone) + DAY * 366)
        for start, end, _ in await self._async_calendar(entity_id, days):
            events = overlay(events, [Interval(int(start.timestamp()), int(end.timestamp()), self._events["price"])])
        self._calendar_events = events

    def _state(self, entity_id: str | None) -> str | None:
        state = self._hass.states.get(entity_id) if entity_id else None
        return None if state is None or state.state == STATE_UNAVAILABLE else state.state

    async def _async_calendar(self, entity_id: str, days: list[date]) -> list[tuple[datetime, datetime, str]]:
        data = {"start_date_time": dt_util.start_of_local_day(days[0]), "duration": timedelta(days=len(days))}
        events = (await self._async_ask("calendar", "get_events", entity_id, data))["events"]
        found = [(_moment(event["start"]), _moment(event["end"]), event.get("summary", "")) for event in events]
        return [event for event in found if event[0].timestamp() < event[1].timestamp()]

    async def _async_is_workday(self, entity_id: str, day: date) -> bool:
        return bool((await self._async_ask("workday", "check_date", entity_id, {"check_date": day}))["workday"])

    async def _async_ask(self, domain: str, action: str, entity_id: str, data: dict[str, Any]) -> Any:
        response = await self._hass.services.async_call(
            domain, action, data | {"entity_id": entity_id}, blocking=True, return_response=True
        )
        return (response or {})[entity_id]


def day_type(text: str) -> str | None:
    """Return the type of day that a state or an event's title names, if it names one."""
    return None if (kind := text.strip().casefold()) in _NOT_A_TYPE else kind


def _is_calendar(entity_id: str) -> bool:
    return split_entity_id(entity_id)[0] == "calendar"


def _moment(text: str) -> datetime:
    return dt_util.as_local(datetime.fromisoformat(text))


def _by_day(events: Iterable[tuple[datetime, datetime, str]], days: list[date]) -> dict[date, str | None]:
    """Return the title of the event that holds each day's noon."""
    noons = {day: dt_util.start_of_local_day(day).replace(hour=12) for day in days}
    return {day: title for start, end, title in events for day, noon in noons.items() if start <= noon < end}


def _recent(events: Timeline) -> list[Interval]:
    return between(events, dt_util.utcnow().timestamp() - DAYS_KEPT * DAY, float("inf"))
