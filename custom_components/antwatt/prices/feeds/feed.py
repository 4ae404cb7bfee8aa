"""The known prices of one source."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from statistics import median
from typing import Any, NamedTuple, Protocol

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.util import dt as dt_util

from ...const import LOGGER, MAX_PRICE
from ..errors import PriceError
from ..estimate import HISTORY, Outlook
from ..schedule import Settings
from ..store import load_timeline
from ..timeline import DAY, HOUR, MINUTE, Interval, Timeline, between, overlay

MAX_AHEAD = 14 * DAY
# Real spikes reach some 200 times the usual price. Beyond this, it is a sensor's code for an error.
ABSURD_TIMES = 1000
LEAST_USUAL_PRICE = 0.1
# Sources are looked at each quarter-hour, so a dead one is reported within two hours.
DEAD_AFTER = 105 * MINUTE


class Death(NamedTuple):
    """Since when a source has given nothing, and why."""

    since: float
    cause: PriceError


class Owner(Protocol):
    """Whoever keeps a feed."""

    entry: ConfigEntry

    def async_changed(self) -> None:
        """Take note that prices have changed."""

    def async_health_changed(self) -> None:
        """Take note that the source has begun to fail, or has stopped."""

    def async_save_soon(self) -> None:
        """Take note that something else has changed that must survive a restart."""


class Feed(ABC):
    """Keeps every price that a source has given in recent weeks, whatever becomes of the source."""

    _owner: Owner

    def __init__(self, hass: HomeAssistant, settings: Settings, *, selling: bool) -> None:
        self.hass, self.settings, self.selling = hass, settings, selling
        self.entity_ids: list[str] = []
        self.prices: list[Interval] = []
        self.failure: PriceError | None = None
        self._failing_since: float | None = None
        self._outlook: Outlook | None = None
        self._on_stop: list[Callable[[], object]] = []

    @property
    @abstractmethod
    def name(self) -> str:
        """What to call the source."""

    @property
    def attribution(self) -> str | None:
        """The credit that the source requires."""
        return None

    @property
    def outlook(self) -> Outlook | None:
        """The prices continued by estimates, if any are known."""
        zone = dt_util.get_default_time_zone()
        if self.prices and (self._outlook is None or self._outlook.zone != zone):
            self._outlook = Outlook(self.prices, zone)
        return self._outlook

    @property
    def _patience(self) -> float:
        """The seconds for which the present failure may last."""
        return DEAD_AFTER

    def death(self, now: float) -> Death | None:
        """Return since when the source has failed or has left the present without a price, if that is long."""
        found = []
        if self._failing_since and now - self._failing_since >= self._patience:
            found.append(self._failing_since)
        if not between(self.prices, now - DEAD_AFTER, now + HOUR):
            found.append(max((row.end for row in self.prices if row.end <= now), default=now))
        return Death(min(found), self.failure or PriceError("no_new_prices")) if found else None

    def restore(self, stored: Settings) -> None:
        """Take back what `as_stored` gave, unless it is about another source."""
        if stored["source"] == self.settings:
            self.prices = load_timeline(stored["prices"])
            if (since := stored.get("failing_since")) and 0 < float(since) <= dt_util.utcnow().timestamp():
                self._failing_since = float(since)

    def as_stored(self) -> dict[str, Any]:
        """Return what must survive a restart."""
        prices = [list(row) for row in self.prices]
        return {"source": dict(self.settings), "prices": prices, "failing_since": self._failing_since}

    @callback
    def async_start(self, owner: Owner) -> None:
        """Begin to follow the source, without waiting for it."""
        self._owner = owner

    @callback
    def async_stop(self) -> None:
        """Stop following the source."""
        while self._on_stop:
            self._on_stop.pop()()

    @callback
    def _async_learn(self, new: Timeline) -> None:
        now = dt_util.utcnow().timestamp()
        new = _believable(between(new, now - HISTORY, now + MAX_AHEAD), self.prices)
        if new and (merged := overlay(self.prices, new)) != self.prices:
            self.prices, self._outlook = between(merged, now - HISTORY, now + MAX_AHEAD), None
            self._owner.async_changed()

    @callback
    def _async_note(self, failure: PriceError | None) -> None:
        """Log a source's loss once and its return once."""
        if failure and not self.failure:
            LOGGER.info("No new prices from %s: %s", self.name, failure)
        elif self.failure and not failure:
            LOGGER.info("%s gives prices again", self.name)
        self.failure = failure
        if (failure is None) != (self._failing_since is None):
            self._failing_since = dt_util.utcnow().timestamp() if failure else None
            self._owner.async_health_changed()


def _believable(new: Timeline, known: Timeline) -> list[Interval]:
    """Leave out absurd prices, which would spoil the estimates for weeks."""
    usual = median([abs(row.price) for row in [*known[-len(new) - 24 :], *new]] or [0])
    most = min(ABSURD_TIMES * max(usual, LEAST_USUAL_PRICE), MAX_PRICE)
    return [row for row in new if abs(row.price) <= most]
