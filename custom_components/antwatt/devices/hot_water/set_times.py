"""The times at which a tank's water must be hot: those of its routine, those asked for, and the end of an absence."""

from datetime import datetime

import numpy as np

from ...control.device import Device
from ...model.clock import HOUR, MINUTE, WEEKDAYS, earlier
from ...model.routine import OwnDays, Routine, Window, days_in_use
from ...model.slots import Slots
from ...model.targets import Origin, Target
from ...planner.problem import Bools
from .settings import HotWaterSettings

# The water is hot this long before it must be, in case it heats more slowly than the model says.
READY_EARLY = 30 * MINUTE


class SetTimes:
    """Each is a window that ends at the set time."""

    def __init__(self, device: Device, settings: HotWaterSettings) -> None:
        self._device, self._settings = device, settings
        self._near: list[Target] = []

    def routine(self, own_days: OwnDays) -> Routine:
        """Return the week's."""
        device, days = self._device, {}
        for day, own in days_in_use(WEEKDAYS, own_days).items():
            clocks = self._settings.ready_at(own.deadline or device.choices.deadline)
            days[day] = [Window(earlier(clock, READY_EARLY), clock) for clock in clocks]
        return Routine(days=days, zone=device.zone, by_closing=True, rests=device.absences)

    def next_usual(self, now: datetime) -> Target | None:
        """Return the routine's next that is not skipped."""
        runs = self.routine(self._device.choices.days).runs(now)
        return next((run for run in runs if not self._device.agenda.is_settled(run)), None)

    def between(self, now: datetime, until: datetime) -> list[Target]:
        """List those up to a moment, and all that were asked for."""
        agenda, ends = self._device.agenda, (each.end for each in self._device.absences if each.end <= until)
        returns = [Target(origin=Origin.ROUTINE, asked_at=now, start=end - READY_EARLY, end=end) for end in ends]
        runs = self.routine(self._device.choices.days).between(now, until)
        return [run for run in runs if not agenda.is_settled(run)] + returns + agenda.targets

    def asked(self, now: datetime) -> Target | None:
        """Return the one that somebody waits for now."""
        return next((target for target in self._device.agenda.targets if now in target.window), None)

    def look_ahead(self, now: datetime) -> None:
        """Note those of the next hour, so that the routine is not worked out at every look."""
        self._near = self.between(now, now + HOUR)

    def is_open(self, now: datetime) -> bool:
        """Tell whether one of those has begun."""
        return any(now in each.window for each in self._near)


def within(slots: Slots, targets: list[Target]) -> Bools:
    """Tell which slots touch a window."""
    return sum((slots.shares(each.window) for each in targets), np.zeros(slots.count)) > 0


def just_before(hot: Bools, count: int) -> Bools:
    """Tell the last few slots before each window."""
    last = np.diff(hot.astype(int), append=0) > 0
    return np.convolve(last, np.ones(count))[count - 1 :] > 0
