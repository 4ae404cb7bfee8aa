"""Why a device runs or waits: a stable code, and the figures for its sentence."""

from dataclasses import dataclass, field
from datetime import datetime

from homeassistant.core import HomeAssistant
from homeassistant.helpers import translation
from homeassistant.util import dt as dt_util

from .const import DOMAIN

type Figure = datetime | float | str

# Home Assistant has no section for an integration's own sentences, and allows any key in this one.
SECTION = "common"


@dataclass(frozen=True)
class Reason:
    """A code from the translations, with the values of its placeholders."""

    code: str
    figures: dict[str, Figure] = field(default_factory=dict)

    def sentence(self, hass: HomeAssistant) -> str:
        """Say it in the home's language."""
        sentences = translation.async_get_cached_translations(hass, hass.config.language, SECTION, DOMAIN)
        template = sentences.get(f"component.{DOMAIN}.{SECTION}.{self.code}", self.code)
        figures = {name: _text(figure) for name, figure in self.figures.items()}
        return template.format(currency=hass.config.currency, **figures)


def _text(figure: Figure) -> str:
    match figure:
        case datetime():
            return dt_util.as_local(figure).strftime("%H:%M")
        case float():
            return f"{figure:.2f}"
    return str(figure)
