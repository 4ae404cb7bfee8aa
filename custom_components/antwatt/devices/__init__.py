"""The kinds of device, by subentry type."""

from .base import AnyDevice
from .elastic import ElasticLoad
from .fixed import Fixed
from .shiftable import Shiftable

KINDS: dict[str, type[AnyDevice]] = {
    "shiftable": Shiftable,
    "elastic": ElasticLoad,
    "fixed": Fixed,
}
