"""Names that several parts of Antwatt share."""

from datetime import timedelta
import logging
from typing import Final

DOMAIN: Final = "antwatt"
LOGGER: Final = logging.getLogger(__package__)
EVENT: Final = "antwatt_event"

MAX_DEVICES: Final = 100
MAX_NAME_LENGTH: Final = 100
MAX_POWER_KW: Final = 1000
MAX_PRICE: Final = 1_000_000
MAX_RUN_TIME: Final = timedelta(hours=24)
MAX_NOTICE: Final = timedelta(days=7)

CONF_GRID_LIMIT_KW: Final = "grid_limit_kw"
CONF_PRICES: Final = "prices"
