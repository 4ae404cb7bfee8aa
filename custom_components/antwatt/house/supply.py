"""The phases of the grid connection: the main fuse, the current on each, and which loads share one."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from itertools import product
from math import inf
from typing import Protocol

from homeassistant.core import HomeAssistant

from ..drivers import states
from ..model.phases import PHASES, SEVERAL_UNDER, Phase, Spread, Wiring
from ..model.report import Usage
from ..model.signals import Reading
from ..planner.problem import Floats
from .meters import STALE_AFTER, Meters

USUAL_VOLTS = 230
VOLTS = {"CA": 120, "JP": 100, "MX": 127, "TW": 110, "US": 120}
# A load of unknown phase that would take more than this share of the fuse must be on all of them.
MOST_ON_ONE_PHASE = 0.8
ABSURD_TIMES_FUSE = 10


class Wired(Protocol):
    """A device, as far as the phases are concerned."""

    wiring: Wiring

    def usage(self, now: datetime) -> Usage:
        """Return its present draw."""


class Supply:
    """A phase's current is given as the power that it carries at the usual voltage."""

    def __init__(self, hass: HomeAssistant, meters: Meters, devices: Mapping[str, Wired]) -> None:
        self._hass, self._meters, self._devices, sources = hass, meters, devices, meters.sources
        self.kw_per_a = VOLTS.get(hass.config.country or "", USUAL_VOLTS) / 1000
        self.sensors = dict(zip(PHASES, sources.phase_currents, strict=False))
        self.fuse_kw = inf if sources.fuse_a is None else sources.fuse_a * self.kw_per_a
        self.phases = PHASES[: max(len(self.sensors), self._phases_of(each.wiring for each in devices.values()))]

    @property
    def limit_kw(self) -> float:
        """What all the fuses carry together."""
        return self.fuse_kw * len(self.phases)

    def _phases_of(self, wirings: Iterable[Wiring]) -> int:
        """Count the phases that the devices prove there are."""
        several = 3 if self.kw_per_a > USUAL_VOLTS / 1500 else 2
        for wiring in wirings:
            if wiring.stated not in (None, Phase.L1) or self._share(wiring.kw_per_a) < SEVERAL_UNDER:
                return 3 if wiring.stated is Phase.L3 else several
        return 1

    def _share(self, kw_per_a: float | None) -> float:
        return self.kw_per_a / kw_per_a if kw_per_a else 1.0

    def spread(self, wiring: Wiring, *, planned: bool = False) -> Spread:
        """Return how a device's power is spread: now, or as it is planned."""
        kw_per_a, phase = wiring.kw_per_a if planned else wiring.present_kw_per_a or wiring.kw_per_a, wiring.phase
        share = self._share(kw_per_a)
        if share < SEVERAL_UNDER or len(self.phases) == 1:
            return Spread(dict.fromkeys(self.phases, share))
        if phase and phase in self.phases:
            return Spread({phase: share})
        is_large = wiring.power_kw > MOST_ON_ONE_PHASE * self.fuse_kw
        if kw_per_a is None and (phase is Phase.ALL or is_large):
            return Spread(dict.fromkeys(self.phases, 1 / len(self.phases)))
        return Spread(dict.fromkeys(self.phases, share), known=False)

    def measured(self, now: datetime) -> dict[Phase, Reading[float]]:
        """Return the phases whose sensor can be believed. Export is negative."""
        readings = {}
        for phase, entity_id in self.sensors.items():
            state = self._hass.states.get(entity_id)
            if state and (amps := states.current_a(state)) is not None and now - state.last_reported < STALE_AFTER:
                readings[phase] = Reading(amps * self.kw_per_a, state.last_reported)
        readings = {
            phase: each for phase, each in readings.items() if abs(each.value) < ABSURD_TIMES_FUSE * self.fuse_kw
        }
        return self._signed(readings) if len(readings) == len(self.phases) else readings

    def readings(self, now: datetime) -> dict[Phase, Reading[float] | None]:
        """Return each phase's draw. Without its sensor, it is worked out from the grid meter and the devices."""
        measured, grid = self.measured(now), self._meters.grid.reading()
        if grid is None or len(measured) == len(self.phases):
            return {phase: measured.get(phase) for phase in self.phases}
        total_kw, own_kw = self._devices_kw(now)
        even_kw = (grid.value - total_kw) / len(self.phases)
        return {phase: measured.get(phase, Reading(kw + even_kw, grid.at)) for phase, kw in own_kw.items()}

    def rooms_kw(self, now: datetime, base_kw: Floats) -> dict[Phase, Floats]:
        """Return what the base load leaves of each fuse. It is taken as even, but for what is measured now."""
        if self.fuse_kw == inf or len(self.phases) == 1:
            return {}  # The grid limit says it all.
        rooms_kw = {phase: self.fuse_kw - base_kw / len(self.phases) for phase in self.phases}
        own_kw = self._devices_kw(now)[1]
        for phase, reading in self.measured(now).items():
            rooms_kw[phase][0] = min(rooms_kw[phase][0], round(self.fuse_kw - reading.value + own_kw[phase], 2))
        return rooms_kw

    def _devices_kw(self, now: datetime) -> tuple[float, dict[Phase, float]]:
        """Return what the devices draw in all, and on each phase."""
        total_kw, own_kw = 0.0, dict.fromkeys(self.phases, 0.0)
        for device in self._devices.values():
            total_kw += (draw_kw := max(device.usage(now).draw_kw or 0.0, 0))
            for phase, share in self.spread(device.wiring).shares.items():
                own_kw[phase] += share * draw_kw
        return total_kw, own_kw

    def _signed(self, readings: dict[Phase, Reading[float]]) -> dict[Phase, Reading[float]]:
        """Many meters show a current without its direction. Take the directions that add up to the grid's power."""
        meters, values_kw = self._meters, [each.value for each in readings.values()]
        if (grid_kw := meters.grid.power_kw()) is None or min(values_kw) < 0:
            return readings
        made_kw = sum(max(flow.power_kw() or 0.0, 0) for flow in (meters.generation, meters.battery))
        most_kw = 1.1 * max(made_kw, -grid_kw)
        possible = (
            each for each in product(*((kw, -kw) for kw in values_kw)) if -sum(min(kw, 0) for kw in each) <= most_kw
        )
        # Where two fit about as well, the one with the higher draw is the safe one.
        signed_kw = min(possible, key=lambda each: abs(sum(each) - grid_kw) - 0.1 * max(each))
        return {phase: Reading(kw, each.at) for (phase, each), kw in zip(readings.items(), signed_kw, strict=True)}
