"""What the colony asks of a load, and what it gets back."""

from dataclasses import dataclass
from typing import Protocol

from .problem import Floats, Ints
from .view import View


@dataclass(frozen=True)
class Placement:
    """One load's schedule. The first axis of each field is the ant."""

    choice: Ints
    """The level in each slot, or the start of each programme."""
    kw: Floats
    mean_kw: Floats
    """Less than `kw` in a slot that is partly used."""
    penalty: Floats
    """Its costs that are not on the bill, such as waiting and discomfort."""


class Placer(Protocol):
    """Finds a load's cheapest schedule among those that keep its rules."""

    ids: tuple[str, ...]
    most_kw: float
    reach: range
    """The slots in which it can draw."""
    work: int
    """About how many sums it takes to place it with care for one ant."""
    is_cheap: bool
    """Whether placing it quickly is about as good as placing it with care."""

    def place(self, view: View) -> Placement:
        """Return the best schedule for each ant."""

    def place_quickly(self, view: View) -> Placement:
        """Return a schedule that keeps the rules, in a time that grows no faster than the slots."""

    def powers(self, choice: Ints) -> dict[str, Floats]:
        """Return the draw of each load that it places, by ant and slot."""
