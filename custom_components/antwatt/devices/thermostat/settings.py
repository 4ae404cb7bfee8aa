"""What the user says of a room."""

from dataclasses import dataclass

from ..parts.heat_store import HeatSettings


@dataclass(frozen=True, kw_only=True)
class ThermostatSettings(HeatSettings):
    """The answers to the form."""

    band_c: float = 1.0
    weather_entity: str | None = None
    comfort_schedule: str | None = None
    setback_c: float = 3.0
