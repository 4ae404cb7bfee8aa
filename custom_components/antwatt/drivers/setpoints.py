"""The generic driver for thermostats and water heaters."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
import re

from homeassistant.components.climate import (
    ATTR_HVAC_ACTION,
    ATTR_HVAC_MODES,
    ATTR_PRESET_MODE,
    PRESET_ECO,
    HVACAction,
    HVACMode,
)
from homeassistant.const import STATE_OFF, STATE_ON, STATE_UNAVAILABLE, STATE_UNKNOWN, UnitOfTemperature
from homeassistant.core import HomeAssistant, State, split_entity_id
from homeassistant.helpers import entity_registry as er

from ..model.signals import Command, Reading
from ..model.slots import Slots
from ..planner.problem import Floats
from . import history, sensors, states
from .capabilities import Panel, Setting
from .sensors import EntitySensor

RANGE_KEYS = ("target_temp_low", "target_temp_high")
# A new setpoint would end these presets: a boost, and an absence by any of its names.
KEPT_PRESETS = re.compile(r"boost|away|absen|vacation|holiday|frost|anti.?freeze|building.?protection", re.IGNORECASE)
# In any other preset, a setpoint that nobody would live in stands for an absence too.
PLAIN_PRESETS = re.compile(r"none|home|manual|schedul|temp$|hold", re.IGNORECASE)
ABSENT_HEATING_C, ABSENT_COOLING_C = 16.0, 28.0
# These drop a setpoint without a word while they are in eco.
LOCKED_IN_ECO = {"nest"}
DIRECTIONS: dict[str, int] = {HVACMode.HEAT: 1, HVACMode.COOL: -1, HVACMode.HEAT_COOL: 0}
ACTION_SIGNS = {HVACAction.HEATING: 1, HVACAction.PREHEATING: 1, HVACAction.DEFROSTING: 1, HVACAction.COOLING: -1}


def is_water_heater(entity_id: str) -> bool:
    """Tell a water heater from a plug or a thermostat."""
    return entity_id.startswith("water_heater.")


@dataclass
class SetpointEntity:
    """A climate or a water heater entity."""

    hass: HomeAssistant
    entity_id: str
    echoes = True

    @property
    def unit(self) -> str:
        """The home's unit of temperature."""
        return self.hass.config.units.temperature_unit

    @property
    def step(self) -> float:
        """The smallest change of the setpoint."""
        if self.unit == UnitOfTemperature.CELSIUS:
            return self._stated_step or 0.5
        # The step is in the device's own unit, which is not shown. Half a degree in a °F home is most likely °C.
        return max(self._stated_step, 1.0)

    def panel(self) -> Panel | None:
        """Return all that it shows, unless it is unavailable."""
        return sensors.value_of(EntitySensor(self.hass, self.entity_id, self._panel))

    def read(self) -> Reading[Setting] | None:
        """Return the setpoint, or both where the mode or the thermostat has two."""
        return EntitySensor(self.hass, self.entity_id, self._setting).read()

    def command(self, value: Setting) -> Command:
        """Set the temperature."""
        data = dict(zip(RANGE_KEYS if len(value) > 1 else ("temperature",), value, strict=True))
        return Command(split_entity_id(self.entity_id)[0], "set_temperature", self.entity_id, data)

    def matches(self, sent: Setting, shown: Setting) -> bool:
        """Allow for rounding, which is to whole degrees in some devices that state no step."""
        exact = self._stated_step > 0 and self.unit == UnitOfTemperature.CELSIUS
        slack = self.step + (-1e-6 if exact else 1e-6)
        return len(sent) == len(shown) and all(abs(a - b) < slack for a, b in zip(sent, shown, strict=True))

    async def async_past(self, slots: Slots, read: Callable[[Panel], float | None]) -> Floats:
        """Return the mean, in past slots, of what `read` makes of its panel."""

        def read_state(state: State) -> float | None:
            return read(panel) if (panel := self._panel(state)) else None

        return (await history.async_samples(self.hass, self.entity_id, slots, read_state)).means

    @property
    def _stated_step(self) -> float:
        return max(states.attribute(self.hass.states.get(self.entity_id), "target_temp_step") or 0.0, 0.0)

    def _is_there(self, state: State) -> bool:
        """Tell whether the entity can be read. The state of a water heater that has no modes is always unknown."""
        if state.state == STATE_UNKNOWN:
            return is_water_heater(self.entity_id) and not state.attributes.get("operation_list")
        return state.state != STATE_UNAVAILABLE

    def _setting(self, state: State) -> Setting | None:
        if not self._is_there(state):
            return None
        single = [states.attribute(state, "temperature")]
        both = [states.attribute(state, key) for key in RANGE_KEYS]
        # A water heater may show a range too, but cannot be set to one.
        choices = [single] if is_water_heater(self.entity_id) else [single, both]
        for values in reversed(choices) if state.state == HVACMode.HEAT_COOL else choices:
            if None not in values:
                return [value for value in values if value is not None]
        return None

    def _panel(self, state: State) -> Panel | None:
        if not self._is_there(state):
            return None
        setting, on = self._setting(state), states.is_on(state) is not False
        action = state.attributes.get(ATTR_HVAC_ACTION)
        working = None if action is None else ACTION_SIGNS.get(action, 0)
        least, most = states.attribute(state, "min_temp"), states.attribute(state, "max_temp")
        # A limit in °C is shown rounded in a °F home, and may then lie outside what the device takes.
        rounding = 0.0 if self.unit == UnitOfTemperature.CELSIUS else 0.5
        return Panel(
            setting=setting,
            operation=state.state,
            preset=state.attributes.get(ATTR_PRESET_MODE),
            steerable=self._is_steerable(state, setting),
            kept_preset=self._is_preset_kept(state, setting),
            can_cool=HVACMode.COOL in (state.attributes.get(ATTR_HVAC_MODES) or ()),
            on=on,
            direction=1 if is_water_heater(self.entity_id) else DIRECTIONS.get(state.state),
            working=working if on else 0,
            sensed_c=states.sensed_c(self.hass, state),
            least=-inf if least is None else least + rounding,
            most=inf if most is None else most - rounding,
        )

    def _is_preset_kept(self, state: State, setting: Setting | None) -> bool:
        preset = str(state.attributes.get(ATTR_PRESET_MODE))
        if KEPT_PRESETS.search(preset):
            return True
        entry = er.async_get(self.hass).async_get(self.entity_id) if preset == PRESET_ECO else None
        if entry and entry.platform in LOCKED_IN_ECO:
            return True
        if PLAIN_PRESETS.search(preset) or not setting:
            return False
        low_c, high_c = (states.celsius(setting[side], self.unit) or 0.0 for side in (0, -1))
        return high_c >= ABSENT_COOLING_C if state.state == HVACMode.COOL else low_c <= ABSENT_HEATING_C

    def _is_steerable(self, state: State, setting: Setting | None) -> bool:
        """Leave alone a device that is off or away, follows its own programme, or would cool when set to heat less."""
        if is_water_heater(self.entity_id):
            return state.state != STATE_OFF and state.attributes.get("away_mode") != STATE_ON
        if state.state == HVACMode.HEAT_COOL:
            return len(setting or []) > 1
        return state.state in DIRECTIONS
