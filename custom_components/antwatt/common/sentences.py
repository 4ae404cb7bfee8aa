"""Reasons and other sentences, in the home's language."""

from datetime import datetime, timedelta

from homeassistant.const import WEEKDAYS
from homeassistant.core import HomeAssistant
from homeassistant.helpers import translation
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..model.reason import Figure, Reason

# Home Assistant has no section for an integration's own sentences, and allows any key in this one.
SECTION = "common"
# Said in the evening, "02:00" needs no day.
COMING_HOURS = timedelta(hours=12)


def sentence(hass: HomeAssistant, reason: Reason) -> str:
    """Put a reason into words."""
    figures = {name: _text(hass, figure) for name, figure in reason.figures.items()}
    return say(hass, reason.code, currency=hass.config.currency, **figures)


def say(hass: HomeAssistant, key: str, /, **placeholders: str) -> str:
    """Fill in one of Antwatt's own sentences, in the home's language."""
    return (translated(hass, f"{SECTION}.{key}") or key).format(**placeholders)


async def async_load_texts(hass: HomeAssistant) -> None:
    """Load all of Antwatt's texts in the home's language."""
    await translation.async_get_translations(hass, hass.config.language, SECTION, [DOMAIN])


def translated(hass: HomeAssistant, path: str) -> str:
    """Return any of Antwatt's texts in the home's language, or nothing if there is no such text."""
    texts = translation.async_get_cached_translations(hass, hass.config.language, path.partition(".")[0], DOMAIN)
    return texts.get(f"component.{DOMAIN}.{path}", "")


def _text(hass: HomeAssistant, figure: Figure) -> str:
    match figure:
        case datetime():
            return say_when(hass, figure)
        case float():
            return f"{figure:z.2f}"
    return str(figure)


def say_when(hass: HomeAssistant, when: datetime) -> str:
    """Return a time, with its day unless that goes without saying."""
    now, local = dt_util.utcnow(), dt_util.as_local(when)
    clock, days = local.strftime("%H:%M"), (local.date() - dt_util.as_local(now).date()).days
    if days == 0 or now <= when <= now + COMING_HOURS:
        return clock
    day = {-1: "yesterday", 1: "tomorrow"}.get(days, WEEKDAYS[local.weekday()] if 0 < days < 7 else "date")
    return say(hass, f"when_{day}", time=clock, date=local.date().isoformat())
