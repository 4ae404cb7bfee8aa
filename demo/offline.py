"""Runs Home Assistant without the parts that call outside services, until standard input closes."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack
from importlib import import_module
from importlib.util import find_spec
import os
import signal
import sys
from threading import Thread
from typing import Any
from unittest.mock import AsyncMock, patch

from homeassistant.__main__ import main
from homeassistant.core import HomeAssistant

from .folder import DEMO, HOST


def _stop_with_parent() -> None:
    # The pipe closes however the parent ends, even if it is killed.
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGTERM)


def _patches() -> Iterator[AbstractContextManager[Any]]:
    yield patch("homeassistant.components.brands._BrandsBaseView._fetch_and_cache", AsyncMock(return_value=None))
    yield patch("homeassistant.components.network.util.async_get_source_ip", return_value=HOST)
    if find_spec("homeassistant.components.map_tiles"):
        yield patch("homeassistant.components.map_tiles.views._MapTilesView._async_fetch", AsyncMock(return_value=None))
    if find_spec("homeassistant.components.http.config"):
        # If the port is taken at the last moment, recovery mode falls back on these settings.
        yield patch.dict("homeassistant.components.http.config._DEFAULT_CONFIG", server_host=[HOST])
    else:
        yield _listening_as_stored()


def _listening_as_stored() -> AbstractContextManager[Any]:
    """Give the stored address to an older release, which takes it only from YAML."""
    http: Any = import_module("homeassistant.components.http")
    set_up = http.async_setup

    async def async_setup(hass: HomeAssistant, config: dict[str, Any]) -> Any:
        return await set_up(hass, config | {"http": http.HTTP_SCHEMA(await http.async_get_last_config(hass))})

    return patch.object(http, "async_setup", async_setup)


def _run() -> int:
    # Home Assistant is to find Antwatt in its own folder, as it does in a real home.
    sys.path.remove(str(DEMO.parent))
    Thread(target=_stop_with_parent, daemon=True).start()

    from homeassistant import bootstrap

    bootstrap.DEFAULT_INTEGRATIONS -= {"analytics", "marketplace"}
    bootstrap.DEFAULT_INTEGRATIONS_RECOVERY_MODE -= {"cloud"}
    with ExitStack() as stack:
        for each in _patches():
            stack.enter_context(each)
        return main()


if __name__ == "__main__":
    sys.exit(_run())
