"""The user's own entities through which a battery of any brand is commanded."""

from collections.abc import Mapping
from datetime import datetime
from math import floor, inf
from typing import Any

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN, UnitOfPower
from homeassistant.core import Context, State, split_entity_id
from homeassistant.util.unit_conversion import PowerConverter

from .. import readings
from ..clock import HALF_MINUTE
from ..const import MAX_POWER_KW
from .actuator import Actuator, ActuatorMemory, Command, Owner
from .base import AnyDevice
from .battery_settings import BatterySettings
from .steering import SMALLEST_KW, Mode
from .switches import START_ACTIONS, Dial

SELECT_DOMAINS = ["select", "input_select"]
FOREIGN = "foreign"
# A change of less than this share of the full power is not worth a write.
SMALLEST_CHANGE = 0.1


class ModeSelect(Actuator[str]):
    """A select with an option for each mode. Its value is a `Mode`, or `FOREIGN` for any other option."""

    def __init__(self, owner: Owner, entity_id: str, memory: ActuatorMemory, options: Mapping[Mode, str]) -> None:
        super().__init__(owner, entity_id, memory)
        self.modes = options

    def read(self, state: State) -> str | None:
        """Return the mode."""
        if state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
            return None
        return next((mode.value for mode, option in self.modes.items() if option == state.state), FOREIGN)

    def command(self, value: str) -> Command:
        """Choose the mode's option."""
        domain = split_entity_id(self.entity_id)[0]
        return Command(domain, "select_option", self.entity_id, {"option": self.modes[Mode(value)]})


class ModeScripts(Actuator[str]):
    """A script or a button for each mode. They show no result, so the value is the mode that was last asked for."""

    def __init__(self, owner: Owner, memory: ActuatorMemory, scripts: Mapping[Mode, str]) -> None:
        super().__init__(owner, scripts[Mode.SELF_USE], memory)
        self.modes = scripts

    def read(self, state: State) -> str | None:
        """Return the mode, while there is a way back to self-use."""
        if state.state == STATE_UNAVAILABLE:
            return None
        return str(self.memory.known if self.memory.known in self.modes else Mode.SELF_USE)

    def command(self, value: str) -> Command:
        """Run the mode's script."""
        entity_id = self.modes[Mode(value)]
        domain = split_entity_id(entity_id)[0]
        return Command(domain, START_ACTIONS[domain], entity_id)

    async def _async_call(self, value: str, context: Context) -> None:
        before, sent = self.memory.known, self.memory.sent
        self.memory.known, self.memory.sent = value, []
        if not await self.command(value).async_send(self.owner.hass, context):
            self.memory.known, self.memory.sent = before, sent


class PowerDial(Dial):
    """The power of a forced charge or export. Unless its unit is one of power, its maximum means full power."""

    def __init__(self, owner: Owner, entity_id: str, memory: ActuatorMemory, full_kw: float) -> None:
        super().__init__(owner, entity_id, memory)
        self._full_kw = full_kw

    @property
    def power_kw(self) -> float | None:
        """What it is set to."""
        return None if self.value is None else self.value / self._per_kw

    @property
    def least_kw(self) -> float:
        """The lowest power above zero that it can be set to."""
        return max(self.attribute("min", 0), self._step) / self._per_kw

    def setting(self, power_kw: float) -> float:
        """Return the highest setting that does not pass a power."""
        value = floor(power_kw * self._per_kw / self._step + 1e-3) * self._step
        return round(min(max(value, self.least_kw * self._per_kw), self.attribute("max", value)), 6)

    @property
    def _step(self) -> float:
        return self.attribute("step", 1) or 1

    @property
    def _per_kw(self) -> float:
        if unit := readings.power_unit(self.owner.hass.states.get(self.entity_id)):
            return PowerConverter.convert(1, UnitOfPower.KILO_WATT, unit)
        return (self.attribute("max", 100) or 100) / self._full_kw


class Inverter:
    """A battery's mode and power, set with as few writes as possible."""

    def __init__(self, owner: AnyDevice, settings: BatterySettings) -> None:
        self._settings = settings
        self.switch: ModeSelect | ModeScripts
        self.dial: PowerDial | None = None
        if settings.mode_entity:
            self.switch = ModeSelect(owner, settings.mode_entity, owner.actuator_memory("mode"), settings.commands)
        else:
            self.switch = ModeScripts(owner, owner.actuator_memory("mode"), settings.commands)
        if settings.power_entity:
            self.dial = PowerDial(owner, settings.power_entity, owner.actuator_memory("power"), settings.power_kw)

    @property
    def mode(self) -> Mode | None:
        """The mode that it shows, if that is one that Antwatt knows."""
        return None if self.switch.value is None or self.switch.value == FOREIGN else Mode(self.switch.value)

    @property
    def least_kw(self) -> float:
        """The lowest power at which it can charge from the grid."""
        if self.dial is None:
            return self._settings.power_kw
        return inf if self.dial.value is None else max(self.dial.least_kw, SMALLEST_KW)

    def asked(self, now: datetime) -> Mode | None:
        """Return the mode that it has, or is about to have."""
        sent = self.switch.memory.sent
        return Mode(sent[-1].value) if self.mode and sent and self.free_at(now) > now + HALF_MINUTE else self.mode

    def free_at(self, now: datetime) -> datetime:
        """Return when the mode may next be changed."""
        return self._free_at(self.switch, now)

    def set(self, mode: Mode, power_kw: float | None, most_charge_kw: float, now: datetime) -> None:
        """Set the power and then the mode. In self-use the power is put back, for it may be a limit there too."""
        if self.dial and mode in (Mode.CHARGE, Mode.EXPORT):
            most_kw = most_charge_kw if mode is Mode.CHARGE else inf
            self._set_power(self.dial, power_kw, most_kw, now, starts=mode is not self.asked(now))
        if self.switch.want(mode.value, now) and mode is Mode.SELF_USE and not self.switch.memory.sent:
            self.switch.keep()
            if self.dial and self.dial.found is not None:
                self.dial.hand_back(self.dial.found, now)

    def _set_power(
        self, dial: PowerDial, power_kw: float | None, most_kw: float, now: datetime, *, starts: bool
    ) -> None:
        if (shown_kw := dial.power_kw) is None:
            return
        wanted_kw = min(shown_kw if power_kw is None else power_kw, most_kw)
        worth_it = abs(wanted_kw - shown_kw) >= SMALLEST_CHANGE * self._settings.power_kw
        if starts or shown_kw > most_kw + 1e-3 or (worth_it and self._free_at(dial, now) <= now + HALF_MINUTE):
            dial.want(dial.setting(wanted_kw), now)
        elif dial.memory.sent:
            dial.want(min(dial.memory.sent[-1].value, dial.setting(min(most_kw, MAX_POWER_KW))), now)

    def _free_at(self, actuator: Actuator[Any], now: datetime) -> datetime:
        written_at = actuator.memory.written_at
        return max(written_at + self._settings.write_interval, now) if written_at else now
