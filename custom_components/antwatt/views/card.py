"""Serves the dashboard card, and pushes each new plan to it."""

from hashlib import sha256
from pathlib import Path
from typing import Any

from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.components import frontend, websocket_api
from homeassistant.components.http import StaticPathConfig
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntryState
from homeassistant.const import ATTR_CONFIG_ENTRY_ID
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.setup import async_when_setup
from homeassistant.util.signal_type import SignalType

from ..common.compat import vol
from ..common.lookup import loaded_entry, may_use
from ..const import DOMAIN, LOGGER
from ..control.home import Home
from ..ledger.archive import KEPT_DAYS
from .card_past import PERIODS, async_past_view
from .card_view import home_view, sun_view
from .quotes import Quotes
from .sun import sun_sensors

FOLDER = Path(__file__).parents[1] / "frontend"
UPDATED = SignalType[()](f"{DOMAIN}_updated")
# Changes that come together, such as a new plan and the switching that follows, share one message.
GATHER_SECONDS = 0.25
METERED = SignalType[()](f"{DOMAIN}_metered")
# Meters report one after another, and some each second.
METER_SECONDS = 2.0


@callback
def async_register_card(hass: HomeAssistant) -> None:
    """Offer the card, if and when there is a frontend."""
    websocket_api.async_register_command(hass, _subscribe)
    websocket_api.async_register_command(hass, _async_history)
    async_when_setup(hass, frontend.DOMAIN, _async_serve)


@callback
def async_show_on_card(coordinator: DataUpdateCoordinator[Any]) -> CALLBACK_TYPE:
    """Pass a home's updates on. Cards listen to the signal and not to the home, so they outlive a reload."""
    return coordinator.async_add_listener(lambda: async_dispatcher_send(coordinator.hass, UPDATED))


@callback
def async_show_readings(home: Home) -> CALLBACK_TYPE:
    """Tell open cards of new readings. No entity hears of them, and they ask for no plan."""

    @callback
    def on_reading(_: object) -> None:
        async_dispatcher_send(home.hass, METERED)

    return async_track_state_change_event(home.hass, sun_sensors(home), on_reading)


async def _async_serve(hass: HomeAssistant, _: str) -> None:
    # The folder's address changes with its content, so a browser never mixes two versions of the modules.
    url = f"/{DOMAIN}/{await hass.async_add_executor_job(_fingerprint)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(FOLDER), cache_headers=True)])
    frontend.add_extra_js_url(hass, f"{url}/antwatt-card.js")


def _fingerprint() -> str:
    return sha256(b"".join(path.read_bytes() for path in sorted(FOLDER.glob("*.js")))).hexdigest()[:12]


@websocket_api.websocket_command({vol.Required("type"): f"{DOMAIN}/subscribe", vol.Optional(ATTR_CONFIG_ENTRY_ID): str})
@callback
def _subscribe(hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]) -> None:
    """Send a home's plan now, and again whenever it looks different. A new reading sends only `sun`."""
    sent: dict[str, Any] = {}

    @callback
    def send() -> None:
        nonlocal sent
        if (view := _view(hass, connection, message.get(ATTR_CONFIG_ENTRY_ID))) != sent:
            sent = view
            connection.send_message(websocket_api.event_message(message["id"], view))

    @callback
    def send_sun() -> None:
        entry = hass.config_entries.async_get_entry(sent.get("config_entry_id", ""))
        if entry is None or entry.state is not ConfigEntryState.LOADED:
            return
        if (sun := sun_view(entry.runtime_data.home)) != sent["sun"]:
            sent["sun"] = sun
            connection.send_message(websocket_api.event_message(message["id"], {"sun": sun}))

    gather = Debouncer(hass, LOGGER, cooldown=GATHER_SECONDS, immediate=False, function=send)
    gather_readings = Debouncer(hass, LOGGER, cooldown=METER_SECONDS, immediate=False, function=send_sun)

    @callback
    def on_change(*_: object) -> None:
        gather.async_schedule_call()

    @callback
    def on_reading() -> None:
        gather_readings.async_schedule_call()

    stops = [
        async_dispatcher_connect(hass, METERED, on_reading),
        gather_readings.async_shutdown,
        async_dispatcher_connect(hass, UPDATED, on_change),
        async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, on_change),
        gather.async_shutdown,
    ]

    @callback
    def unsubscribe() -> None:
        for stop in stops:
            stop()

    connection.subscriptions[message["id"]] = unsubscribe
    connection.send_result(message["id"])
    send()


@websocket_api.websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/history",
        vol.Required(ATTR_CONFIG_ENTRY_ID): str,
        vol.Required("period"): vol.In(PERIODS),
        vol.Required("back"): vol.All(int, vol.Range(min=0, max=10 * KEPT_DAYS)),
    }
)
@websocket_api.async_response
async def _async_history(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]
) -> None:
    """Send a past day, week or month."""
    entry = loaded_entry(hass, message[ATTR_CONFIG_ENTRY_ID])
    if not may_use(connection.user, er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id), POLICY_READ):
        raise Unauthorized(config_entry_id=entry.entry_id, permission=POLICY_READ)
    home, history = entry.runtime_data.home, entry.runtime_data.ledger.history
    connection.send_result(message["id"], await async_past_view(home, history, message["period"], message["back"]))


def _view(hass: HomeAssistant, connection: websocket_api.ActiveConnection, entry_id: str | None) -> dict[str, Any]:
    """Show the chosen home, or else the first that is enabled, to a user who may read all its entities."""
    homes = hass.config_entries.async_entries(DOMAIN)
    chosen = [entry for entry in homes if entry_id in (None, entry.entry_id)]
    if (entry := min(chosen, key=lambda entry: entry.disabled_by is not None, default=None)) is None:
        return {"state": "no_home"}
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    if not may_use(connection.user, entities, POLICY_READ):
        return {"state": "not_allowed"}
    if entry not in hass.config_entries.async_loaded_entries(DOMAIN):
        return {"state": "not_running"}
    home: Home = entry.runtime_data.home
    if (schedule := home.schedule) is None:
        return {"state": "no_plan"}
    quotes: Quotes = entry.runtime_data.quotes
    quotes.attend()
    view = home_view(home, schedule, entities, awaits_quotes=quotes.are_coming)
    return {"state": "ready", "may_control": may_use(connection.user, entities, POLICY_CONTROL), **view}
