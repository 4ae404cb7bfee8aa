"""Octopus Energy's unit rates in Great Britain."""

from collections.abc import Mapping
from datetime import time, timedelta
import re
from typing import Any

from homeassistant.helpers.selector import TextSelector
from homeassistant.util import dt as dt_util

from ..errors import PriceError
from ..reader.units import CENTS
from ..timeline import Interval, between, utc
from .provider import Option, one_of
from .web import WebProvider

MAX_PAGES = 10
PAGE_SIZE = 1500

_PRODUCT = re.compile(r"(?:E-1R-)?(?P<product>[A-Z0-9][A-Z0-9-]{2,60}?)(?:-[A-P])?")


class Octopus(WebProvider):
    """Rates come newest first, in pages."""

    name = "Octopus Energy"
    address = "https://api.octopus.energy/v1/products"
    currency = "GBP"
    credit = "Octopus Energy"
    includes_tax = True
    market_zone = "Europe/London"
    publishes = time(16)
    usual_delay = timedelta(hours=4)
    day_ends = timedelta(hours=23)

    async def async_options(self) -> Mapping[str, Option]:
        """Ask for the product and the region."""
        return {
            "product": Option(TextSelector(), "AGILE-OUTGOING-19-05-13" if self.selling else "AGILE-24-10-01"),
            "region": one_of(list("abcdefghjklmnp"), translation_key="octopus_region"),
        }

    async def async_fetch(self, start: int, end: int) -> list[Interval]:
        """Return the rates with VAT, for payment by direct debit."""
        rows = [
            # A rate that holds until further notice has no end.
            row | {"valid_to": row.get("valid_to") or _stamp(end)}
            for row in await self._async_rows(start, end)
            if row.get("payment_method") != "NON_DIRECT_DEBIT"
        ]
        if not rows and start <= dt_util.utcnow().timestamp():  # The present rate is never still to come.
            raise PriceError("no_unit_rates")
        prices = between(self.read(rows, "value_inc_vat", CENTS), start, end)
        return [Interval(max(row.start, start), min(row.end, end), row.price) for row in prices]

    async def _async_rows(self, start: int, end: int) -> list[dict[str, Any]]:
        if not (code := _PRODUCT.fullmatch(self.settings["product"].strip().upper())):
            raise PriceError("unknown_product")
        product, region = code["product"], self.settings["region"].upper()
        url = f"{self.address}/{product}/electricity-tariffs/E-1R-{product}-{region}/standard-unit-rates/"
        query: dict[str, str | int] = {"period_from": _stamp(start), "period_to": _stamp(end), "page_size": PAGE_SIZE}
        if (page := await self.async_get(url, query)) is None:
            raise PriceError("unknown_product")
        rows: list[dict[str, Any]] = []
        for _ in range(MAX_PAGES):
            results, following = page.get("results"), page.get("next")
            if not isinstance(results, list) or not all(isinstance(row, dict) for row in results):
                break
            rows += results
            if not following:
                return rows
            if not str(following).startswith(f"{url}?") or (page := await self.async_get(following)) is None:
                break
        raise self.wrong_reply()


def _stamp(instant: int) -> str:
    return f"{utc(instant):%Y-%m-%dT%H:%M:%SZ}"
