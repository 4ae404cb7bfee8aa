"""Talks to Home Assistant as its frontend does."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import Any

from aiohttp import ClientError, ClientSession

from .errors import DemoError

PATIENCE_SECONDS = 180
MOST_STEPS = 12


async def until[T](what: str, attempt: Callable[[], Awaitable[T | None]]) -> T:
    """Repeat an attempt until it gives something."""
    try:
        async with asyncio.timeout(PATIENCE_SECONDS):
            while True:
                with suppress(ClientError):
                    if result := await attempt():
                        return result
                await asyncio.sleep(0.25)
    except TimeoutError:
        raise DemoError(f"Gave up waiting for {what}. See home-assistant.log in the demo's folder.") from None


class Client:
    """Home Assistant's HTTP and websocket interfaces."""

    def __init__(self, session: ClientSession, url: str) -> None:
        self._session = session
        self.url = url
        self.token = ""

    async def is_listening(self) -> bool:
        """Tell whether the frontend is served."""
        async with self._session.get(f"{self.url}/manifest.json") as response:
            return response.ok

    async def is_running(self) -> bool:
        """Tell whether start-up is over."""
        return bool((await self.api("config"))["state"] == "RUNNING")

    async def create_owner(self, username: str, password: str) -> None:
        """Make the first user, and take a long-lived token for them."""
        client_id = f"{self.url}/"
        user = {"name": "Demo", "username": username, "password": password, "language": "en", "client_id": client_id}
        await self.redeem((await self.api("onboarding/users", user))["auth_code"])
        self.token = await self.command("auth/long_lived_access_token", client_name="Antwatt demo", lifespan=3650)

    async def redeem(self, code: str) -> None:
        """Trade a login's code for a token, which lasts half an hour."""
        grant = {"grant_type": "authorization_code", "code": code, "client_id": f"{self.url}/"}
        self.token = (await self.request("POST", "auth/token", data=grant))["access_token"]

    async def api(self, path: str, body: Mapping[str, Any] | None = None) -> Any:
        """Get from the REST API, or post a body to it."""
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        return await self.request("GET" if body is None else "POST", f"api/{path}", json=body, headers=headers)

    async def command(self, kind: str, **fields: Any) -> Any:
        """Send one websocket command and return its result."""
        async with self._session.ws_connect(f"{self.url}/api/websocket") as socket:
            await socket.receive_json()
            await socket.send_json({"type": "auth", "access_token": self.token})
            await socket.receive_json()
            await socket.send_json({"id": 1, "type": kind, **fields})
            reply = await socket.receive_json()
        if not reply["success"]:
            raise DemoError(f"Home Assistant refused {kind}: {reply['error']['message']}")
        return reply["result"]

    async def act(self, action: str, *, respond: bool = False, **data: Any) -> Any:
        """Perform an action such as `button.press`, and return its response."""
        domain, service = action.split(".")
        fields = {"domain": domain, "service": service, "service_data": data, "return_response": respond}
        return (await self.command("call_service", **fields)).get("response")

    async def entry(self, domain: str) -> Any:
        """Return an integration's first config entry, if it has one."""
        return next(iter(await self.api(f"config/config_entries/entry?domain={domain}")), None)

    async def add_entry(self, domain: str, answers: Mapping[str, Any]) -> None:
        """Go through an integration's set-up dialog."""
        await self._fill_in("config/config_entries/flow", domain, answers)

    async def add_subentry(self, entry_id: str, kind: str, answers: Mapping[str, Any]) -> None:
        """Go through the dialog that adds a device."""
        await self._fill_in("config/config_entries/subentries/flow", [entry_id, kind], answers)

    async def _fill_in(self, path: str, handler: str | list[str], answers: Mapping[str, Any]) -> None:
        step = await self.api(path, {"handler": handler})
        for _ in range(MOST_STEPS):
            if step["type"] == "create_entry":
                return
            if step["type"] == "abort" or step.get("errors"):
                break
            step = await self.api(f"{path}/{step['flow_id']}", _answers_for(step["data_schema"] or [], answers))
        cause = step.get("errors") or step.get("reason") or "it has too many steps"
        raise DemoError(f"The dialog for {answers.get('name', handler)} did not finish: {cause}")

    async def request(self, method: str, path: str, **options: Any) -> Any:
        """Send one HTTP request and return its JSON."""
        async with self._session.request(method, f"{self.url}/{path}", **options) as response:
            if not response.ok:
                raise DemoError(f"Home Assistant answered /{path} with {response.status}: {await response.text()}")
            return await response.json()


def _answers_for(fields: list[dict[str, Any]], answers: Mapping[str, Any]) -> dict[str, Any]:
    """Give the known answers, in whichever section they are asked for, and leave the rest as they are shown."""
    given = {}
    for field in fields:
        shown = (field.get("description") or {}).get("suggested_value")
        value = _answers_for(field["schema"], answers) if "schema" in field else answers.get(field["name"], shown)
        if value is not None:
            given[field["name"]] = value
    return given
