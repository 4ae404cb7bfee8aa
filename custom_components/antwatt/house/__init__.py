"""The home around the devices: its grid connection, and what it draws and generates by itself."""

from datetime import datetime
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from ..const import CONF_GRID_LIMIT_KW
from ..outlook import Outlook
from ..slots import Slots

if TYPE_CHECKING:
    from ..coordinator import AntwattCoordinator


class House:
    """Gives each plan its prices and limits."""

    def __init__(self, home: AntwattCoordinator, stored: dict[str, Any]) -> None:
        self._home = home

    def start(self) -> None:
        """Begin to watch the meters."""

    def stop(self) -> None:
        """Stop watching."""

    def dump(self) -> dict[str, Any]:
        """Return what is to be stored."""
        return {}

    async def async_learn(self, now: datetime) -> None:
        """Refresh whatever comes from the recorder or a forecast. Called at the start and then hourly."""

    def outlook(self, slots: Slots) -> Outlook | None:
        """Describe the slots ahead, unless no price is known."""
        if (rates := self._home.prices.rates(slots.edges)) is None:
            return None
        return Outlook(
            slots=slots,
            rates=rates,
            comfort=self._home.comfort,
            limit_kw=np.minimum(rates.limit_kw, self._home.config_entry.data.get(CONF_GRID_LIMIT_KW, inf)),
            base_kw=np.zeros(slots.count),
            generation_kw=np.zeros(slots.count),
        )
