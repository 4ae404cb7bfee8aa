"""The colony's size and habits."""

from dataclasses import dataclass

from .problem import ProblemError


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Prices are shares of the home's mean price, so that they mean the same in any currency."""

    ants: int = 8
    """How many take part in a round."""
    builders: int = 32
    """How many make a generation."""
    noise: float = 0.012
    """The typical error in the prices that an ant sees in a round."""
    boldness: float = 0.16
    """The typical difference in price that makes one slot e times as visible to a builder as another."""
    pheromone: float = 2.0
    """The exponent of a trail in the chance of a slot. 0 turns all pheromone off."""
    wear: float = 0.1
    """How far a trail fades towards a fresh one if every ant takes it."""
    evaporation: float = 0.25
    patience: int | None = None
    """How many rounds without gain end the search, and twice how many restarts. By default it grows with the home."""

    def __post_init__(self) -> None:
        for name in ("ants", "builders"):
            if getattr(self, name) < 1:
                raise ProblemError(f"{name} must be 1 or more")
        if not self.pheromone >= 0:
            raise ProblemError("pheromone must be 0 or more")
        for name in ("noise", "boldness", "wear", "evaporation"):
            if not 0 <= getattr(self, name) <= 1:
                raise ProblemError(f"{name} must be from 0 to 1")


WITHOUT_PHEROMONE = Settings(pheromone=0, builders=128)
"""The settings that do best without trails."""
