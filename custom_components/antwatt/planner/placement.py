"""What the colony asks of a device, and what it gets back."""

from dataclasses import dataclass
from typing import Protocol

from .problem import Floats, Ints
from .view import View


@dataclass(frozen=True)
class Placement:
    """One device's schedule. The first axis of each field is the ant."""

    choice: Ints
    """The level in each slot, or the start of each programme."""
    kw: Floats
    share: Floats
    """How much of each slot the draw lasts."""
    penalty: Floats
    """Its costs that are not on the bill, such as waiting and discomfort."""


class Placer(Protocol):
    """Finds a device's cheapest schedule among those that keep its rules."""

    id: str

    def place(self, view: View) -> Placement:
        """Return the best schedule for each ant."""
