"""Learns each device's phase from the currents, and tells of a current that cannot be read."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..common.errors import Repair
from ..const import LOGGER
from ..house.supply import Supply
from ..model.phases import Phase
from ..model.report import Role
from ..model.signals import Reading
from ..model.witness import Stopwatch
from .device import Device
from .lag import LONGEST_ANSWER

LEAST_STEP_KW = 0.4
# A current shows a step if it moves by that much, within this share.
TOLERANCE = 0.35
LOOK_EVERY = timedelta(seconds=5)
# The currents may show a step before the device's own meter does.
LEAD = timedelta(seconds=15)
GIVE_UP_AFTER = timedelta(minutes=3)


class Look(NamedTuple):
    """The phases and the devices at one moment."""

    at: datetime
    phases_kw: dict[Phase, float]
    devices_kw: dict[str, float]


@dataclass(frozen=True)
class Step:
    """One device's start or stop."""

    key: str
    before: Look
    at: datetime


class PhaseWatch:
    """Compares the currents before and after a step that only one device took."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, supply: Supply, devices: Mapping[str, Device]) -> None:
        self._name, self._supply = entry.title, supply
        # What a battery gives follows every other step, so it tells nothing of its own phase.
        self._devices = {key: device for key, device in devices.items() if device.role is not Role.BATTERY}
        self._learns = len(supply.sensors) > 1 and any(each.wiring.stated is None for each in self._devices.values())
        self._looks: deque[Look] = deque()
        self._step: Step | None = None
        self._unread, self._repair = Stopwatch(), Repair(hass, "phase_unread", entry.entry_id)

    def complain(self, now: datetime, patience: timedelta, *, is_guarded: bool) -> None:
        """Raise a repair for a current that has long been missing while the rest is guarded."""
        measured = self._supply.measured(now)
        unread = [entity_id for phase, entity_id in self._supply.sensors.items() if phase not in measured]
        lasted = self._unread.note(bool(unread) and is_guarded, now)
        self._repair.show_if(lasted >= patience, name=self._name, sensors=", ".join(unread))

    def watch(self, now: datetime) -> None:
        """Take a look, and give a vote to the phase on which a step showed."""
        if not self._learns or (self._looks and now - self._looks[-1].at < LOOK_EVERY):
            return
        readings, looks = self._supply.measured(now), self._looks
        draws_kw = {key: device.usage(now).draw_kw or 0.0 for key, device in self._devices.items()}
        look = Look(now, {phase: reading.value for phase, reading in readings.items()}, draws_kw)
        while len(looks) > 1 and now - looks[1].at >= LEAD:
            looks.popleft()
        if self._step:
            self._judge(self._step, look, readings)
        elif looks and len(stepped := _stepped(looks[0], look)) == 1:
            self._step = Step(stepped[0], looks[0], now)
        looks.append(look)

    def _judge(self, step: Step, look: Look, readings: Mapping[Phase, Reading[float]]) -> None:
        if look.at - step.at < LONGEST_ANSWER:
            return
        is_alone = _stepped(step.before, look) == [step.key] and look.phases_kw.keys() == step.before.phases_kw.keys()
        device = self._devices[step.key]
        change_kw = look.devices_kw[step.key] - step.before.devices_kw[step.key]
        phase = self._phase(change_kw, step.before.phases_kw, look.phases_kw) if is_alone and readings else None
        if phase:
            LOGGER.debug("%s: a step of %.2f kW showed on %s", device.name, change_kw, phase)
            device.wiring.memory.note(phase)
        if phase or not is_alone or look.at - step.at >= GIVE_UP_AFTER:
            self._step = None
            self._looks.clear()

    def _phase(self, change_kw: float, before_kw: Mapping[Phase, float], now_kw: Mapping[Phase, float]) -> Phase | None:
        """Return where a change showed, if the currents leave no doubt."""
        shares = {phase: (now_kw[phase] - before_kw[phase]) / change_kw for phase in now_kw}
        if all(abs(share * len(self._supply.phases) - 1) <= TOLERANCE for share in shares.values()):
            return Phase.ALL
        moved = [phase for phase, share in shares.items() if abs(share) > TOLERANCE]
        return moved[0] if len(moved) == 1 and abs(shares[moved[0]] - 1) <= TOLERANCE else None


def _stepped(before: Look, look: Look) -> list[str]:
    return [key for key, kw in look.devices_kw.items() if abs(kw - before.devices_kw[key]) >= LEAST_STEP_KW]
