"""Solar inverters, whose export is stopped while it costs money."""

from ..parts.kind import Kind
from .form import InverterFlow
from .inverter import Inverter

KIND = Kind(Inverter, InverterFlow)
