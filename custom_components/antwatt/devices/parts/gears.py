"""A load that has a second, weaker range of levels, and must be off to change between them."""

from dataclasses import replace
from datetime import datetime
from typing import Protocol

from .levels import Levels

LOW_SHARE = 1 / 3


class Gears(Protocol):
    """A charger's switch between one and three phases."""

    @property
    def is_low(self) -> bool:
        """Whether it is in the weaker range."""

    @property
    def can_shift(self) -> bool:
        """Whether it can be changed at all."""

    def shift(self, low: bool, now: datetime) -> bool:
        """Change the range once the load has stopped. Return whether the load may run."""


def in_gear(levels: Levels, *, low: bool) -> Levels:
    """Return the levels of one range."""
    return replace(levels, step_kw=levels.step_kw * LOW_SHARE) if low else levels
