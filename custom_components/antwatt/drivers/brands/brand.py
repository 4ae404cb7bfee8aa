"""How a brand is described."""

from dataclasses import dataclass

from homeassistant.core import State


@dataclass(frozen=True, kw_only=True)
class Words:
    """A sensor that says yes or no in words of its own. Any other state says nothing."""

    key: str
    """The entity's translation key."""
    yes: tuple[str, ...]
    no: tuple[str, ...]

    def read(self, state: State) -> bool | None:
        """Return what a state means."""
        return state.state in self.yes if state.state in self.yes + self.no else None


@dataclass(frozen=True, kw_only=True)
class Brand:
    """Where an integration differs from the generic drivers."""

    cable: Words | None = None
