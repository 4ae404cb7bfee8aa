"""The cap on a search's time."""

from collections.abc import Callable
from math import isnan
from time import monotonic, thread_time

from .problem import ProblemError

LEAST_SHARE = 0.05
"""The share of its time that a search gets on the processor, even if the clock jumps or the machine stalls."""


def time_limit(seconds: float, stop: Callable[[], bool] | None) -> Callable[[], bool]:
    """Return a function that tells whether the search must end."""
    if isnan(seconds):
        raise ProblemError("seconds must be a number")
    deadline, least_work = monotonic() + seconds, thread_time() + seconds * LEAST_SHARE

    def over() -> bool:
        return (monotonic() >= deadline and thread_time() >= least_work) or (stop is not None and stop())

    return over
