"""The phases of a home's supply, and how a load's power is spread over them."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Annotated

# A load that puts less than this share of its power on one phase has more than one.
SEVERAL_UNDER = 0.75
VOTES_KEPT = 3


class Phase(StrEnum):
    """What a load is wired to."""

    L1 = "l1"
    L2 = "l2"
    L3 = "l3"
    ALL = "all"


PHASES = Phase.L1, Phase.L2, Phase.L3


@dataclass(frozen=True)
class Spread:
    """The share of a load's power on each phase."""

    shares: dict[Phase, float] = field(default_factory=dict)
    known: bool = True
    """Otherwise it may be on any of them, so a rise counts for all and a fall for none."""


@dataclass(kw_only=True)
class WiringMemory:
    """Where a device's last few starts and stops showed."""

    seen: Annotated[list[Phase], "seen"] = field(default_factory=list)

    @property
    def learnt(self) -> Phase | None:
        """The phase on which most of them agree."""
        return next((phase for phase in self.seen if self.seen.count(phase) > VOTES_KEPT / 2), None)

    def note(self, phase: Phase) -> None:
        """Count a start or a stop."""
        self.seen = [*self.seen, phase][-VOTES_KEPT:]


@dataclass(kw_only=True)
class Wiring:
    """What is known of how one device is connected."""

    stated: Phase | None
    memory: WiringMemory
    power_kw: float
    kw_per_a: float | None = None
    """The power that each amp gives, where the device says so."""
    present_kw_per_a: float | None = None
    """The same now, for a charger that has been switched to one phase."""

    @property
    def phase(self) -> Phase | None:
        """What the user said, or else what was learnt."""
        return self.stated or self.memory.learnt
