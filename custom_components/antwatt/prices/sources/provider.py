"""What every provider of prices has in common."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, time, timedelta, tzinfo
from typing import Any, ClassVar

from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_registry import RegistryEntry
from homeassistant.helpers.selector import SelectSelector, SelectSelectorConfig, SelectSelectorMode
from homeassistant.util import dt as dt_util

from ...common.sentences import say
from ..errors import PriceError
from ..reader import scaled
from ..reader.series import find_series
from ..reader.tables import find_tables
from ..schedule import Settings
from ..timeline import Interval, utc


class SlowDownError(PriceError):
    """The provider asks not to be called for a while."""

    def __init__(self, provider: str, seconds: float) -> None:
        super().__init__("rate_limited", provider=provider)
        self.seconds = seconds


@dataclass(frozen=True)
class Option:
    """A question that a provider asks in the dialog."""

    selector: Any
    default: Any = None


def one_of(values: list[str], default: str | None = None, translation_key: str | None = None) -> Option:
    """Return an option that picks from a list. A list of one needs no picking."""
    config = SelectSelectorConfig(options=values, mode=SelectSelectorMode.DROPDOWN)
    if translation_key:
        config["translation_key"] = translation_key
    return Option(SelectSelector(config), values[0] if len(values) == 1 else default if default in values else None)


class Provider(ABC):
    """A service that is asked for prices. Every failure is a PriceError."""

    name: ClassVar[str]
    credit: ClassVar[str | None] = None
    market_zone: ClassVar[str] = "Europe/Berlin"
    publishes: ClassVar[time] = time(13)
    """When tomorrow's prices are due, in the market's zone."""
    usual_delay: ClassVar[timedelta] = timedelta(hours=2)
    """How much later they may come on an ordinary day."""
    day_ends: ClassVar[timedelta] = timedelta(days=1)
    """How long after its midnight a day's prices reach."""
    history_days: ClassVar[int] = 7
    """How far back to ask at first, for the estimates."""
    refresh: ClassVar[timedelta | None] = None
    """For prices that keep changing: how often to ask again."""
    sells: ClassVar[bool] = True
    """It can give an export price."""
    includes_tax: ClassVar[bool | None] = False
    """Whether its import prices have VAT in them, or None if that is not known."""

    def __init__(self, hass: HomeAssistant, settings: Settings, *, selling: bool = False) -> None:
        self.hass, self.settings, self.selling = hass, settings, selling
        self.attribution = self.credit and say(hass, "setup_credit", source=self.credit)

    @classmethod
    def is_available(cls, hass: HomeAssistant) -> bool:
        """Return whether it can be offered in this Home Assistant."""
        return True

    @classmethod
    def answers_from(cls, entity: RegistryEntry) -> dict[str, Any]:
        """Return the options that follow from one of the provider's own entities being picked."""
        return {}

    @property
    def entity_ids(self) -> list[str]:
        """The entities whose change means that there are new prices."""
        return []

    async def async_confirmed(self) -> dict[str, Any]:
        """Return the settings to store, now that they have given prices."""
        return dict(self.settings)

    @property
    @abstractmethod
    def currency(self) -> str:
        """The currency of its prices."""

    @abstractmethod
    async def async_options(self) -> Mapping[str, Option]:
        """Return what the dialog must ask. The answers become the settings."""

    @abstractmethod
    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Return what is published between two instants, which may be nothing."""

    async def async_zone(self) -> tzinfo:
        """Return the zone in which the market counts its days."""
        return await dt_util.async_get_time_zone(self.market_zone) or UTC

    async def async_days(self, start: int, end: int, zone: tzinfo | None = None) -> list[date]:
        """Return the days between two instants, as the market counts them or else another zone."""
        zone = zone or await self.async_zone()
        first, last = (utc(instant).astimezone(zone).date() for instant in (start, end - 1))
        return [first + timedelta(days=n) for n in range((last - first).days + 1)]

    def wrong_reply(self) -> PriceError:
        """Return the error for a reply that holds something other than prices."""
        return PriceError("wrong_reply", provider=self.name)

    def read(self, rows: object, column: str, scale: float = 1.0) -> list[Interval]:
        """Return the prices in one column of a reply's rows."""
        if not isinstance(rows, list) or not all(isinstance(row, dict) and column in row for row in rows):
            raise self.wrong_reply()
        if all(row[column] is None for row in rows):
            return []
        with suppress(PriceError):  # The reader's causes speak of entities.
            for series in find_series(find_tables({"prices": rows}), dt_util.now().date(), UTC):
                if series.column == column:
                    return [Interval(start, end, scaled(price, scale)) for start, end, price in series.intervals()]
        raise self.wrong_reply()
