"""A home's past: the diary of its last hours, and the archive of the days before."""

import asyncio
from datetime import date, datetime

from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..control.home import Home
from ..model.clock import DAY, HOUR, Period
from .archive import Archive, archive_store, pack
from .days import Day
from .diary import Diary, date_key
from .past import Past, past_within

# Before any home's history, and far enough from year 1 for any time zone.
EARLIEST = dt_util.utc_from_timestamp(0)


class History:
    """Parses and condenses days in the executor, since a month of them is work for a small board."""

    def __init__(self, home: Home, recent: dict[str, Day]) -> None:
        self._home = home
        self.diary = Diary(home, recent)
        self.store = archive_store(home.hass, home.entry)
        self._archive = Archive()
        self._archiving: asyncio.Task[None] | None = None

    async def async_load(self) -> None:
        """Read the archive."""
        self._archive = await self.store.async_load()

    def archive_soon(self, now: datetime) -> None:
        """Move the days to which nothing more can be added into the archive."""
        over = [key for key in self.diary.days if key < date_key(now - HOUR)]
        if over and (self._archiving is None or self._archiving.done()):
            home, work = self._home, self._async_archive(over)
            self._archiving = home.entry.async_create_background_task(home.hass, work, f"{DOMAIN} archives")

    def reaches_before(self, day: date) -> bool:
        """Tell whether anything is kept of the time before a day."""
        kept = (*self._archive.condensed, *self._archive.detailed, *self.diary.days)
        return any(key < day.isoformat() for key in kept)

    async def async_past(self, period: Period, now: datetime) -> Past:
        """Return what happened in a period, as far as that is over and still kept."""
        start, end = (dt_util.as_utc(min(max(edge, EARLIEST), now)) for edge in (period.start, period.end))
        self.diary.settle(now)
        archive, recent = self._archive, {key: pack(day) for key, day in self.diary.days.items()}

        def read() -> Past:
            return past_within(Period(start, end), archive.days(date_key(start - DAY), date_key(end + DAY), recent))

        return await self._home.hass.async_add_executor_job(read)

    async def _async_archive(self, keys: list[str]) -> None:
        packed = {key: pack(self.diary.days[key]) for key in keys}
        self._archive = await self._home.hass.async_add_executor_job(self._archive.with_days, packed)
        await self.store.async_save(self._archive)
        for key in keys:
            self.diary.days.pop(key, None)
