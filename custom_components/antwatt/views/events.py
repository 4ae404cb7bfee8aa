"""Notice when a device is planned, starts, finishes or will miss its need, and say so once."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from homeassistant.core import Context
from homeassistant.util import dt as dt_util

from ..common.lookup import registered_id
from ..common.sentences import sentence
from ..const import EVENT
from ..control.device import Device
from ..control.hand_backs import log_command
from ..control.home import Home
from ..model.reason import Reason
from ..model.signals import Command
from ..storage import records
from .explain import explain_action, explain_device


def describe(home: Home, device: Device) -> dict[str, Any]:
    """Return who a device is and why it does what it does, for events and responses."""
    now = dt_util.utcnow()
    report, reason = device.report(now), explain_device(device, home.schedule, now)
    return {
        "name": device.name,
        "device_id": registered_id(home.hass, home.entry.entry_id, device.id),
        "status": report.status.value,
        "next_start": records.dump(report.next_start(now)),
        "reason": sentence(home.hass, reason),
        "reason_code": reason.code,
    }


@dataclass(frozen=True)
class _Seen:
    next_start: datetime | None
    running: bool
    at_risk: bool


class Announcer:
    """Fires an event for each change in what a device is doing."""

    def __init__(self, home: Home) -> None:
        self._home = home
        self._seen: dict[str, _Seen] = {}

    def update(self, device: Device, now: datetime) -> None:
        """Compare a device with how it was last seen. The first look, after a start or a reload, only notes it."""
        report = device.report(now)
        # The next run is announced when this one is over, so that the event's reason is about it.
        seen = _Seen(None if report.running else report.next_start(now), report.running, report.trouble is not None)
        before, self._seen[device.id] = self._seen.get(device.id, seen), seen
        if before.running and not seen.running:
            self._fire("finished", device)
        if seen.running and not before.running:
            self._fire("started", device)
        if seen.next_start and seen.next_start != before.next_start:
            self._fire("planned", device)
        if seen.at_risk and not before.at_risk:
            self._fire("deadline_at_risk", device)

    def command(self, device: Device, command: Command, why: Reason | None) -> Context:
        """Log a command. Unless it has a reason of its own, the plan's is given."""
        why = why or explain_action(device, self._home.schedule, dt_util.utcnow())
        return log_command(self._home.hass, describe(self._home, device), command, why)

    def _fire(self, kind: str, device: Device) -> None:
        self._home.hass.bus.async_fire(EVENT, {"type": kind, **describe(self._home, device)})
