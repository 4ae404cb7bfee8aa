"""What the card asks of Home Assistant, without a browser."""

from datetime import timedelta

from tests.users import log_in


class Card:
    """A subscription, as the card makes it."""

    def __init__(self, home, client):
        self.home, self.client = home, client

    async def views(self, seconds=1):
        """Return what has been pushed since the last look."""
        await self.home.tick(timedelta(seconds=seconds))
        await self.client.send_json_auto_id({"type": "ping"})
        views = []
        while (message := await self.client.receive_json())["type"] != "pong":
            views += [message["event"]] if message["type"] == "event" else []
        return views

    async def past(self, period, back):
        """Return the answer to a request for a page of the past."""
        ask = {"type": "antwatt/history", "config_entry_id": self.home.entry.entry_id, "period": period, "back": back}
        await self.client.send_json_auto_id(ask)
        while (message := await self.client.receive_json())["type"] != "result":
            pass
        return message.get("result") or message["error"]["code"]


async def first_view(home, hass_ws_client):
    return (await (await subscribe_card(home, hass_ws_client)).views())[0]


async def subscribe_card(home, hass_ws_client, token=None, **fields):
    client = await hass_ws_client(home.hass, token or (await log_in(home.hass))[1])
    await client.send_json_auto_id({"type": "antwatt/subscribe", **fields})
    assert (await client.receive_json())["success"]
    return Card(home, client)
