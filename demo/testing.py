"""Puts the simulated home into a test's Home Assistant."""

from collections.abc import Collection

from homeassistant.core import HomeAssistant
from homeassistant.loader import DATA_CUSTOM_COMPONENTS

import custom_components

from .folder import DEMO
from .physics.home import Home


async def add_simulated_home(
    hass: HomeAssistant, *, seed: int = 0, without: Collection[str] = (), step_seconds: float = 60
) -> Home:
    """Add the home's entities and return its physics."""
    if str(DEMO) not in custom_components.__path__:
        custom_components.__path__ = [*custom_components.__path__, str(DEMO)]
    hass.data.pop(DATA_CUSTOM_COMPONENTS, None)
    settings = {"seed": seed, "without": list(without), "step_seconds": step_seconds}
    result = await hass.config_entries.flow.async_init("simulated_home", context={"source": "user"}, data=settings)
    await hass.async_block_till_done()
    home: Home = result["result"].runtime_data.home
    return home
