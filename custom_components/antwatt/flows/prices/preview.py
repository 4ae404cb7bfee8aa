"""What was understood of a source, for the user to check."""

from dataclasses import dataclass
from typing import Self

from homeassistant.util import dt as dt_util

from ...prices.errors import PriceError, as_text
from ...prices.timeline import HOUR, MINUTE, Timeline, between, utc


@dataclass(frozen=True)
class Preview:
    """The placeholders of the form that shows it."""

    placeholders: dict[str, str]
    looks_ahead: bool

    @classmethod
    def of(
        cls, name: str, prices: Timeline, currency: str, *, looks_ahead: bool = True, credit: str | None = None
    ) -> Self:
        """Describe the prices from now on, or raise PriceError if there are none."""
        now = dt_util.utcnow().timestamp()
        if not (ahead := between(prices, now, float("inf"))):
            raise PriceError("prices_past", source=name)
        values = [row.price for row in ahead]
        placeholders = {
            "source": as_text(name),
            "unit": as_text(f"{currency}/kWh"),
            "now": _figure(values[0]) if ahead[0].start <= now else "?",
            "lowest": _figure(min(values)),
            "highest": _figure(max(values)),
            "until": f"{dt_util.as_local(utc(ahead[-1].end)):%Y-%m-%d %H:%M}",
            "hours": f"{(ahead[-1].end - now) / HOUR:.0f}",
            "minutes": str(min(row.end - row.start for row in ahead) // MINUTE),
            "credit": as_text(credit or ""),
        }
        return cls(placeholders, looks_ahead)


def _figure(price: float) -> str:
    return f"{price:.4f}".removesuffix("0").removesuffix("0")
