"""Why prices could not be had."""

import re

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError

from ..common.sentences import translated
from ..const import DOMAIN


class PriceError(ServiceValidationError):
    """A cause that the user can read. Its key is translated both as an exception and as a dialog's error."""

    def __init__(self, key: str, **details: object) -> None:
        self.key = key
        self.details = {name: str(detail) for name, detail in details.items()}
        super().__init__(translation_domain=DOMAIN, translation_key=key, translation_placeholders=self.details)

    def sentence(self, hass: HomeAssistant) -> str:
        """Return the cause in the home's language, as text for Markdown."""
        return as_text(translated(hass, f"exceptions.{self.key}.message").format(**self.details) or str(self))


def as_text(text: str) -> str:
    """Return text that Markdown shows as it is."""
    return re.sub(r"[\\`*_\[\]<>&|~#!:.@]", r"\\\g<0>", " ".join(text.split()))
