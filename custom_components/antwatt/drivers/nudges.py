"""Heat pumps that take no setpoint, but can be nudged. Each stands for a thermostat that is set to a nominal warmth."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf

from homeassistant.const import UnitOfTemperature
from homeassistant.core import HomeAssistant, State
import numpy as np

from ..const import DOMAIN
from ..model.clock import HOUR
from ..model.signals import Command, Reading, Step, StepKind
from ..model.slots import Slots
from ..planner.problem import Floats
from . import history, states
from .capabilities import Panel, Setting
from .entities import Dial, OnOff, switching

NOMINAL_C = 21.0
# SG-Ready lets a heat pump be blocked for this long at a time.
LONGEST_BLOCK = 2 * HOUR

_HEATING = Panel(
    setting=[NOMINAL_C],
    operation="heat",
    preset=None,
    steerable=True,
    kept_preset=False,
    on=True,
    direction=1,
    working=None,
    sensed_c=None,
    least=-inf,
    most=inf,
)


@dataclass
class CurveOffset:
    """The number that shifts a heating curve. One of its units counts as a degree indoors."""

    hass: HomeAssistant
    entity_id: str
    echoes = True
    unit = UnitOfTemperature.CELSIUS

    @property
    def _dial(self) -> Dial:
        return Dial(self.hass, self.entity_id)

    @property
    def step(self) -> float:
        """The smallest change, but no less than a heat pump would notice."""
        step = self._dial.scale().step
        return step * max(round(0.5 / step), 1)

    def read(self) -> Reading[Setting] | None:
        """Return the nominal setpoint."""
        if (reading := self._dial.read()) is None:
            return None
        return Reading([round(NOMINAL_C + reading.value, 2)], reading.at, reading.by_user)

    def command(self, value: Setting) -> Command:
        """Set the number."""
        return self._dial.command(round(value[0] - NOMINAL_C, 2))

    def matches(self, sent: Setting, shown: Setting) -> bool:
        """Allow for rounding."""
        return bool(shown) and self._dial.matches(sent[0], shown[0])

    def panel(self) -> Panel | None:
        """Return the setpoint and its limits."""
        if (reading := self.read()) is None:
            return None
        scale = self._dial.scale()
        most = inf if scale.most is None else NOMINAL_C + scale.most
        return replace(_HEATING, setting=reading.value, least=NOMINAL_C + scale.least, most=most)

    async def async_past(self, slots: Slots, read: Callable[[Panel], float | None]) -> Floats:
        """Return the mean, in past slots, of what `read` makes of its panel."""

        def read_state(state: State) -> float | None:
            offset = states.number(state)
            return None if offset is None else read(replace(_HEATING, setting=[NOMINAL_C + offset]))

        return await history.async_states(self.hass, self.entity_id, slots, read_state)


@dataclass
class ReadyRelays:
    """The two inputs of SG-Ready: one asks for more heat, and one blocks. Both at once would force backup heat."""

    hass: HomeAssistant
    entity_id: str
    block_entity: str | None
    step: float
    """What either counts as, in degrees."""
    echoes = True
    unit = UnitOfTemperature.CELSIUS

    def read(self) -> Reading[Setting] | None:
        """Return the nominal setpoint, unless a relay cannot be read or both are on."""
        boost = OnOff(self.hass, self.entity_id).read()
        block = OnOff(self.hass, self.block_entity).read() if self.block_entity else boost and Reading(False, boost.at)
        if boost is None or block is None or (boost.value and block.value):
            return None
        last = max(boost, block, key=lambda each: each.at)
        return Reading([round(NOMINAL_C + self.step * (boost.value - block.value), 2)], last.at, last.by_user)

    def command(self, value: Setting) -> Command:
        """Close one relay, or open all."""
        if value[0] > NOMINAL_C:
            return switching(self.entity_id, True)
        if self.block_entity is None:
            return switching(self.entity_id, False)
        if value[0] < NOMINAL_C:
            return switching(self.block_entity, True)
        steps = [Step(StepKind.SET, each, value=False) for each in (self.block_entity, self.entity_id)]
        return Command(DOMAIN, "off", self.entity_id, steps=steps)

    def matches(self, sent: Setting, shown: Setting) -> bool:
        """Allow for nothing."""
        return sent == shown

    def panel(self) -> Panel | None:
        """Return the setpoint, and the sides to which there is a relay."""
        least = NOMINAL_C - self.step * bool(self.block_entity)
        relays = replace(
            _HEATING, least=least, most=NOMINAL_C + self.step, rest=[NOMINAL_C], longest_move=LONGEST_BLOCK
        )
        return replace(relays, setting=reading.value) if (reading := self.read()) else None

    async def async_past(self, slots: Slots, read: Callable[[Panel], float | None]) -> Floats:
        """Take it to have been left alone."""
        value = read(_HEATING)
        return np.full(slots.count, np.nan if value is None else value)
