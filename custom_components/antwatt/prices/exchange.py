"""The rate at which a source's prices become the home's currency."""

from typing import Any

from homeassistant.core import HomeAssistant

from .reader.values import as_number
from .schedule import Settings

EXCHANGE = "exchange"
# No currency halves or doubles between two readings. A sensor that says so is at fault.
MOST_CHANGE = 2


def shown_rate(hass: HomeAssistant, entity_id: str) -> float | None:
    """Return an entity's state, if it could be a rate."""
    rate = as_number(state.state) if (state := hass.states.get(entity_id)) else None
    return rate if rate and rate > 0 else None


class Exchange:
    """A fixed rate, or the last believable one that an entity has shown."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.rate: float = settings.get("rate", 1.0)
        self.entity_ids: list[str] = [settings["entity_id"]] if "entity_id" in settings else []

    def update(self, hass: HomeAssistant) -> bool:
        """Read the entity, and return whether the rate has changed."""
        rate = shown_rate(hass, self.entity_ids[0]) if self.entity_ids else None
        if rate is None or rate == self.rate or not 1 / MOST_CHANGE < rate / self.rate < MOST_CHANGE:
            return False
        self.rate = rate
        return True

    def restore(self, stored: Settings) -> None:
        """Take back what `as_stored` gave, unless the settings have changed."""
        if stored["settings"] == self._settings and (rate := float(stored["rate"])) > 0:
            self.rate = rate

    def as_stored(self) -> dict[str, Any]:
        """Return what must survive a restart."""
        return {"settings": dict(self._settings), "rate": self.rate}
