"""Puts Antwatt's blueprints where Home Assistant looks for them, since HACS delivers only the integration."""

from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store
from homeassistant.setup import async_when_setup
from homeassistant.util.file import write_utf8_file

from ..const import DOMAIN, LOGGER

SOURCE = Path(__file__).parent.parent / "blueprints"


@callback
def async_install_blueprints(hass: HomeAssistant) -> None:
    """Install them once automations are set up, which adds its own examples only while there is no such folder."""
    async_when_setup(hass, "automation", _async_install)


async def _async_install(hass: HomeAssistant, _: str) -> None:
    store: Store[dict[str, str]] = Store(hass, 1, f"{DOMAIN}.blueprints")
    folder = Path(hass.config.path("blueprints", "automation", DOMAIN))
    try:
        before = dict(await store.async_load() or {})
        installed = await hass.async_add_executor_job(_copy, folder, before)
    except (HomeAssistantError, NotImplementedError, OSError, TypeError, ValueError) as error:
        LOGGER.warning("The blueprints could not be put in %s: %s", folder, error)
        return
    if installed != before:
        await store.async_save(installed)


def _copy(folder: Path, before: Mapping[str, str]) -> dict[str, str]:
    """Write each blueprint that the user has neither changed nor deleted, and return the digests of those written."""
    installed = dict(before)
    for source in SOURCE.glob("*.yaml"):
        target, ours = folder / source.name, _digest(source)
        theirs = _digest(target) if target.exists() else None
        if theirs == ours:
            installed[source.name] = ours
        elif theirs == before.get(source.name):
            folder.mkdir(parents=True, exist_ok=True)
            write_utf8_file(str(target), source.read_text(encoding="utf-8"))
            installed[source.name] = ours
    return installed


def _digest(file: Path) -> str:
    return sha256(file.read_text(encoding="utf-8").encode()).hexdigest()
