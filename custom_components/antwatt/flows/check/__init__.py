"""The page on which every way through a home's dialog ends: what was understood, and what looks wrong."""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import HomeAssistant

from ...common.sentences import say
from ..prices import Outcome
from .doubts import doubts
from .summary import summary
from .today import async_today


async def async_check_texts(hass: HomeAssistant, data: Mapping[str, Any], outcome: Outcome) -> dict[str, str]:
    """Return the page's placeholders for a home's settings."""
    today = await async_today(hass, data, outcome.sources)
    asked = [f"- {each}" for each in dict.fromkeys(doubts(hass, data, outcome, today))]
    return {
        "doubts": "\n".join([f"### {say(hass, 'setup_doubts')}", *asked]) if asked else "",
        "summary": summary(hass, data, outcome.sources, today),
    }
