"""Lights, the kettle, the oven: loads that are forecast and never switched."""

from ..parts.kind import Kind
from .form import FixedFlow
from .load import FixedLoad

KIND = Kind(FixedLoad, FixedFlow)
