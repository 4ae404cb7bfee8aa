"""The colony's size and habits."""

from dataclasses import dataclass

from .problem import ProblemError


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Prices are shares of the home's mean price, so that they mean the same in any currency."""

    ants: int = 8
    noise: float = 0.03
    """The typical error in the prices that an ant sees."""
    pheromone: float = 0.05
    """The discount on a slot with a full trail. 0 turns all pheromone off."""
    wear: float = 0.3
    """How much of a trail is worn away in a round in which every ant uses it."""
    evaporation: float = 0.1
    patience: int | None = None
    """How many rounds without gain end the search. By default it grows with the home and with the gains."""

    def __post_init__(self) -> None:
        if self.ants < 1:
            raise ProblemError("ants must be 1 or more")
        for name in ("noise", "pheromone", "wear", "evaporation"):
            if not 0 <= getattr(self, name) <= 1:
                raise ProblemError(f"{name} must be from 0 to 1")
