"""Tariffs, entities and providers, turned into one timeline of prices."""

from .actions import async_register_price_actions
from .billing import Cycle, Headroom
from .book import PriceBook, async_remove_prices
from .pricing import Pricing

__all__ = ["Cycle", "Headroom", "PriceBook", "Pricing", "async_register_price_actions", "async_remove_prices"]
