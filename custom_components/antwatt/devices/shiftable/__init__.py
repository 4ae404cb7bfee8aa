"""Washing machines, dryers and dishwashers: programmes that may start later but are never cut."""

from ..parts.kind import Kind
from .appliance import Appliance
from .form import ShiftableFlow

KIND = Kind(Appliance, ShiftableFlow)
