"""Prices from a provider, fetched when some are due and missing."""

from asyncio import Task
from datetime import datetime, timedelta, tzinfo
from random import uniform
from typing import Any

from homeassistant.core import CALLBACK_TYPE, Event, EventStateChangedData, HassJob, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later, async_track_state_change_event, async_track_utc_time_change
from homeassistant.helpers.start import async_at_started
from homeassistant.util import dt as dt_util

from ...const import LOGGER
from ..errors import PriceError
from ..schedule import Settings
from ..sources import PROVIDERS
from ..sources.provider import Provider, SlowDownError
from ..timeline import DAY, HOUR, MINUTE, QUARTER, Interval, gaps, midnight, without_zero_days
from .feed import DEAD_AFTER, Feed, Owner

FIRST_RETRY = 2 * MINUTE
LONGEST_RETRY = HOUR
SPREAD = 10 * MINUTE
"""Homes ask at a random time within this, so that they do not all ask at once."""


def next_publication(provider: Provider, now: datetime, zone: tzinfo) -> datetime:
    """Return when the provider next publishes a day."""
    today = datetime.combine(now.astimezone(zone).date(), provider.publishes, zone)
    return today if now < today else today + timedelta(days=1)


async def async_fetch_due(provider: Provider, start: int) -> list[Interval]:
    """Return the prices from an instant up to the last one that should be published by now."""
    return without_zero_days(await provider.async_fetch(start, await _async_due(provider)))


async def _async_due(provider: Provider) -> int:
    zone = await provider.async_zone()
    day = next_publication(provider, dt_util.utcnow(), zone).date()
    return int((datetime.fromtimestamp(midnight(day, zone), zone) + provider.day_ends).timestamp())


class PolledFeed(Feed):
    """Asks once a day when all is well, and ever less often when it is not."""

    def __init__(self, hass: HomeAssistant, settings: Settings, *, selling: bool) -> None:
        super().__init__(hass, settings, selling=selling)
        self._provider = PROVIDERS[settings["kind"]](hass, settings, selling=selling)
        self._tries = 0
        self._not_before = 0.0
        self._cancel_timer: CALLBACK_TYPE | None = None
        self._task: Task[None] | None = None

    @property
    def name(self) -> str:
        """The provider's name."""
        return self._provider.name

    @property
    def attribution(self) -> str | None:
        """The credit that the provider requires."""
        return self._provider.attribution

    @property
    def _is_late(self) -> bool:
        return self.failure is not None and self.failure.key == "prices_late"

    @property
    def _patience(self) -> float:
        return DEAD_AFTER + (self._provider.usual_delay.total_seconds() if self._is_late else 0)

    def restore(self, stored: Settings) -> None:
        """Take back the pause too, so that no reload cuts it short."""
        super().restore(stored)
        if stored["source"] == self.settings:
            self._not_before = min(dt_util.utcnow().timestamp() + DAY, float(stored["not_before"]))
            self._provider.attribution = stored["attribution"] and str(stored["attribution"])

    def as_stored(self) -> dict[str, Any]:
        """Return what must survive a restart."""
        return super().as_stored() | {"not_before": self._not_before, "attribution": self.attribution}

    @callback
    def async_start(self, owner: Owner) -> None:
        """Ask once Home Assistant has started, since the provider may be another integration."""
        super().async_start(owner)
        self._on_stop.append(async_at_started(self.hass, self._async_wake))
        self._on_stop.append(async_track_state_change_event(self.hass, self._provider.entity_ids, self._async_news))
        self._on_stop.append(async_track_utc_time_change(self.hass, self._async_tick, minute="/15", second=0))
        self._on_stop.append(self._async_cancel)

    @callback
    def _async_tick(self, _: object) -> None:
        """Notice that an integration has gone or is back, which would else show only when the next prices are due."""
        if outage := self._outage():
            self._async_note(outage)
        elif self.failure and self.failure.key == "not_loaded":
            self._async_ask_now()

    def _outage(self) -> PriceError | None:
        return None if self._provider.is_available(self.hass) else PriceError("not_loaded", provider=self.name)

    @callback
    def _async_news(self, event: Event[EventStateChangedData]) -> None:
        old, new = event.data["old_state"], event.data["new_state"]
        if old and new and old.state != new.state:
            self._async_ask_now()

    @callback
    def _async_ask_now(self) -> None:
        self._not_before = 0.0
        self._async_wake(None)

    @callback
    def _async_cancel(self) -> None:
        """Stop the timer and any call under way."""
        if self._cancel_timer:
            self._cancel_timer()
        if self._task:
            self._task.cancel()

    @callback
    def _async_wake(self, _: object) -> None:
        self._async_cancel()
        self._task = self._owner.entry.async_create_background_task(self.hass, self._async_poll(), "fetch prices")

    async def _async_poll(self) -> None:
        wait = self._not_before - dt_util.utcnow().timestamp()
        if wait <= 0:
            try:
                wait = await self._async_update()
            except Exception:  # One odd reply must not end the asking for good.
                LOGGER.exception("Unexpected error with the prices from %s", self.name)
                self._async_note(self._provider.wrong_reply())
                wait = self._async_back_off(LONGEST_RETRY)
        self._cancel_timer = async_call_later(self.hass, wait, HassJob(self._async_wake, cancel_on_shutdown=True))

    async def _async_update(self) -> float:
        """Fetch what is missing, and return the seconds until the next look."""
        provider, zone = self._provider, await self._provider.async_zone()
        start = await self._async_first_missing(zone)
        try:
            if start is None:
                self._async_note(self._outage())
            else:
                self._async_learn(prices := await async_fetch_due(provider, start))
                is_new = bool(prices) and prices[-1].end > start
                self._async_note(None if is_new else PriceError("prices_late"))
        except PriceError as error:
            self._async_note(error)
            return self._async_back_off(error.seconds if isinstance(error, SlowDownError) else 0)
        if provider.refresh:
            return provider.refresh.total_seconds()
        if await self._async_first_missing(zone) is not None:
            return self._async_back_off(0)
        self._tries, now = 0, dt_util.utcnow()
        return next_publication(provider, now, zone).timestamp() - now.timestamp() + uniform(0, SPREAD)

    async def _async_first_missing(self, zone: tzinfo) -> int | None:
        now = int(dt_util.utcnow().timestamp()) // QUARTER * QUARTER
        if self._provider.refresh:
            return now
        if not self.prices:
            return midnight(dt_util.now(zone).date() - timedelta(days=self._provider.history_days), zone)
        return next((start for start, _ in gaps(self.prices, now, await _async_due(self._provider))), None)

    @callback
    def _async_back_off(self, at_least: float) -> float:
        wait: float = max(min(FIRST_RETRY * 2 ** min(self._tries, 10), LONGEST_RETRY), at_least) * uniform(1, 1.25)
        now = dt_util.utcnow().timestamp()
        if self._is_late and self._failing_since:
            # Ask once more just before it is reported, since the prices may have come during a long pause.
            last_chance = self._failing_since + self._patience - FIRST_RETRY
            if now < last_chance:
                wait = min(wait, last_chance - now)
        self._tries += 1
        self._not_before = now + wait
        self._owner.async_save_soon()
        return wait
