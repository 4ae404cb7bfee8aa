"""The driver for a thermostat that follows a programme of its own, and has to be put back on it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Annotated

from homeassistant.components.climate import ATTR_HVAC_MODES, HVACMode
from homeassistant.core import Context
from homeassistant.util import dt as dt_util

from ..const import DOMAIN
from ..model.clock import HOUR
from ..model.signals import Command, Reading
from ..model.slots import Slots
from ..planner.problem import Floats
from .binding import Binding
from .brands.brand import Programmed
from .capabilities import Panel, Setting
from .sending import async_send
from .setpoints import SetpointEntity

# A slow cloud may still show an earlier one.
OVERRIDES_KEPT = 3


@dataclass(kw_only=True)
class OverrideMemory:
    """The setpoints with which Antwatt has overridden the programme. A person's own override is never ended."""

    overrides: Annotated[list[Setting], "overrides"] = field(default_factory=list)


class ProgrammedSetpoint:
    """Shows heating by the programme as plain heating, and goes back to the user's setpoint by resuming it."""

    echoes = True

    def __init__(self, plain: SetpointEntity, brand: Programmed, memory: OverrideMemory) -> None:
        self._plain, self._brand, self._memory, self.entity_id = plain, brand, memory, plain.entity_id
        self._resumed_at: datetime | None = None

    @property
    def unit(self) -> str:
        """The home's unit of temperature."""
        return self._plain.unit

    @property
    def step(self) -> float:
        """The smallest change of the setpoint."""
        return self._plain.step

    def read(self) -> Reading[Setting] | None:
        """Return the setpoint."""
        return self._plain.read()

    def matches(self, sent: Setting, shown: Setting) -> bool:
        """Allow for rounding."""
        return self._plain.matches(sent, shown)

    def command(self, value: Setting) -> Command:
        """Set the temperature."""
        return self._plain.command(value)

    def panel(self) -> Panel | None:
        """Return all that it shows, unless it is unavailable."""
        return self._as_heating(panel) if (panel := self._plain.panel()) else None

    async def async_past(self, slots: Slots, read: Callable[[Panel], float | None]) -> Floats:
        """Return the mean, in past slots, of what `read` makes of its panel."""
        return await self._plain.async_past(slots, lambda panel: read(self._as_heating(panel)))

    def holds(self, value: Setting, *, back: bool) -> bool:
        """Tell whether there is no override of Antwatt's to end."""
        return not (back and self._is_overridden)

    def may_repeat(self, value: Setting, *, back: bool) -> bool:
        """Spare a cloud's allowance of calls."""
        return self._resumed_at is None or dt_util.utcnow() - self._resumed_at >= HOUR

    def release(self, value: Setting) -> Command:
        """Resume the programme, if it was Antwatt that overrode it."""
        if not self._is_overridden:
            return self.command(value)
        steps = Binding(self._plain.hass, {"room": self.entity_id}).fill_in(self._brand.resume)
        return Command(DOMAIN, "programme", self.entity_id, steps=steps)

    async def async_set(self, value: Setting, context: Context | None, *, back: bool) -> bool:
        """Override the programme, or go back to it."""
        command = self.release(value) if back else self.command(value)
        if back:
            self._resumed_at = dt_util.utcnow()
        elif self._follows_programme or self._is_overridden:
            self._memory.overrides = [*self._memory.overrides, value][-OVERRIDES_KEPT:]
        else:
            self._memory.overrides = []
        return await async_send(self._plain.hass, command, context)

    @property
    def _follows_programme(self) -> bool:
        panel, modes = self._plain.panel(), self._brand.modes
        return (
            panel is not None
            and panel.preset not in self._brand.held_presets
            and panel.operation in (modes or [panel.operation])
        )

    @property
    def _is_overridden(self) -> bool:
        reading = self.read()
        is_ours = reading is not None and any(self.matches(each, reading.value) for each in self._memory.overrides)
        return bool(self._brand.resume) and is_ours and not self._follows_programme

    def _as_heating(self, panel: Panel) -> Panel:
        """Leave alone one that can also cool, for its programme may be doing that."""
        state = self._plain.hass.states.get(self.entity_id)
        can_cool = state is not None and HVACMode.COOL in (state.attributes.get(ATTR_HVAC_MODES) or ())
        if panel.operation not in self._brand.modes or can_cool or len(panel.setting or []) != 1:
            return panel
        return replace(panel, operation=HVACMode.HEAT.value, steerable=True, direction=1)
