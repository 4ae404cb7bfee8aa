"""Providers that are asked over HTTP."""

from collections.abc import Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import Any, ClassVar

from aiohttp import ClientError, ClientResponse, ClientTimeout, hdrs
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.util import dt as dt_util
from homeassistant.util.json import json_loads_object

from ..errors import PriceError
from ..timeline import DAY, MINUTE
from .provider import Provider, SlowDownError

TIMEOUT = ClientTimeout(total=20)
MAX_REPLY_BYTES = 1_000_000


class WebProvider(Provider):
    """A provider with a JSON interface that needs no key."""

    address: ClassVar[str]

    async def async_get(self, url: str, query: Mapping[str, str | int] | None = None) -> dict[str, Any] | None:
        """Return a reply, or None if the provider has nothing at that address."""
        try:
            async with async_get_clientsession(self.hass).get(
                url, params=query, timeout=TIMEOUT, allow_redirects=False
            ) as response:
                return await self._async_body(response)
        except (ClientError, TimeoutError) as error:
            raise PriceError("cannot_connect", provider=self.name) from error

    async def _async_body(self, response: ClientResponse) -> dict[str, Any] | None:
        if response.status == HTTPStatus.NOT_FOUND:
            return None
        wait = response.headers.get(hdrs.RETRY_AFTER)
        if response.status == HTTPStatus.TOO_MANY_REQUESTS or (wait and response.status != HTTPStatus.OK):
            raise SlowDownError(self.name, _seconds_to_wait(wait or ""))
        if response.status != HTTPStatus.OK:
            raise PriceError("provider_failed", provider=self.name, cause=f"HTTP {response.status}")
        body = bytearray()
        async for chunk in response.content.iter_any():
            body += chunk
            if len(body) > MAX_REPLY_BYTES:
                raise PriceError("reply_too_large", provider=self.name)
        try:
            return json_loads_object(body)
        except ValueError as error:
            raise self.wrong_reply() from error


def _seconds_to_wait(header: str) -> float:
    """Read Retry-After, which holds either seconds or a date."""
    seconds = 0.0
    with suppress(ValueError, OverflowError):
        now = dt_util.utcnow().timestamp()
        seconds = float(header) if header.isdecimal() else parsedate_to_datetime(header).timestamp() - now
    return min(max(seconds, MINUTE), DAY)
