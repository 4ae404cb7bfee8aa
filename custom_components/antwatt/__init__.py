"""Antwatt runs a home's devices when power is cheap."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .common.blueprints import async_install_blueprints
from .common.names import async_follow_names
from .common.sentences import async_load_texts
from .const import DOMAIN
from .control.renames import async_follow_renames
from .control.roster import async_hand_back_all
from .coordinator import AntwattConfigEntry, AntwattCoordinator
from .house.unmetered import async_report_unmetered
from .ledger.archive import archive_store
from .ledger.ledger import StoredLedger
from .prices.actions import async_register_price_actions
from .prices.book import async_remove_prices
from .services import async_register_actions
from .storage.home import home_store, ledger_store
from .views.card import async_register_card, async_show_on_card

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.CALENDAR,
    Platform.NUMBER,
    Platform.SENSOR,
    Platform.SWITCH,
    Platform.TIME,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions, the card and the blueprints, and follow what is renamed."""
    async_follow_renames(hass)
    async_follow_names(hass)
    async_install_blueprints(hass)
    async_register_card(hass)
    async_register_actions(hass)
    async_register_price_actions(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: AntwattConfigEntry) -> bool:
    """Start a home."""
    # First, so that a change made while the home is starting reloads it too.
    entry.async_on_unload(entry.add_update_listener(_async_reload))
    await async_load_texts(hass)
    entry.runtime_data = coordinator = AntwattCoordinator(hass, entry)
    await coordinator.async_load()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    entry.async_on_unload(async_show_on_card(coordinator))
    entry.async_on_unload(async_report_unmetered(hass, entry))
    coordinator.start()
    return True


async def async_unload_entry(hass: HomeAssistant, entry: AntwattConfigEntry) -> bool:
    """Stop a home. A reload sends nothing; disabling it hands its devices back."""
    await entry.runtime_data.async_stop()
    if entry.disabled_by:
        await async_hand_back_all(hass, entry, entry.runtime_data.home.store)
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: AntwattConfigEntry) -> None:
    """Hand a deleted home's devices back, and delete what it stored."""
    store = home_store(hass, entry)
    await async_hand_back_all(hass, entry, store)
    await store.async_remove()
    await ledger_store(hass, entry, StoredLedger).async_remove()
    await archive_store(hass, entry).async_remove()
    await async_remove_prices(hass, entry.entry_id)


async def _async_reload(hass: HomeAssistant, entry: AntwattConfigEntry) -> None:
    hass.config_entries.async_schedule_reload(entry.entry_id)
