"""Names that several parts of Antwatt share."""

from datetime import timedelta
import logging
from typing import Final

DOMAIN: Final = "antwatt"
LOGGER: Final = logging.getLogger(__package__)

SLOT: Final = timedelta(minutes=15)
HORIZON: Final = timedelta(hours=48)

CONF_GRID_LIMIT_KW: Final = "grid_limit_kw"
CONF_PRICES: Final = "prices"
