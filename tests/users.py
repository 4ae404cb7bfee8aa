"""People who log in to the test's Home Assistant."""

import logging

from homeassistant.auth.const import GROUP_ID_ADMIN
from pytest_homeassistant_custom_component.common import CLIENT_ID

# It cannot tell the time under a frozen clock, and logs that as an error.
logging.getLogger("aiohttp.access").disabled = True


async def log_in(hass, group=GROUP_ID_ADMIN):
    """Return a new user, and a token that holds at the test's present time."""
    if not await hass.auth.async_get_users():
        await hass.auth.async_create_user("The owner, who may do anything")
    user = await hass.auth.async_create_user(group, group_ids=[group])
    return user, hass.auth.async_create_access_token(await hass.auth.async_create_refresh_token(user, CLIENT_ID))
