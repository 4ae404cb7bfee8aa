"""Puts the simulated home into a test's Home Assistant."""

from collections.abc import Callable, Collection

from homeassistant.core import HomeAssistant
from homeassistant.loader import DATA_CUSTOM_COMPONENTS

import custom_components

from .folder import DEMO
from .physics.home import Home
from .simulated_home.simulation import DOMAIN, GIVEN_HOME


async def add_simulated_home(
    hass: HomeAssistant, *, seed: int = 0, without: Collection[str] = (), step_seconds: float = 60
) -> Home:
    """Add the home's entities and return its physics."""
    if str(DEMO) not in custom_components.__path__:
        custom_components.__path__ = [*custom_components.__path__, str(DEMO)]
    hass.data.pop(DATA_CUSTOM_COMPONENTS, None)
    settings = {"seed": seed, "without": list(without), "step_seconds": step_seconds}
    result = await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"}, data=settings)
    await hass.async_block_till_done()
    home: Home = result["result"].runtime_data.home
    return home


async def show_home(hass: HomeAssistant, home: Home) -> Callable[[], None]:
    """Add entities for a home that the caller steps, and return what brings them up to date."""
    hass.data[GIVEN_HOME] = home
    await add_simulated_home(hass)
    (entry,) = hass.config_entries.async_entries(DOMAIN)
    update: Callable[[], None] = entry.runtime_data.async_update_listeners
    return update
