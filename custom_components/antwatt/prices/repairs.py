"""Repairs for what a home's prices depend on."""

from collections.abc import Iterable

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import ATTR_RESTORED
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..common.errors import Repair
from ..common.sentences import say_when
from .errors import as_text
from .feeds import Feed
from .timeline import HOUR, utc

# After a start, sources need time to answer.
GRACE = HOUR / 2


class PriceRepairs:
    """Raises each repair once its cause has lasted, and withdraws it when the cause is gone."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass, self._entry = hass, entry
        self._started = dt_util.utcnow().timestamp()
        self._gone_since: dict[str, float] = {}

    def check_source(self, side: str, feed: Feed | None) -> None:
        """Report a source that is dead."""
        now, about = dt_util.utcnow().timestamp(), f"{side}_{self._entry.entry_id}"
        stale, missing = Repair(self._hass, "prices_stale", about), Repair(self._hass, "prices_missing", about)
        if feed is None or (death := feed.death(now)) is None:
            stale.clear()
            missing.clear()
        elif now - self._started >= GRACE:
            since, cause = death
            told = {"name": self._entry.title, "source": as_text(feed.name), "cause": cause.sentence(self._hass)}
            stale.show_if(bool(feed.prices), **told, since=say_when(self._hass, utc(since)))
            missing.show_if(not feed.prices, **told)

    def check_entities(self, entity_ids: Iterable[str]) -> None:
        """Report the entities of a tariff that were deleted or disabled."""
        now = dt_util.utcnow().timestamp()
        self._gone_since = {each: self._gone_since.get(each, now) for each in entity_ids if self._is_gone(each)}
        repair = Repair(self._hass, "tariff_entity_gone", self._entry.entry_id)
        if not self._gone_since:
            repair.clear()
        elif gone := [each for each, since in self._gone_since.items() if now - since >= GRACE]:
            repair.show(name=self._entry.title, entities=", ".join(gone))

    def _is_gone(self, entity_id: str) -> bool:
        state = self._hass.states.get(entity_id)
        return state is None or ATTR_RESTORED in state.attributes
