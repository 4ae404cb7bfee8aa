"""What Home Assistant's own integrations share, which give their prices through an action."""

from abc import abstractmethod
import asyncio
from collections.abc import Mapping
from datetime import date
from typing import Any, ClassVar

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ...common.compat import vol
from ...const import LOGGER
from ..errors import PriceError
from ..timeline import Interval, overlay
from .provider import Provider

TIMEOUT = 60


class Integration(Provider):
    """A provider that is another integration."""

    domain: ClassVar[str]
    action: ClassVar[str]
    history_days = 0

    @classmethod
    def is_available(cls, hass: HomeAssistant) -> bool:
        """Return whether the integration is set up. An older release, or a custom one of its name, lacks the action."""
        is_loaded = bool(hass.config_entries.async_loaded_entries(cls.domain))
        return is_loaded and hass.services.has_service(cls.domain, cls.action)

    @property
    def entries(self) -> list[ConfigEntry]:
        """The integration's loaded entries, of which there is at least one."""
        if not (entries := self.hass.config_entries.async_loaded_entries(self.domain)):
            raise PriceError("not_loaded", provider=self.name)
        return entries

    async def async_call(self, data: dict[str, Any], action: str | None = None) -> Mapping[str, Any]:
        """Return the response of its usual action, or of another."""
        action = action or self.action
        try:
            async with asyncio.timeout(TIMEOUT):
                response = await self.hass.services.async_call(
                    self.domain, action, data, blocking=True, return_response=True
                )
        except vol.Invalid as error:
            raise PriceError("option_not_offered", provider=self.name) from error
        except Exception as error:  # These actions let their libraries' own errors through.
            LOGGER.debug("%s.%s failed", self.domain, action, exc_info=True)
            raise PriceError("provider_failed", provider=self.name, cause=str(error) or type(error).__name__) from error
        return response or {}


class DailyIntegration(Integration):
    """An integration that is asked one day at a time, so that an unpublished day costs no other."""

    history_days = 2

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Return the days that can be had, or raise the last failure if the integration is down."""
        prices: list[Interval] = []
        failure = None
        days, today = await self.async_days(start, end), dt_util.now(await self.async_zone()).date()
        for day in days:
            try:
                prices = overlay(prices, await self.async_fetch_day(day))
            except PriceError as error:
                failure = error
        if failure is None or prices:
            return prices
        # Some actions fail for a day that is not out yet. Today's prices show whether that is all.
        if days[0] > today and await self.async_fetch_day(today):
            return []
        raise failure

    @abstractmethod
    async def async_fetch_day(self, day: date) -> list[Interval]:
        """Return one market day's prices."""
