"""Logbook entries that name Antwatt and its reason. A plug's own entry shows them as its cause."""

from collections.abc import Callable
from typing import Any

from homeassistant.components.logbook import LOGBOOK_ENTRY_MESSAGE, LOGBOOK_ENTRY_NAME, LazyEventPartialState
from homeassistant.core import HomeAssistant, callback

from .common.sentences import say
from .const import DOMAIN, EVENT
from .model.report import Status

type Describer = Callable[[LazyEventPartialState], dict[str, Any]]


@callback
def async_describe_events(hass: HomeAssistant, async_describe_event: Callable[[str, str, Describer], None]) -> None:
    """Describe Antwatt's events."""

    @callback
    def describe(event: LazyEventPartialState) -> dict[str, Any]:
        data = event.data
        figures = {key: data.get(key, "") for key in ("name", "reason", "command")}
        message = say(hass, "log_sent" if "command" in data else f"log_{data.get('type')}", **figures)
        if data.get("status") == Status.OBSERVING and data.get("type") != "command":
            message = say(hass, "log_observing", message=message)
        return {LOGBOOK_ENTRY_NAME: "Antwatt", LOGBOOK_ENTRY_MESSAGE: message}

    async_describe_event(DOMAIN, EVENT, describe)
