"""The driver for a thermostat or a water heater that may follow a programme, and has to be put back on it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
import re
from typing import Annotated

from homeassistant.components.climate import HVACMode
from homeassistant.core import Context
from homeassistant.util import dt as dt_util
import numpy as np

from ..const import DOMAIN
from ..learning.daily import QUARTERS
from ..model.clock import DAY, HOUR
from ..model.signals import Command, Reading, Step, StepKind
from ..model.slots import Slots
from ..model.witness import PAST
from ..planner.problem import Bools, Floats
from . import history
from .binding import Binding
from .brands.brand import Programmed
from .capabilities import Panel, Setting
from .sending import async_send
from .setpoints import SetpointEntity, is_water_heater

# A slow cloud may still show an earlier one.
OVERRIDES_KEPT = 3
PROGRAMME_MODES = re.compile(r"auto|schedul|program|timer?\b", re.IGNORECASE)
# An override hides what the programme does meanwhile, so it is short until its times are known.
BLIND_OVERRIDE, LONGEST_OVERRIDE = HOUR, 6 * HOUR
SWITCH_C = 0.25
COOLING_SEASON = 7 * DAY

type Way = tuple[str, ...]
"""An operation, and a preset if there is one."""


@dataclass(kw_only=True)
class OverrideMemory:
    """How Antwatt has overridden the programme. A person's own override is never ended."""

    overrides: Annotated[list[Setting], "overrides"] = field(default_factory=list)
    left: Annotated[Way, "left"] = ()
    held: Annotated[Way, "held"] = ()
    """What it showed before the override, and what it showed with it."""
    has_heated: Annotated[bool, "has_heated"] = False
    cooled_at: Annotated[datetime | None, "cooled_at", PAST] = None


class ProgrammedSetpoint:
    """Shows heating by the programme as plain heating, and goes back to the user's setpoint by resuming it.

    Where the brand does not say how, that is by setting the mode or the preset that the override ended.
    """

    echoes = True

    def __init__(
        self, plain: SetpointEntity, brand: Programmed | None, memory: OverrideMemory, *, agreed: bool
    ) -> None:
        self._plain, self._brand, self._memory, self.entity_id = plain, brand, memory, plain.entity_id
        self._modes = (brand.modes if brand else (HVACMode.AUTO,)) if agreed else ()
        self._resumed_at: datetime | None = None
        self._switches: Bools | None = None
        self.matches, self.command = plain.matches, plain.command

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

    def panel(self) -> Panel | None:
        """Return all that it shows, unless it is unavailable."""
        if (panel := self._plain.panel()) is None:
            return None
        memory = self._memory
        memory.has_heated |= panel.working == 1
        if panel.working == -1:
            memory.cooled_at = dt_util.utcnow()
        if not memory.held and self._is_ours(panel):
            memory.held = _way(panel)
        if not self._is_overridden(panel):
            return self._as_heating(panel)
        longest = BLIND_OVERRIDE if self._switches is None else LONGEST_OVERRIDE
        if self._brand is None:  # The override's mode and preset are none of the user's.
            panel = replace(panel, operation=memory.left[0], preset=_preset(memory.left), kept_preset=False)
        return replace(self._as_heating(panel), longest_move=longest, kept_preset=False)

    async def async_past(self, slots: Slots, read: Callable[[Panel], float | None]) -> Floats:
        """Return the mean, in past slots, of what `read` makes of its panel."""
        return await self._plain.async_past(slots, lambda panel: read(self._as_heating(panel)))

    async def async_learn(self, slots: Slots) -> None:
        """Find the times of day at which the programme changes the setpoint."""
        settings = await self._plain.async_past(
            slots, lambda panel: sum(panel.setting) if panel.setting and self._follows_programme(panel) else None
        )
        if np.count_nonzero(~np.isnan(settings)) >= QUARTERS:
            before = history.day_quarters(slots)[:-1][np.abs(np.diff(settings)) > SWITCH_C]
            self._switches = np.isin(np.arange(QUARTERS), (before[:, None] + (-1, 0, 1)) % QUARTERS)

    def switching(self, slots: Slots) -> Bools:
        """Tell in which slots an override would hide one of those changes."""
        memory = self._memory
        hides = bool(self._brand.resume) if self._brand else memory.held != memory.left
        if self._switches is None or not hides:
            return np.zeros(slots.count, dtype=bool)
        return self._switches[history.day_quarters(slots)]

    def holds(self, value: Setting, *, back: bool) -> bool:
        """Tell whether there is no override of Antwatt's to end."""
        return not (back and self._is_overridden(self._plain.panel()))

    def may_repeat(self, value: Setting, *, back: bool) -> bool:
        """Spare a cloud's allowance of calls."""
        return self._resumed_at is None or dt_util.utcnow() - self._resumed_at >= HOUR

    def release(self, value: Setting) -> Command:
        """Resume the programme, if it was Antwatt that overrode it."""
        plain = self.command(value)
        if not self._is_overridden(self._plain.panel()):
            return plain
        if self._brand:
            steps = Binding(self._plain.hass, {"room": self.entity_id}).fill_in(self._brand.resume)
        else:
            calls = [(plain.action, plain.data), self._way_back()]
            steps = [
                Step(StepKind.CALL, f"{plain.domain}.{name}", {"entity_id": self.entity_id, **data})
                for name, data in calls
            ]
        return Command(DOMAIN, "programme", self.entity_id, steps=steps)

    async def async_set(self, value: Setting, context: Context | None, *, back: bool) -> bool:
        """Override the programme, or go back to it."""
        command, memory, panel = self.release(value) if back else self.command(value), self._memory, self._plain.panel()
        if back:
            self._resumed_at = dt_util.utcnow()
        elif self._is_overridden(panel):
            memory.overrides = [*memory.overrides, value][-OVERRIDES_KEPT:]
        elif panel and self._follows_programme(panel):
            memory.overrides, memory.left, memory.held = [value], _way(panel), ()
        else:
            memory.overrides = []
        return await async_send(self._plain.hass, command, context)

    def _way_back(self) -> tuple[str, dict[str, str | None]]:
        left, held = self._memory.left, self._memory.held
        if is_water_heater(self.entity_id):
            return "set_operation_mode", {"operation_mode": left[0]}
        if left[0] != held[0]:
            return "set_hvac_mode", {"hvac_mode": left[0]}
        return "set_preset_mode", {"preset_mode": _preset(left)}

    def _follows_programme(self, panel: Panel) -> bool:
        if brand := self._brand:
            return panel.preset not in brand.held_presets and panel.operation in (brand.modes or [panel.operation])
        memory = self._memory
        is_held = _way(panel) == memory.held != memory.left
        return not is_held and PROGRAMME_MODES.search(" ".join(_way(panel))) is not None

    def _is_ours(self, panel: Panel) -> bool:
        return any(self.matches(each, panel.setting or []) for each in self._memory.overrides)

    def _is_overridden(self, panel: Panel | None) -> bool:
        if panel is None or not panel.on or not self._is_ours(panel):
            return False
        if self._brand:
            return bool(self._brand.resume) and not self._follows_programme(panel)
        return _way(panel) == self._memory.held != self._memory.left

    def _as_heating(self, panel: Panel) -> Panel:
        """Take one that can also cool to be heating only while that is all it has done of late."""
        if panel.operation not in self._modes or not panel.setting:
            return panel
        if len(panel.setting) > 1:
            return replace(panel, operation=HVACMode.HEAT_COOL.value, steerable=True, direction=0)
        memory = self._memory
        has_cooled = memory.cooled_at is not None and dt_util.utcnow() - memory.cooled_at < COOLING_SEASON
        if panel.can_cool and (has_cooled or not memory.has_heated):
            return panel
        return replace(panel, operation=HVACMode.HEAT.value, steerable=True, direction=1)


def _way(panel: Panel) -> Way:
    return (panel.operation, panel.preset) if panel.preset else (panel.operation,)


def _preset(way: Way) -> str | None:
    return way[1] if len(way) > 1 else None
