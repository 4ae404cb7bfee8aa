"""The cap on a search's time."""

from collections.abc import Callable
from math import isnan
from time import monotonic, thread_time

from .problem import ProblemError

LEAST_SHARE = 0.05
"""The share of its time that a search gets on the processor, even if the clock jumps or the machine stalls."""
LEAST_CARE_SECONDS = 0.25
"""The time on the processor before any device is placed in haste, however short the limit."""


class Clock:
    """Tells when to stop searching, and when there is not even time to finish a plan with care."""

    def __init__(self, seconds: float, stop: Callable[[], bool] | None = None) -> None:
        if isnan(seconds):
            raise ProblemError("seconds must be a number")
        self._began, self._work_began = monotonic(), thread_time()
        self._seconds, self._stop = seconds, stop
        self.haste_seconds = 0.0
        """What it would take to finish placing one device, and to place every device in haste."""
        self.sweep_seconds = 0.0
        """What it would take to finish the plan with care."""

    @property
    def worked(self) -> float:
        """The seconds on the processor so far."""
        return thread_time() - self._work_began

    def is_over(self) -> bool:
        """Tell whether the search must end."""
        is_stopped = self._stop is not None and self._stop()
        return is_stopped or self._is_within(self.haste_seconds + self.sweep_seconds)

    def is_overdue(self) -> bool:
        """Tell whether the devices that are left must be placed in haste."""
        return self._is_within(self.haste_seconds) and self.worked >= LEAST_CARE_SECONDS

    def _is_within(self, seconds: float) -> bool:
        return monotonic() - self._began + seconds >= self._seconds and self.worked >= self._seconds * LEAST_SHARE
