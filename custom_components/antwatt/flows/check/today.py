"""Today's prices under settings that are not saved yet, worked out as the running home would."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util
import numpy as np

from ...const import CONF_PRICES
from ...prices.book import pricing_of
from ...prices.estimate import Outlook
from ...prices.exchange import Exchange
from ...prices.special_days import SpecialDays
from ...prices.tariff import tariffs_from_settings
from ...prices.timeline import QUARTER, midnight, utc
from ..prices.source import Source


@dataclass(frozen=True, kw_only=True)
class Today:
    """The prices now, and the all-in price of each quarter-hour that is known."""

    price: float
    export_price: float
    source_price: float
    """As the source has it, in its own currency."""
    exchange_rate: float
    energy_price: float
    """The typed price or the grid fee."""
    quarters: dict[datetime, float]
    export_mostly_pays_more: bool
    """Whether export earns more than import costs for most of the day."""

    @property
    def usual_price(self) -> float:
        """The day's median."""
        return float(np.median(list(self.quarters.values())))


async def async_today(hass: HomeAssistant, data: Mapping[str, Any], sources: Mapping[str, Source]) -> Today | None:
    """Return today's prices, or None if the source has given none."""
    settings, zone = data[CONF_PRICES], dt_util.get_default_time_zone()
    days = SpecialDays(hass, settings)
    await days.async_update()
    exchanges = {side: Exchange(each.exchange) for side, each in sources.items()}
    for exchange in exchanges.values():
        exchange.update(hass)
    outlooks = {side: Outlook(each.prices, zone) if each.prices else None for side, each in sources.items()}
    if (pricing := pricing_of(tariffs_from_settings(settings), days.almanac, outlooks, exchanges)) is None:
        return None

    now = dt_util.utcnow().replace(second=0, microsecond=0)
    instant, present = np.array([now.timestamp()]), pricing.rates([now, now + timedelta(minutes=1)])
    first, last = (midnight(dt_util.now().date() + timedelta(days=n), zone) for n in (0, 1))
    edges = [utc(each) for each in range(first, last + 1, QUARTER)]
    rates, tariff = pricing.rates(edges), pricing.tariff_at(now)
    is_shown = ~rates.estimated | rates.estimated.all()
    return Today(
        price=float(present.import_price[0]),
        export_price=float(present.export_price[0]),
        source_price=float(pricing.source.at(instant)[0][0]) if pricing.source else 0.0,
        exchange_rate=pricing.exchange_rate,
        energy_price=float(tariff.energy.at(tariff.days.place(instant, pricing.almanac))[0]),
        quarters={edges[n]: float(rates.import_price[n]) for n in np.flatnonzero(is_shown)},
        export_mostly_pays_more=bool(np.mean(rates.export_price > np.maximum(rates.import_price, 0)) > 0.5),
    )
