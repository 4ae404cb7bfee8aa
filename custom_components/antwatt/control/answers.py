"""Gives a person's word its effect without waiting for the search of the whole home."""

from collections.abc import Callable, Coroutine
from datetime import datetime

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later

from ..const import DOMAIN
from .device import Device

# In this time a small home has its whole plan, and needs no other.
PATIENCE_SECONDS = 0.04


class Answers:
    """Collects the devices that were told something, and passes on those that are still without a plan for it."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, answer: Callable[[list[Device]], Coroutine[None, None, None]]
    ) -> None:
        self._hass, self._entry, self._answer = hass, entry, answer
        self._told: set[Device] = set()
        self._cancel: CALLBACK_TYPE | None = None

    def expect(self, device: Device) -> None:
        """Note that somebody waits for a device to react."""
        self._told.add(device)
        if self._cancel is None:
            self._cancel = async_call_later(self._hass, PATIENCE_SECONDS, self._on_impatience)

    def stop(self) -> None:
        """Answer nothing more."""
        if self._cancel:
            self._cancel()

    @callback
    def _on_impatience(self, _: datetime) -> None:
        waiting = [device for device in self._told if device.stale]
        self._told, self._cancel = set(), None
        if waiting:
            self._entry.async_create_background_task(self._hass, self._answer(waiting), f"{DOMAIN} answers")
