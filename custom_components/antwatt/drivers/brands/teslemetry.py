"""Teslemetry, which has the entities of Tesla Fleet."""

from ...model.clock import MINUTE
from .brand import Brand
from .tesla_fleet import CAR, POWERWALL

BRAND = Brand(name="Teslemetry", car=CAR, battery=POWERWALL, write_every=5 * MINUTE)
