from homeassistant.setup import async_setup_component
import pytest

from demo.client import Client
from demo.household import DEVICES, move_in
from demo.testing import add_simulated_home

TIMES = ["2026-07-06 03:10+10:00", "2026-10-03 23:58+10:00", "2027-01-11 15:50+11:00"]


@pytest.mark.parametrize((), [pytest.param(id=now, marks=pytest.mark.freeze_time(now, tick=True)) for now in TIMES])
@pytest.mark.usefixtures("brief_searches")
async def test_five_devices_have_runs_at_any_time_of_day(
    hass, enable_custom_integrations, hass_client_no_auth, hass_access_token
):
    hass.loop.set_debug(False)
    await hass.config.async_update(latitude=-37.75, longitude=144.9, time_zone="Australia/Melbourne", currency="AUD")
    for component in ("homeassistant", "api", "config", "websocket_api"):
        assert await async_setup_component(hass, component, {})
    await add_simulated_home(hass)
    server = await hass_client_no_auth()
    client = Client(server.session, str(server.make_url("")))
    client.token = hass_access_token

    plan = await move_in(client)

    assert len(plan["devices"]) == len(DEVICES)
    assert sum(bool(device["runs"]) for device in plan["devices"]) >= 5
    assert {round(slot["price"], 4) for slot in plan["slots"]} == {0.17, 0.2176, 0.3757}
