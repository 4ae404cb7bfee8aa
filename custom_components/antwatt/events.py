"""Notice when a device is planned, starts, finishes or will miss its need, and say so once."""

from dataclasses import dataclass
from datetime import datetime

from .devices.base import AnyDevice


@dataclass(frozen=True)
class _Seen:
    next_start: datetime | None
    running: bool
    at_risk: bool


class Announcer:
    """Fires an event for each change in what a device is doing."""

    def __init__(self) -> None:
        self._seen: dict[str, _Seen] = {}

    def update(self, device: AnyDevice, now: datetime) -> None:
        """Compare a device with how it was last seen. The first look, after a start or a reload, only notes it."""
        running = device.is_running(now)
        # The next run is announced when this one is over, so that the event's reason is about it.
        seen = _Seen(None if running else device.next_start(now), running, device.trouble is not None)
        before, self._seen[device.id] = self._seen.get(device.id, seen), seen
        if before.running and not seen.running:
            device.announce("finished")
        if seen.running and not before.running:
            device.announce("started")
        if seen.next_start and seen.next_start != before.next_start:
            device.announce("planned")
        if seen.at_risk and not before.at_risk:
            device.announce("deadline_at_risk")
