"""Checks the grid meter against the devices: it must move when they do, and the same way."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Annotated, NamedTuple

from ..model.witness import witnessed
from .meters import Meters

SMALLEST_STEP_KW = 1.0
LEAST_BASE_KW = 0.02
FROZEN_AFTER = timedelta(minutes=15)


@dataclass
class MeterMemory:
    """What is known of the sign of these sensors."""

    sensors: Annotated[list[str], "sensors"] = field(default_factory=list)
    contrary: Annotated[int, "contrary"] = 0
    """How many steps in a row they have shown the wrong way round."""
    reversed: Annotated[bool, "reversed"] = False


class Sample(NamedTuple):
    """The meter and the devices at one moment."""

    at: datetime
    grid_kw: float
    devices_kw: float


class MeterCheck:
    """Doubts a meter that stands still, or shows export for import."""

    def __init__(self, memory: MeterMemory, meters: Meters) -> None:
        self._memory, self._meters = memory, meters
        if memory.sensors != meters.grid.sensors:
            memory.sensors, memory.contrary, memory.reversed = meters.grid.sensors, 0, False
        self._last: Sample | None = None
        self._still: Sample | None = None
        self._missed_a_step_at: datetime | None = None
        meters.grid.doubted = memory.reversed

    @property
    def is_reversed(self) -> bool:
        """Whether the meter has the opposite sign."""
        return self._memory.reversed

    def sample(self, now: datetime, devices_kw: float | None) -> None:
        """Take the minute's readings. `devices_kw` is None where something else may hide their steps."""
        # Zero is likely only while the sun or a battery gives more than the devices draw.
        self._meters.grid.rests = devices_kw is not None and devices_kw <= -LEAST_BASE_KW
        reading, last = self._meters.grid.shown(), self._last
        self._last = sample = None if reading is None or devices_kw is None else Sample(now, reading.value, devices_kw)
        if sample and last and witnessed(last.at, now):
            self._check_sign(sample, last)
        self._meters.grid.doubted = self._is_frozen(sample) or self._memory.reversed

    def _check_sign(self, sample: Sample, last: Sample) -> None:
        memory, step_kw = self._memory, sample.devices_kw - last.devices_kw
        if abs(step_kw) < SMALLEST_STEP_KW:
            return
        followed = (sample.grid_kw - last.grid_kw) / step_kw
        if followed > 0.5:
            memory.contrary, memory.reversed = 0, False
        elif abs(followed + 1) < 0.2:
            memory.contrary += 1
            # An oven or a cloud can fake one such step, but not export from a home that generates nothing.
            exports = max(sample.grid_kw, last.grid_kw) < 0 and not self._meters.generation.exists
            memory.reversed |= memory.contrary > 2 or exports

    def _is_frozen(self, sample: Sample | None) -> bool:
        is_resting = sample is not None and sample.grid_kw == 0 and self._meters.grid.rests
        if sample is None or self._still is None or sample.grid_kw != self._still.grid_kw or is_resting:
            self._still, self._missed_a_step_at = sample, None
        elif self._missed_a_step_at is None and abs(sample.devices_kw - self._still.devices_kw) >= SMALLEST_STEP_KW:
            self._missed_a_step_at = sample.at
        return sample is not None and sample.at - (self._missed_a_step_at or sample.at) >= FROZEN_AFTER
