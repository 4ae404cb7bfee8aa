"""Feeds keep a source's prices up to date."""

from homeassistant.core import HomeAssistant

from ..schedule import Settings
from .entity import EntityFeed
from .feed import Feed
from .polled import PolledFeed

ENTITY = "entity"
SAME_AS_IMPORT = "import"

__all__ = ["ENTITY", "SAME_AS_IMPORT", "Feed", "create_feed"]


def create_feed(hass: HomeAssistant, settings: Settings, *, selling: bool = False) -> Feed:
    """Return the feed for a source's settings."""
    kind = EntityFeed if settings["kind"] == ENTITY else PolledFeed
    return kind(hass, settings, selling=selling)
