"""Why a device runs or waits: a stable code, and the figures for its sentence."""

from dataclasses import dataclass, field
from datetime import datetime

type Figure = datetime | float | str


@dataclass(frozen=True)
class Reason:
    """A code from the translations, with the values of its placeholders."""

    code: str
    figures: dict[str, Figure] = field(default_factory=dict)
