"""What counts as seen: a short gap between two looks, and no time that has yet to come."""

from datetime import datetime, timedelta

LONGEST_GAP = timedelta(minutes=20)
PAST = "past"
"""Marks a stored time that cannot lie in the future, as in `Annotated[datetime, "seen", PAST]`."""


def witnessed(since: datetime | None, now: datetime) -> timedelta:
    """Return the time between two looks, or none if they are too far apart to say what happened."""
    gap = now - (since or now)
    return gap if timedelta() <= gap <= LONGEST_GAP else timedelta()


class Stopwatch:
    """Counts for how long something has been so without a break."""

    def __init__(self) -> None:
        self.elapsed = timedelta()
        self._seen: datetime | None = None

    def note(self, holds: bool, now: datetime) -> timedelta:
        """Take a look, and return the count."""
        self.elapsed = self.elapsed + witnessed(self._seen, now) if holds else timedelta()
        self._seen = now if holds else None
        return self.elapsed
