"""What the user says of a room, and the driver that follows from that."""

from dataclasses import dataclass

from homeassistant.core import HomeAssistant, split_entity_id

from ...drivers.brands import brand_of
from ...drivers.capabilities import Temperature
from ...drivers.entities import NUMBER_DOMAINS
from ...drivers.nudges import CurveOffset, ReadyRelays
from ...drivers.programmed import OverrideMemory, ProgrammedSetpoint
from ...drivers.setpoints import SetpointEntity
from ..parts.heat_store import HeatSettings

RELAY_DOMAINS = ["switch", "input_boolean"]


@dataclass(frozen=True, kw_only=True)
class ThermostatSettings(HeatSettings):
    """The answers to the form."""

    band_c: float = 1.0
    weather_entity: str | None = None
    comfort_schedule: str | None = None
    setback_c: float = 3.0
    own_schedule: bool = False
    """It may be shifted while it follows its own."""
    block_entity: str | None = None

    @property
    def is_nudged(self) -> bool:
        """Whether it is steered by a curve's offset or by relays, and has no setpoint."""
        return split_entity_id(self.entity_id)[0] != "climate"

    @property
    def has_relays(self) -> bool:
        """Whether it is steered by SG-Ready."""
        return split_entity_id(self.entity_id)[0] in RELAY_DOMAINS

    def driver(self, hass: HomeAssistant, memory: OverrideMemory) -> Temperature:
        """Return the way in which it is steered."""
        if self.has_relays:
            return ReadyRelays(hass, self.entity_id, self.block_entity, self.band_c)
        if split_entity_id(self.entity_id)[0] in NUMBER_DOMAINS:
            return CurveOffset(hass, self.entity_id)
        plain, brand = SetpointEntity(hass, self.entity_id), brand_of(hass, self.entity_id)
        programme = brand.room if brand else None
        if programme or self.own_schedule:
            return ProgrammedSetpoint(plain, programme, memory, agreed=self.own_schedule)
        return plain
