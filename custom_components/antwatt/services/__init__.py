"""Antwatt's actions, but for those on prices."""

from homeassistant.core import HomeAssistant, callback

from .devices import async_register_device_actions
from .home import async_register_home_actions


@callback
def async_register_actions(hass: HomeAssistant) -> None:
    """Register the actions."""
    async_register_device_actions(hass)
    async_register_home_actions(hass)
