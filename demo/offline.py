"""Runs Home Assistant without the parts that call outside services, until standard input closes."""

import os
import signal
import sys
from threading import Thread
from unittest.mock import AsyncMock, patch

from homeassistant.__main__ import main

from .folder import DEMO, HOST


def _stop_with_parent() -> None:
    # The pipe closes however the parent ends, even if it is killed.
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), signal.SIGTERM)


def _run() -> int:
    # Home Assistant is to find Antwatt in its own folder, as it does in a real home.
    sys.path.remove(str(DEMO.parent))
    Thread(target=_stop_with_parent, daemon=True).start()

    from homeassistant import bootstrap

    bootstrap.DEFAULT_INTEGRATIONS -= {"analytics", "marketplace"}
    bootstrap.DEFAULT_INTEGRATIONS_RECOVERY_MODE -= {"cloud"}
    with (
        patch("homeassistant.components.brands._BrandsBaseView._fetch_and_cache", AsyncMock(return_value=None)),
        patch("homeassistant.components.map_tiles.views._MapTilesView._async_fetch", AsyncMock(return_value=None)),
        patch("homeassistant.components.network.util.async_get_source_ip", return_value=HOST),
        # If the port is taken at the last moment, recovery mode falls back on these settings.
        patch.dict("homeassistant.components.http.config._DEFAULT_CONFIG", server_host=[HOST]),
    ):
        return main()


if __name__ == "__main__":
    sys.exit(_run())
