"""What the sun is worth to a device, what the device could take of it, and how much there is."""

from dataclasses import dataclass
from math import inf

from .reason import Reason


def sun_reason(sun_kw: float | None, planned_kw: float) -> Reason | None:
    """Name the sun, where it makes a device draw something other than what is planned."""
    if sun_kw is None or abs(sun_kw - planned_kw) < 1e-3:
        return None
    return Reason("follows_sun" if sun_kw else "sits_out_cloud")


@dataclass(frozen=True, kw_only=True)
class Bid:
    """What the plan makes of a kWh now, for one device. It holds until the next plan."""

    worth_per_kwh: float | None
    """What it saves later. None where the device has had what it needs."""
    firm: bool = False
    """What is planned now must run, with or without sun."""


@dataclass(frozen=True, kw_only=True)
class Appetite:
    """What a device could be set to now."""

    levels_kw: tuple[float, ...]
    """Rising, and with zero if it may be off."""
    set_kw: float
    drawn_kw: float
    worth_per_kwh: float | None
    """None where it has had what it needs, and takes only what would be exported."""
    uptake: float = 1.0
    """The share of a level that it really draws."""
    gear_kw: float = 0.0
    """Getting from under this level to it or over, or back, takes a stop and a start."""
    wear: float = 1.0
    """How much a start or a stop weighs, beside that of a relay."""
    unfed: bool = False
    """A battery would make up what the sun lacks, and must not."""

    @property
    def lowest_kw(self) -> float:
        """Its lowest level above off."""
        return next(filter(None, self.levels_kw), self.set_kw)

    def gear(self, level_kw: float) -> int:
        """Return which levels this one can be dialled to: 0 is off."""
        return (level_kw > 0) + (0 < self.gear_kw <= level_kw + 1e-6)

    def nearest_kw(self, power_kw: float) -> float:
        """Return the level that is most like a power."""
        return min(self.levels_kw, key=lambda kw: (self.gear(kw) != self.gear(power_kw), abs(kw - power_kw)))


@dataclass(frozen=True, kw_only=True)
class Spare:
    """The power that would be left if the devices that follow the sun were off, and where it would go."""

    clipped_kw: float = 0.0
    """What the inverter would hold back. It is free."""
    exported_kw: float = 0.0
    stored_kw: float = 0.0
    export_price: float
    stored_price: float = -inf
    """What a kWh is worth to the battery."""
    import_price: float

    @property
    def power_kw(self) -> float:
        """All of it."""
        return self.clipped_kw + self.exported_kw + self.stored_kw

    def cost(self, power_kw: float) -> float:
        """Return what drawing so much costs in an hour."""
        cost, stored_price = 0.0, min(max(self.stored_price, self.export_price), self.import_price)
        tiers = (self.clipped_kw, 0.0), (self.exported_kw, self.export_price), (self.stored_kw, stored_price)
        for tier_kw, price in (*tiers, (inf, self.import_price)):
            cost += min(power_kw, tier_kw) * price
            power_kw = max(power_kw - tier_kw, 0)
        return cost
